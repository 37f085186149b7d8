"""Copies a network, so that the caller's is never changed."""

import copy

import pypsa


def copy_of(network: pypsa.Network) -> pypsa.Network:
    # PyPSA cannot copy the solver's own model, which a network solved in this process still has.
    return copy.deepcopy(network, {id(network._model): None})


def unsolved_copy(network: pypsa.Network) -> pypsa.Network:
    """A copy without results, so that nobody takes those of another system for its own."""
    blank = copy_of(network)
    blank._objective = None
    for assets in blank.components:
        outputs = assets.defaults[assets.defaults["status"] == "Output"]
        for attribute, default in outputs["default"].items():
            if attribute in assets.dynamic:
                assets.dynamic[attribute] = assets.dynamic[attribute].iloc[:, :0]
            elif attribute in assets.static and attribute.endswith(("_opt", "mu")):
                assets.static[attribute] = default
    return blank


def light_copy(network: pypsa.Network) -> pypsa.Network:
    """A copy that shares the time series, for PyPSA's functions that write to the static tables."""
    shared: dict[int, object] = {id(network._model): None}
    shared |= {id(frame): frame for each in network.components for frame in each.dynamic.values()}
    return copy.deepcopy(network, shared)
