import warnings

import pypsa
import pytest

from solver.builtin.uk import build


@pytest.fixture(scope="package", params=[2023, 2030])
def year(request):
    return request.param


@pytest.fixture(scope="package")
def ours(year):
    return build(year)


@pytest.fixture(scope="package")
def theirs(year, reference):
    # PyPSA's reader warns about its own use of pandas.
    offline = pypsa.option_context("general.allow_network_requests", False)
    with offline, warnings.catch_warnings(action="ignore"):
        return pypsa.Network(reference / f"uk_{year}.nc")
