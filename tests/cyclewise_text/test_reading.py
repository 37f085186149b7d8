"""The rules that the network reader and the meter reader share."""

import subprocess
import sys

import polars as pl
import pytest

from cyclewise_text.cells import separator_of
from cyclewise_text.numbers import decimal_mark, read_numbers
from solver.errors import NetworkError
from solver.io.sheet import csv_sheets


@pytest.mark.parametrize(("beside", "value"), [("0,5", 1.25), ("0.5", 1250), ("1.000,5", 1.25)])
def test_other_cells_settle_a_doubtful_one(beside, value):
    cells = pl.Series(["1,250", beside])
    assert read_numbers(cells, decimal_mark([cells], ";").mark)[0][0] == value


def test_a_network_s_other_files_settle_it_or_it_is_refused(tmp_path):
    (tmp_path / "buses.csv").write_text("name;v_nom\nnorth;1,250\n")
    with pytest.raises(NetworkError, match="'1,250' may have thousands grouped, or decimals"):
        csv_sheets(tmp_path, [])["buses"]().numbers(1)
    (tmp_path / "loads.csv").write_text("name;p_set\ntown;0,5\n")
    assert csv_sheets(tmp_path, [])["buses"]().numbers(1).tolist() == [1.25]


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("a;b\n1,5;2,5\n3,5;4,5\n", ";"),
        ("time,area,x\n1,BZN|DE,2\n2,BZN|DE,3\n", ","),
        ("sep=|\na,b|c\n", "|"),
        ("name\nnorth\n", ","),
    ],
)
def test_separators(text, separator):
    assert separator_of(text) == separator


def test_importing_the_package_loads_nothing_heavy():
    modules = ", ".join(f"cyclewise_text.{m}" for m in ("cells", "decoding", "numbers", "wording"))
    code = f"import sys, {modules}; assert not {{'polars', 'numpy'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
