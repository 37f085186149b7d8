"""What `cyclewise init` says of meter files, and of its options."""

import pytest
from click.testing import CliRunner

from cyclewise.cli import cyclewise
from metered.errors import MeterError
from tests.metered.drafts import drafted, mix
from tests.metered.exports import clock, csv, days


def test_init_accounts_for_every_file_and_column(tmp_path, monkeypatch):
    d = days()
    monkeypatch.chdir(tmp_path)
    (data := tmp_path / "data").mkdir()
    more = {"Demand (MW)": d.gas, "Widget": d.wind, "Status": "ok", "Coal (MW)": 0}
    (data / "mix.csv").write_text(mix(d, {"Time": clock(d.time)}, **more))
    (data / "weather.csv").write_text(csv({"Time": clock(d.time), "Temperature": d.wind}))
    (data / "notes.pdf").touch()
    result = CliRunner().invoke(cyclewise, ["init", "data", "--timezone", "UTC"])
    assert result.stdout.splitlines() == [
        "data/mix.csv: 72 rows of 1 hour, 2024-06-14 00:00 to 2024-06-16 23:00; in MW",
        "  time: 'Time'",
        "  fuel mix: 'Gas (MW)', 'Solar (MW)'",
        "  battery: power: 'Battery (MW)'",
        "  left out, as not supply: 'Demand (MW)'",
        "  left out, as not recognised: 'Widget'",
        "  left out, as always zero or blank: 'Coal (MW)'",
        "  left out, as they hold text or nothing: 'Status'",
        "data/weather.csv: NOT USED, as nothing in it is needed; 72 rows of 1 hour, "
        "2024-06-14 00:00 to 2024-06-16 23:00",
        "  time: 'Time'",
        "  left out, as not supply: 'Temperature'",
        "Not read: 'data/notes.pdf'. To have one read, name it.",
        "Wrote study.yaml. Check it, then: cyclewise run study.yaml",
    ]
    assert "timezone: UTC\n" in (tmp_path / "study.yaml").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timezone": "Europe/Londn"}, "--timezone: .* Did you mean 'Europe/London'"),
        ({"unit": "hp"}, "--unit: 'hp' is not W"),
        ({"encoding": "klingon"}, "--encoding: 'klingon' is no encoding"),
        ({"where": {"Area": "North"}}, "--where: no file has a column 'Area'"),
    ],
)
def test_a_wrong_option_is_named(tmp_path, options, message):
    with pytest.raises(MeterError, match=message):
        drafted(tmp_path, {"a.csv": mix(days())}, **options)
