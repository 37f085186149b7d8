"""A draft never adds up the readings of two areas."""

import pytest
import yaml

from metered import api
from metered.mapping import Metered
from tests.metered.drafts import drafted, energies, mix, run
from tests.metered.exports import days
from tests.metered.meters import notes, read_study


def test_consecutive_files_of_two_areas_are_two_scenarios(tmp_path):
    files = {
        "n.csv": mix(days(), Area="North"),
        "s.csv": mix(days(first="2024-06-17"), Area="South"),
    }
    scenarios = yaml.safe_load(drafted(tmp_path, files).text)["scenarios"]
    blocks = {name: scenario["metered"] for name, scenario in scenarios.items()}
    assert {name: block["file"] for name, block in blocks.items()} == {
        "North": "n.csv",
        "South": "s.csv",
    }
    stacked = Metered.model_validate(blocks["North"] | {"file": list(files)})
    assert "differs: 'North', 'South'" in notes(api.read_meters(stacked, tmp_path), "warning")


@pytest.mark.parametrize("first", ["2024-06-14", "2024-06-17"])
def test_two_areas_in_one_table_are_asked_about(tmp_path, first):
    south = days(first=first).assign(net=lambda d: d.net * 2)
    files = {"a.csv": mix(days(), Area="North") + mix(south, Area="South").partition("\n")[2]}
    made = drafted(tmp_path, files)
    (question,) = made.to_do
    assert "one of 'North', 'South'" in question
    answered = read_study(made.text.replace("Area: FILL_IN", "Area: South"), tmp_path)
    assert energies(answered) == (15_000, 12_000)
    assert energies(run(tmp_path, files, where={"area": "South"})) == (15_000, 12_000)
