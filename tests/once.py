"""What takes long to make, and is only read, is made once for all test processes."""

import os
import shutil

from filelock import FileLock


def made_once(tmp_path_factory, name, make):
    """A folder that `make` has filled, in this process or in another."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(folder.with_suffix(".lock")):
        if not (done := folder.with_suffix(".done")).exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            done.touch()
    return folder
