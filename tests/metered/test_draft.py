import pytest
import yaml

from cyclewise.commands import drafting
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
    assert block(text)["resources"]["Fossil Gas [MW]"]["carrier"] == "Gas"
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


def test_of_a_long_table_s_values_only_one_is_a_flow(tmp_path):
    columns = {"Unit": ["BESS1", "CCGT"] * 3, "Base Point": [-6, 9, 0, 9, 5, 9]}
    times = [time for time in hourly(3) for _ in range(2)]
    text = drafted(tmp_path, columns | {"Net MW": [-5, 9, 0, 8, 4, 7]}, times)
    assert series(read_study(text, tmp_path), "charged_mwh") == [5, 0, 0]


def test_init_takes_a_folder_and_says_what_is_missing(tmp_path, capsys):
    for day in (1, 2):
        drafted(tmp_path, {"battery": [-5, 0, 4]}, hourly(3, f"2024-01-0{day}"), f"{day}.csv")
    drafting.write([tmp_path], tmp_path / "study.yaml")
    assert block((tmp_path / "study.yaml").read_text())["file"] == ["1.csv", "2.csv"]
    assert "Before it runs:\n  unit: FILL_IN" in capsys.readouterr().out


def test_any_other_obstacle_heads_the_draft(tmp_path):
    text = drafted(tmp_path, {"battery": [-5, 0, 4], "gas": [9, "x", 7]})
    assert text.startswith("# TO DO before this runs: m.csv, row 3, column 'gas': 'x'")
