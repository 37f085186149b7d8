"""The spellings of `first_day` and `last_day`."""

import pytest

from metered.mapping import Metered


@pytest.mark.parametrize(
    "day",
    [
        "14/06/2024",
        "6/14/24",
        "14.6.2024",
        "2024/06/14",
        "20240614",
        "June 14th, 2024",
        "2024-06-14 00:00:00",
    ],
)
def test_a_day_in_any_spelling(day):
    block = {"file": "a.csv", "storage": {"store": {"power": "store"}}, "first_day": day}
    assert Metered.model_validate(block).first_day.isoformat() == "2024-06-14"


@pytest.mark.parametrize(
    ("day", "message"),
    [
        ("01/02/2024", "could be 2024-01-02 or 2024-02-01"),
        ("June 2024", "not a day"),
        ("2024-13-01", "not a day"),
        ("2024-06-14 12:00", "not a day"),
    ],
)
def test_a_day_in_doubt_is_refused(day, message):
    with pytest.raises(ValueError, match=message):
        Metered.model_validate({"file": "a", "storage": {"s": {"power": "s"}}, "last_day": day})
