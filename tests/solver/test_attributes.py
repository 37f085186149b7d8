"""Every input attribute of the installed PyPSA has been thought about."""

import re
from pathlib import Path

import pytest

import solver
from tests.solver import cases
from tests.solver.networks import add, blank, dispatch_of, notes, solved

# What the reader uses, of whichever of the components below has it.
READ = """
    name bus bus0 bus1 carrier active sign build_year lifetime x y unit location co2_emissions
    p_nom p_nom_extendable p_nom_max p_nom_set e_nom e_nom_extendable e_nom_max e_nom_set
    s_nom s_nom_extendable s_nom_set capital_cost overnight_cost fom_cost
    p_min_pu p_max_pu p_set p_dispatch_set state_of_charge_set e_set e_min_pu e_max_pu
    efficiency rate0 rate1 delay cyclic_delay delay0 cyclic_delay0 delay1 cyclic_delay1
    marginal_cost marginal_cost_quadratic marginal_cost_storage spill_cost
    committable start_up_cost shut_down_cost stand_by_cost down_time_before
    maintainable maintenance_pu
    max_hours efficiency_store efficiency_dispatch standing_loss inflow
    state_of_charge_initial cyclic_state_of_charge cyclic_state_of_charge_per_period
    e_initial e_cyclic e_cyclic_per_period
    GlobalConstraint.type investment_period carrier_attribute sense constant
""".split()  # noqa: SIM905

# Limits that span steps: a value that sets each, and what the user is then told.
NOTED = {
    "e_sum_min": (5, "energy budget"),
    "e_sum_max": (5, "energy budget"),
    "ramp_limit_up": (0.5, "ramp limits"),
    "ramp_limit_down": (0.5, "ramp limits"),
    "ramp_limit_start_up": (0.5, "ramp limits"),
    "ramp_limit_shut_down": (0.5, "ramp limits"),
    "min_up_time": (2, "minimum up or down times"),
    "min_down_time": (2, "minimum up or down times"),
}

WITHOUT_BEARING = {
    "for power flow, whose results are read": """
        v_nom v_mag_pu_set v_mag_pu_min v_mag_pu_max control q_set weight ShuntImpedance.g
        ShuntImpedance.b""",
    "limits transmission, which the paper's exchange rules leave out": """
        Line.x Transformer.x r g b s_max_pu num_parallel v_ang_min v_ang_max tap_ratio tap_side
        tap_position phase_shift phase_shift_min phase_shift_max""",
    "decides sizes, which are read as solved": """
        p_nom_min p_nom_mod e_nom_min e_nom_mod s_nom_min s_nom_max s_nom_mod discount_rate length
        terrain_factor max_growth max_relative_growth GlobalConstraint.bus""",
    "decides a schedule or level, which is read as solved": """
        maintenance_duration maintenance_events p_store_set state_of_charge_initial_per_period
        e_initial_per_period""",
    "only starts off a ramp or a minimum time, which is noted": "p_init up_time_before",
    "a label": "type color nice_name",
}
# Their attributes describe equipment or geography, and no dispatch.
COMPONENTS_WITHOUT_BEARING = ("LineType", "TransformerType", "Shape", "SubNetwork")


def pypsa_inputs():
    for component in blank(1).components.values():
        if component.name not in COMPONENTS_WITHOUT_BEARING:
            status = component.defaults["status"]
            for attribute in status.index[status.str.startswith("Input")]:
                # Further ports repeat the attributes of the first.
                if not re.fullmatch(r"(bus|efficiency|rate|(cyclic_)?delay)[2-9]", attribute):
                    yield component.name, attribute


def test_each_input_attribute_is_read_or_noted_or_without_bearing():
    marked = [*READ, *NOTED, *" ".join(WITHOUT_BEARING.values()).split()]
    assert len(marked) == len(set(marked))
    inputs = {f"{component}.{attribute}": attribute for component, attribute in pypsa_inputs()}
    assert [name for name, plain in inputs.items() if not {name, plain} & set(marked)] == []
    assert set(marked) - set(inputs) - set(inputs.values()) == set()


def test_what_is_marked_as_read_is_in_the_reader():
    readers = [f"{room}/*.py" for room in ("io", "network", "results", "scenario")]
    readers += ["dispatch/levels.py", "dispatch/operation.py"]
    files = (file for each in readers for file in Path(solver.__file__).parent.glob(each))
    source = "".join(file.read_text("utf-8") for file in files)
    # The reader builds some names from a stem and a port's number or a suffix.
    stems = {re.sub(r"^\w+\.|\d$|_per_period$|(?<=_nom)_\w+$", "", name) for name in READ}
    assert [stem for stem in stems - {"name"} if not re.search(f'"{stem}["{{]', source)] == []


@pytest.fixture(scope="module")
def committed():
    return solved(cases.with_gas(committable=True))


@pytest.mark.parametrize("attribute", NOTED)
def test_what_is_marked_as_noted_gets_a_note(committed, attribute):
    value, words = NOTED[attribute]
    assert words not in notes(dispatch_of(committed))
    network = committed.copy()
    network.generators.loc["gas", attribute] = value
    assert re.search(f"'gas' have .*{words}.* booked figures ignore", notes(dispatch_of(network)))


@pytest.mark.parametrize(("limit_mwh", "severity"), [(20, "warning"), (900, "info")])
def test_a_limit_that_binds_is_a_warning(limit_mwh, severity):
    limit = {"type": "operational_limit", "carrier_attribute": "gas", "sense": "<="}
    network = add(cases.with_gas(), "GlobalConstraint", "quota", constant=limit_mwh, **limit)
    assert "'quota' limit the dispatch" in notes(dispatch_of(solved(network)), severity)
    budgeted = dispatch_of(cases.with_gas(e_sum_max=limit_mwh))
    assert "energy budget" in notes(budgeted, severity)
