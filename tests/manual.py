"""Follows a page of the manual as a reader would. CONTRIBUTING.md says what each block means."""

import doctest
import re
import shlex
import shutil
import warnings
from contextlib import chdir
from pathlib import Path

from tests.commands import cyclewise

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```")
# Many pages begin with this, so it is run once for all of them.
FIRST_RUN = "cyclewise run examples/tutorial/bay"


class Reader:
    """Starts in a folder that holds `examples`, as a clone does."""

    def __init__(self, folder, first_run=None):
        shutil.copytree(ROOT / "examples", folder / "examples")
        self.folder, self.first_run = folder, first_run
        self.printed, self.names = "", {}

    def follow(self, page):
        for block in BLOCK.finditer(page):
            language, text = block.groups()
            if language == "bash":
                self.printed += "".join(map(self.enter, commands(text)))
            elif language == "text":
                self.find(text)
            elif language in ("python", "pycon"):
                self.evaluate(language, text)
            elif language == "csv":
                name = re.findall(r"`(\S+\.csv)`", page[: block.start()])[-1]
                if not (self.folder / name).exists():
                    self.save(name, text)
                assert (self.folder / name).read_text("utf-8").startswith(text)
            elif language == "yaml" and (name := re.match(r"# (\S+\.yaml)\n", text)):
                self.save(name[1], text)

    def enter(self, words):
        program, *arguments = words
        if program == "cd":
            self.folder /= arguments[0]
            return ""
        assert program == "cyclewise", "A block that is not to be run has the language sh."
        out = self.folder / "cyclewise-out"
        if self.first_run and words == FIRST_RUN.split() and not out.exists():
            shutil.copytree(self.first_run.folder / out.name, out)
            return self.first_run.printed
        return cyclewise(*arguments, cwd=self.folder)

    def find(self, shown):
        """Each line was printed, in this order, however the terminal wrapped and spaced it."""
        rest = f" {' '.join(self.printed.split())} "
        for part in filter(str.strip, re.split(r"\n|\.\.\.", shown)):
            _, found, rest = rest.partition(f" {' '.join(part.split())} ")
            assert found, f"{part!r} is not in:\n{self.printed}"
            rest = f" {rest}"

    def evaluate(self, language, code):
        # PyPSA gives warnings of coming changes in pandas, which a reader's script survives.
        with chdir(self.folder), warnings.catch_warnings(action="ignore"):
            if language == "python":
                exec(code, self.names)
            else:
                self.names = run_example(code, self.names)

    def save(self, name, text):
        (self.folder / name).write_text(text, "utf-8")


def commands(block):
    """A command goes on over the lines that are indented."""
    return [shlex.split(each, comments=True) for each in re.split(r"\n(?=\S)", block.strip())]


def run_example(text, names):
    example = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    outcome = runner.run(example, out=report.append, clear_globs=False)
    assert outcome.attempted, "An example's lines begin with >>>."
    assert not outcome.failed, "".join(report)
    return example.globs
