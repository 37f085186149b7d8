import gc
import os
import shutil
import signal
from pathlib import Path

import pytest

from orchestration import environment
from tests import studies
from tests.once import made_once

environment.prepare()
# A shell's background job ignores Ctrl-C, and so would every command that a test starts from it.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).parent.parent
# Some tests of each layer, from the kernels to a notebook's result. Each is how a path begins.
QUICK = (
    "udfs/",
    "cyclewise_text/",
    "metered/test_dispatch.py",
    "metered/test_files.py",
    "solver/test_plants.py",
    "solver/test_sectors.py",
    "solver/test_storage.py",
    "solver/dispatch/test_sharing.py",
    "orchestration/test_study.py",
    "dbt_project/test_cycles.py",
    "dbt_project/test_effect.py",
    "api/test_result.py",
)
# The first has the solver's kernels compiled while the second, which needs none, keeps the other
# process busy. The longest come next, or one process would end the suite alone.
LONGEST = (
    "orchestration/test_resilience.py",
    "metered/",
    "solver/long_run/",
    "test_manual.py",
    "orchestration/",
    "cyclewise_report/",
    "api/",
    "appraisals/",
    "test_",
    "warehouse/",
    "dbt_project/",
    "solver/",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def place(item, among):
        path = item.path.relative_to(ROOT / "tests").as_posix()
        return next((n for n, start in enumerate(among) if path.startswith(start)), len(among))

    items.sort(key=lambda item: place(item, LONGEST))
    for item in items:
        is_listed = place(item, QUICK) < len(QUICK)
        if is_listed and not {"reference", "finished", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.quick)


def pytest_collection_finish():
    gc.freeze()  # The libraries are loaded, and each full collection would go through them again.


@pytest.fixture(scope="session")
def reference():
    """The folder of real networks and published results, which this project may not hold."""
    folder = Path(os.environ.get("CYCLEWISE_REFERENCE", ROOT.parent / "shared" / "reference"))
    if not (folder / "published").is_dir():
        reason = f"no reference data at {folder}; set CYCLEWISE_REFERENCE to its folder"
        # Hosted CI says that it has none, by setting the variable to nothing.
        is_needed = os.environ.get("CI") and os.environ.get("CYCLEWISE_REFERENCE") != ""
        (pytest.fail if is_needed else pytest.skip)(reason)
    return folder.resolve()


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A study and its sweep, run once for all test processes. Copy it before changing it."""
    return studies.Finished(made_once(tmp_path_factory, "finished", studies.run_shared_study))


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()
