"""The figures behind the built-in networks. Each file names its source in its first lines."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent / "data"


def read_table(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", comment="#")
