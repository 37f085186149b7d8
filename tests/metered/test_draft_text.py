"""A draft proves a file's encoding and thousands mark from the data, or asks."""

import pytest

from tests.metered.drafts import drafted, energies, mix, run
from tests.metered.exports import clock, csv, days, utc


@pytest.mark.parametrize(
    ("encoding", "title", "names", "scale"),
    [
        ("cp932", "単位[MW平均]", ("火力(LNG)", "太陽光発電実績", "揚水"), 1),
        ("cp932", "単位[万kW]", ("火力(石炭)", "太陽光発電実績", "蓄電池"), 10),
        ("gb18030", "MW", ("燃气", "光伏", "抽水蓄能"), 1),
    ],
)
def test_an_encoding_is_proved_by_names_that_make_sense(tmp_path, encoding, title, names, scale):
    d = days(30)
    columns = dict(zip(names, (d.gas / scale, d.solar / scale, d.net / scale), strict=True))
    table = csv({"DATE": clock(d.time, "%Y/%m/%d"), "TIME": clock(d.time, "%H:%M")} | columns)
    dispatch = run(tmp_path, {"a.csv": f"{title},,,,\n{table}".encode(encoding)})
    assert dispatch["generators"]["generator"].to_list() == list(names[:2])
    assert energies(dispatch) == (7500, 6000)


def test_an_encoding_that_nothing_proves_is_asked_for(tmp_path):
    files = {"a.csv": mix(days(), Частота=50).encode("cp1251")}
    (question,) = drafted(tmp_path, files).to_do
    assert "--encoding" in question
    assert "'Частота'" in "".join(drafted(tmp_path, files, encoding="cp1251").account)


@pytest.mark.parametrize("mark", [",", "."])
def test_whole_hundreds_prove_a_thousands_mark(tmp_path, mark):
    d = days(15)
    flows = {"Solar (MW)": d.solar, "Gas (MW)": d.gas, "Battery (MW)": d.net * 4}
    written = {name: mw.map("{:,.0f}".format).str.replace(",", mark) for name, mw in flows.items()}
    table = csv({"time": utc(d.time)} | written, sep=";")
    assert energies(run(tmp_path, {"a.csv": table})) == (30_000, 24_000)
