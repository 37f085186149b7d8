import os
from pathlib import Path

import pytest

from orchestration import environment

environment.prepare()

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of real networks and published results, which this project may not hold."""
    folder = Path(os.environ.get("CYCLEWISE_REFERENCE", ROOT.parent / "shared" / "reference"))
    if not folder.is_dir():
        reason = f"no reference data at {folder}; set CYCLEWISE_REFERENCE to its folder"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder.resolve()
