import pytest
import yaml

from metered.api import draft_study
from tests.metered.meters import EXAMPLES, as_text, hourly, read_study, series


def drafted(folder, columns, times=None, name="m.csv"):
    rows = zip(times or hourly(3), *columns.values(), strict=True)
    (folder / name).write_text(as_text([["time", *columns], *rows], "\t"), encoding="utf-8")
    return draft_study(folder / name, folder)


def block(text):
    (scenario,) = yaml.safe_load(text)["scenarios"].values()
    return scenario["metered"]


def test_the_draft_of_the_example_runs_from_another_folder(tmp_path):
    text = draft_study(EXAMPLES / "made_up.csv", tmp_path)
    assert "TO DO" not in text
    assert "# CHECK: taken for Gas. Factor: NESO." in text
    assert block(text)["resources"]["CCGT"] == {
        "emission_factor": 0.394,
        "cost": 47,
        "capacity": 600,
    }
    assert block(text)["price"] == "Price"
    dispatch = read_study(text, tmp_path)
    assert dispatch["generators"].height == 6
    assert dispatch["fleets"]["technology"].to_list() == ["battery"]


def test_columns_are_recognised_with_their_units(tmp_path):
    columns = {
        "BESS charge (kWh)": [5000, 0, 0],
        "BESS discharge (kWh)": [0, 0, 4000],
        "Fossil Gas [MW]": [50, 60, 70],
        "WindOffshore_MW": [1, 2, 3],
        "Hydrogen MW": [1, 2, 3],
        "Demand MW": [9, 9, 9],
        "Status": ["ok"] * 3,
    }
    text = drafted(tmp_path, columns)
    assert list(block(text)["resources"]) == ["Fossil Gas [MW]", "WindOffshore_MW"]
    assert block(text)["ignore"] == ["Demand MW", "Status"]
    assert '# "Hydrogen MW": {emission_factor: , cost: }' in text
    assert series(read_study(text, tmp_path), "charged_mwh") == [5, 0, 0]


@pytest.mark.parametrize("name", ["gas: {{ x }} #1", "gas 'a' \\ [b], *", "gas 燃气 <b>"])
def test_names_stay_text(tmp_path, name):
    text = drafted(tmp_path, {"battery": [-5, 0, 4], name: [9, 8, 7]}, name="no: #1.csv")
    assert read_study(text, tmp_path)["generators"]["generator"].to_list() == [name]


@pytest.mark.parametrize(
    ("columns", "times", "key", "answer"),
    [
        ({"unit 7": [-5, 0, 4]}, None, "power", "unit 7"),
        ({"PS": [-5, 0, 4]}, [f"01/02/2024 0{h}:00" for h in range(3)], "date_order", "day_first"),
        ({"PS": ["-1.500", 0, "1.200"]}, None, "decimal", '"."'),
    ],
)
def test_what_cannot_be_known_is_left_to_fill_in(tmp_path, columns, times, key, answer):
    text = drafted(tmp_path, columns | {"gas": [9, 8, 7]}, times)
    assert text.startswith("# TO DO before this runs: replace each FILL_IN")
    completed = text.replace(f"{key}: FILL_IN", f"{key}: {answer}")
    assert series(read_study(completed, tmp_path), "output_mwh") == [9, 8, 7]


def test_any_other_obstacle_heads_the_draft(tmp_path):
    text = drafted(tmp_path, {"battery": [-5, 0, 4], "gas": [9, "x", 7]})
    assert text.startswith("# TO DO before this runs: m.csv, row 3, column 'gas': 'x'")
