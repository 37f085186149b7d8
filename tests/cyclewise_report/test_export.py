import xml.etree.ElementTree as ET

import duckdb
import pytest

from cyclewise_report import export
from cyclewise_report.api import figure, figure_names, key_figure, save_figures
from cyclewise_report.blocks import Chapter, Figure, Report, Section
from tests.cyclewise_report.cases import MARKUP, ODD_SCENARIO, only
from warehouse.errors import WarehouseError


def test_every_figure_is_saved_with_names_as_text(varied_warehouse, tmp_path):
    folder = tmp_path / "figures"
    paths = save_figures(only(varied_warehouse, tmp_path, ODD_SCENARIO), folder, "svg")
    assert sorted(paths) == sorted(folder.iterdir())
    texts = {path.name: "".join(ET.parse(path).getroot().itertext()) for path in paths}
    assert "Operating cost" in texts["overview.systems.svg"]
    assert "What ran more" in texts["scenario-_b_odd_b_.cycle.svg"]
    assert "by effect" in texts["scenario-_b_odd_b_.quadrant-map.svg"]
    assert "as booked" in texts["scenario-_b_odd_b_.quadrant-map-booked.svg"]
    assert MARKUP in texts["scenario-_b_odd_b_.gci-against-dci.svg"]


@pytest.mark.parametrize(("file_format", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_other_formats(varied_warehouse, tmp_path, file_format, magic):
    paths = save_figures(only(varied_warehouse, tmp_path, "open"), tmp_path, file_format)
    assert {path.name.split(".")[1] for path in paths} >= {"systems", "cycle", "calendar"}
    assert all(path.read_bytes().startswith(magic) for path in paths)


def points(plot):
    return [(dot["x"], dot["y"]) for dot in plot.spec["layer"][-1]["data"]["values"]]


def test_one_figure_for_a_notebook(varied_warehouse, tmp_path):
    with duckdb.connect(only(varied_warehouse, tmp_path, "derated")) as connection:
        assert {"quadrant-map", "quadrant-map-booked"} <= set(figure_names(connection))
        effect, booked = (figure(connection, f"quadrant-map{end}") for end in ("", "-booked"))
    assert (points(effect), points(booked)) == ([(0.25, -75)], [(-0.3125, -112.5)])
    assert effect._repr_mimebundle_()[0]["image/png"].startswith(b"\x89PNG")
    assert "Co-benefit" in effect.save(tmp_path / "map.svg").read_text("utf-8")


def test_without_an_effect_both_names_give_the_booked_figure(varied_warehouse):
    for name in ("quadrant-map", "quadrant-map-booked"):
        assert points(figure(varied_warehouse, name, "tight")) == [(0.25, -75)]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (("quadrant_map", "hand"), "Did you mean 'quadrant-map'"),
        (("cycle", "hands"), "Did you mean 'hand'"),
        (("cycle",), "say which scenario or sweep"),
    ],
)
def test_a_figure_that_cannot_be_found(varied_warehouse, asked, message):
    with pytest.raises(WarehouseError, match=message):
        figure(varied_warehouse, *asked)


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(WarehouseError, match="svg, png, pdf"):
        export.save(Report(), tmp_path, "gif")


def test_file_names_stay_distinct_and_short():
    sections = [Section("", [Figure("map", "", "", {})])]
    names = ["a/b", "a b", "A_B", "a_b-2", "東" * 300, "東" * 301]
    report = Report(scenarios=[Chapter(name, "", [], sections) for name in names])
    files = list(export.named_figures(report))
    assert len({name.casefold() for name in files}) == len(names)
    assert all("/" not in name and len(name.encode()) < 250 for name in files)


@pytest.mark.parametrize("scenario", ["hand", "idle"])
def test_key_figure(varied_warehouse, tmp_path, scenario):
    image = key_figure(only(varied_warehouse, tmp_path, scenario))()
    assert image.startswith(b"\x89PNG")
    height = int.from_bytes(image[20:24])
    assert (height > 300) == (scenario == "hand")
