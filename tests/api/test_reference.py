"""Every public name says how to call it, and its example gives what it shows."""

import re
import shutil
from pathlib import Path

import pytest

import cyclewise as cw
from docs import python_reference as reference
from tests.manual import run_example

ROOT = Path(__file__).parents[2]
PUBLIC = dict(reference.public())


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The tutorial's folder, and the names that the reference's opening lines leave."""
    folder = tmp_path_factory.mktemp("tutorial")
    shutil.copytree(ROOT / "examples/tutorial/bay", folder / "bay")
    [study] = re.findall(
        r"(?ms)^```yaml\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text("utf-8")
    )
    (folder / "study.yaml").write_text(study, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield run_example(reference.OPENING.split("```")[1], {})


@pytest.mark.parametrize(
    "name", [pytest.param(it, marks=[pytest.mark.slow] * (it == "cw.run")) for it in PUBLIC]
)
def test_a_public_name_has_its_arguments_its_result_and_an_example_that_runs(tutorial, name):
    parts = reference.sections(thing := PUBLIC[name])
    described = re.findall(r"(?m)^\**(\w+): ", parts.get("Args", ""))
    assert parts[""]
    assert described == [each.name for each in reference.parameters(thing)]
    assert isinstance(thing, type) or parts["Returns"]
    files = set(Path().iterdir())
    run_example(parts["Example"], tutorial)
    assert all(new.name in parts["Example"] for new in set(Path().iterdir()) - files)


def test_no_public_name_is_left_out():
    assert {name for name in dir(cw) if name[0] != "_"} - {*cw.__all__} <= {
        "api",
        "cli",
        "commands",
    }
    assert {f"cw.{name}" for name in cw.__all__} <= PUBLIC.keys()


def test_the_reference_is_current():
    assert (ROOT / "docs/reference/python.md").read_text("utf-8") == reference.markdown()
