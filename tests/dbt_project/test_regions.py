import numpy as np


def test_regions_have_intensities_and_regimes(rows):
    columns = "region, net_export_mwh, imported_share, gci_t_per_mwh, dci_t_per_mwh, regime"

    # The city imports 130 and 60 of wind, and 20 of oil. The system emits 32 t for 350 MWh.
    assert rows("regions", columns, scenario="regional") == [
        ("city", -210, 210 / 230, 0.4, 24 / 230, "high-emission peaker"),
        ("coast", 200, 0, 0, 0, "clean-surplus exporter"),
        ("works", 10, 0.5, 0.8, 0.4, "high-emission peaker"),
    ]


def test_a_region_on_its_own_is_no_importer(rows):
    assert rows("regions", "net_export_mwh, local_share, regime", scenario="simple") == [
        (0, 1, "other exporter")
    ]


def test_exchanges_run_from_the_generation_to_its_use(rows):
    assert rows("exchanges", "kind, from_region, to_region, energy_mwh", scenario="regional") == [
        ("battery_charging", "coast", "city", 30),
        ("battery_displacement", "city", "city", 10),
        ("battery_displacement", "works", "city", 14),
        ("ldes_charging", "coast", "coast", 20),
        ("ldes_displacement", "works", "coast", 8),
        ("supply", "city", "city", 20),
        ("supply", "coast", "city", 190),
        ("supply", "coast", "coast", 100),
        ("supply", "coast", "works", 10),
        ("supply", "works", "city", 20),
        ("supply", "works", "works", 10),
    ]


def test_an_idle_fleet_has_null_factors(rows):
    columns = "region, cycles, discharged_mwh, acef_t_per_mwh"

    assert rows("regional_factors", columns, scenario="regional", technology="battery") == [
        ("city", 1, 24, -np.dot([10, 14], [0.4, 0.8]) / 24),
        ("works", 0, 0, None),
    ]


def test_one_point_gives_no_line(rows):
    assert rows("regional_fits", "regions, slope_t_per_mwh", scenario="simple") == [(1, None)]
