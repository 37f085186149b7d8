"""Drafts a study for some files, and reads them with it."""

import pytest

from metered import api
from tests.metered.exports import csv, utc
from tests.metered.meters import read_study
from tests.metered.test_exports import total


def drafted(folder, files, **options):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return api.draft([folder / name for name in files], folder, api.Options(**options))


def run(folder, files, **options):
    made = drafted(folder, files, **options)
    assert made.to_do == []
    return read_study(made.text, folder)


def energies(dispatch):
    return pytest.approx((total(dispatch, "charged_mwh"), total(dispatch, "discharged_mwh")))


def margin(dispatch):
    return total(dispatch, "earned") - total(dispatch, "paid")


def mix(d, time=None, **more):
    columns = {"Gas (MW)": d.gas, "Solar (MW)": d.solar, "Battery (MW)": d.net}
    return csv((time or {"Time (UTC)": utc(d.time)}) | columns | more)


def price(d):
    """7,500 MWh at 20 and 6,000 at 120 give a margin of 570,000. An hour's slip would show."""
    return 60 - 40 * (d.taken > 0) + 60 * (d.given > 0)
