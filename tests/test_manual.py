"""The manual's examples give what they show, and each reference page opens with one."""

import pytest
import yaml

from tests.manual import BLOCK, FIRST_RUN, ROOT, Reader


def section(title):
    """The pages under a heading of the site's menu."""
    menu = yaml.load((ROOT / "mkdocs.yml").read_text("utf-8"), yaml.BaseLoader)["nav"]
    [pages] = [entry[title] for entry in menu if isinstance(entry, dict) and title in entry]
    return [f"docs/{page}" for page in pages]


REFERENCE = section("Reference")
SLOW = [pytest.param(page, marks=pytest.mark.slow) for page in ("README.md", *section("How-to"))]
FOLLOWED = ["docs/tutorial.md", *REFERENCE, *SLOW]
# tests/api/test_reference.py runs this page's examples, one name at a time.
FOLLOWED.remove("docs/reference/python.md")


def opens_with_an_example(page):
    """Within its first screen and before any section, something is run and its result shown."""
    opening = page.split("\n## ")[0]
    blocks = list(BLOCK.finditer(opening))
    languages = " ".join(block[1] for block in blocks)
    is_shown = "pycon" in languages or "bash text" in languages
    return is_shown and len(opening[: blocks[0].start()].split()) <= 80


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    reader = Reader(tmp_path_factory.mktemp("first_run"))
    reader.follow(f"```bash\n{FIRST_RUN}\n```")
    return reader


@pytest.mark.parametrize("page", FOLLOWED)
def test_a_page_gives_what_it_shows(page, tmp_path, first_run):
    Reader(tmp_path, first_run).follow((ROOT / page).read_text("utf-8"))


@pytest.mark.parametrize("page", ["README.md", *REFERENCE])
def test_a_page_opens_with_an_example(page):
    assert opens_with_an_example((ROOT / page).read_text("utf-8"))


def test_the_menu_has_every_page_of_a_folder_under_its_heading():
    for title, folder in (("How-to", "how-to"), ("Reference", "reference")):
        pages = {f"docs/{folder}/{page.name}" for page in (ROOT / "docs" / folder).glob("*.md")}
        assert pages <= set(section(title))


@pytest.mark.parametrize(
    "page",
    [
        "# Keys\n\nRules.\n\n## Example\n\n```pycon\n>>> 1\n1\n```\n",
        "# Keys\n\n```yaml\nkey: value\n```\n",
        "# Keys\n\n```bash\ncyclewise list\n```\n",
        f"# Keys\n\n{'Rules. ' * 100}\n\n```pycon\n>>> 1\n1\n```\n",
    ],
    ids=["late", "not run", "no result", "after the rules"],
)
def test_what_is_no_opening_example(page):
    assert not opens_with_an_example(page)


@pytest.mark.parametrize("shown", ["battery 6 MWh", "+15.6 t\n96 MWh"])
def test_output_that_was_not_printed_is_noticed(shown, tmp_path, first_run):
    page = f"```bash\n{FIRST_RUN}\n```\n```text\n{shown}\n```\n"
    with pytest.raises(AssertionError, match="is not in"):
        Reader(tmp_path, first_run).follow(page)
