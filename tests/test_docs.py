import re
import shutil
from pathlib import Path
from typing import get_args

import duckdb
import pytest
import yaml

from cyclewise import cli
from orchestration import dictionary
from orchestration.study.model import Study
from orchestration.study.project import Project
from orchestration.sweeps.samples import Sampler
from tests.commands import finish, query, start
from warehouse.folder import Folder

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("statement", blocks(ROOT / "docs/how-to/queries.md", "sql"))
def test_each_question_has_an_answer(finished, statement):
    assert query(finished.out, statement)


def test_the_studies_in_docs_and_examples_are_valid(tmp_path):
    texts = [
        text for page in PAGES for text in blocks(page, "yaml") if "\nscenarios:" in f"\n{text}"
    ]
    texts = [text for text in texts if not text.startswith("# ")]  # test_manual.py runs those.
    texts += [path.read_text(encoding="utf-8") for path in ROOT.glob("examples/*/*.yaml")]
    assert len(texts) > 5
    for text in texts:
        (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
        project = Project(tmp_path / "study.yaml", Folder(tmp_path))
        assert all(map(project.scenarios_named, yaml.safe_load(text)["scenarios"]))
        assert project.plans
        assert all(Sampler(project, name).samples() for name in project.study.sweeps)


def keys_of(annotation):
    """Of a block of a study file, and of all blocks inside it."""
    for key, field in getattr(annotation, "model_fields", {}).items():
        yield key
        yield from keys_of(field.annotation)
    for inner in get_args(annotation):
        yield from keys_of(inner)


def test_every_study_key_is_documented():
    pages = ("study.md", "sweeps.md", "meter-keys.md")
    text = "".join((ROOT / "docs/reference" / page).read_text("utf-8") for page in pages)
    keys = set(keys_of(Study))
    assert {"availability", "lifetime_years", "import_tariff"} <= keys
    assert {key for key in keys if not re.search(f"`{key}[`:]", text)} == set()


@pytest.mark.parametrize("name", cli.cyclewise.commands)
def test_every_command_is_documented_with_its_options(name):
    page = (ROOT / "docs/reference/commands.md").read_text("utf-8")
    [row] = re.findall(rf"(?m)^\| `cyclewise {name}\b.*", page)
    options = [each for each in cli.cyclewise.commands[name].params if each.opts[0][0] == "-"]
    missing = {each.opts[0] for each in options if each.opts[0][2:] not in row}
    assert missing <= {"--out", "--workers", "--replace"}  # The page gives these once for all.


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/reference/marts.md").read_text(encoding="utf-8") == dictionary.markdown()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_example_dbt_project_builds_on_a_warehouse(finished, tmp_path):
    shutil.copytree(ROOT / "examples/dbt", tmp_path / "examples/dbt")
    (tmp_path / "cyclewise-out").mkdir()
    shutil.copy(finished.out / "warehouse.duckdb", tmp_path / "cyclewise-out")
    program, *arguments = blocks(ROOT / "docs/reference/warehouse.md", "sh")[-1].split()
    finish(start(*arguments, cwd=tmp_path, program=program))
    with duckdb.connect(tmp_path / "my_analysis.duckdb") as mine:
        abated = mine.execute(
            "select abatement_t from monthly_abatement where scenario = 'by_hand'"
        )
        assert abated.fetchall() == [(pytest.approx(-24),)]
