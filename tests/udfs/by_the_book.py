"""Exchange and attribution exactly as the method pages word them: slow, and easy to check."""

from collections import Counter, defaultdict, namedtuple

# Tuples sort as the merit order does.
Resource = namedtuple("Resource", "objective tie carrier cost factor")


def at(values, t):
    return values[t % len(values)]


def draw(stack, energy):
    """Take energy off a list of (key, amount), in order."""
    taken = Counter()
    for position, (key, amount) in enumerate(stack):
        part = min(amount, energy)
        if part > 1e-9:
            taken[key] += part
            stack[position] = (key, amount - part)
            energy -= part
    return taken


class Step:
    def __init__(self, dispatch, t, merit_order, carbon_price, headroom):
        self.regions = {region["region"]: region for region in dispatch["regions"]}
        self.t = t
        self.output, self.room = defaultdict(Counter), defaultdict(Counter)
        self.resource_of = {}
        for plant in dispatch["generators"]:
            cost, factor = at(plant["cost_per_mwh"], t), at(plant["emissions_t_per_mwh"], t)
            ranks = (cost + carbon_price * factor, factor)
            ranks = ranks if merit_order == "cost" else (factor, cost)
            resource = Resource(*ranks, plant["carrier"], cost, factor)
            self.resource_of[plant["generator"]] = resource
            output = at(plant["output_mwh"], t)
            derating = 1 if headroom == "available" else at(plant["efficiency"], t)
            self.output[plant["region"]][resource] += output
            room = at(plant["available_mwh"], t) - output
            self.room[plant["region"]][resource] += room * derating
        self.moved = {"charging": defaultdict(Counter), "displacement": defaultdict(Counter)}
        for fleet in dispatch["fleets"]:
            for direction, column in zip(
                self.moved, ("charged_mwh", "discharged_mwh"), strict=True
            ):
                self.moved[direction][fleet["region"]][fleet["technology"]] = at(fleet[column], t)

    def supply(self):
        """{region: {(resource, origin): energy}}"""
        net = {
            name: self.output[name].total()
            + self.moved["displacement"][name].total()
            - self.moved["charging"][name].total()
            - at(region["load_mwh"], self.t)
            - at(region["losses_mwh"], self.t)
            for name, region in self.regions.items()
        }
        deficits = Counter({name: -energy for name, energy in net.items() if energy < -1e-6})
        held = defaultdict(Counter)
        for name in self.regions:
            exports = draw(sorted(self.output[name].items(), reverse=True), net[name])
            for resource, output in self.output[name].items():
                held[name][resource, name] += output - exports[resource]
                for importer, deficit in deficits.items():
                    held[importer][resource, name] += exports[resource] * deficit / deficits.total()
        return held

    def headroom(self):
        ranked = sorted(set(self.resource_of.values()))
        held, offers, short, marginal = defaultdict(Counter), {}, {}, {}
        for name in self.regions:
            marginal[name] = max(+self.output[name], default=ranked[0])
            room = {key: energy for key, energy in self.room[name].items() if key >= marginal[name]}
            excess = sum(room.values()) - self.moved["displacement"][name].total()
            offers[name] = draw(sorted(room.items(), reverse=True), excess)
            short[name] = max(-excess, 0)
            held[name].update({(resource, name): energy for resource, energy in room.items()})
        for resource in ranked:
            takers = {n: short[n] for n in short if short[n] > 0 and marginal[n] <= resource}
            offered, wanted = (
                sum(offer[resource] for offer in offers.values()),
                sum(takers.values()),
            )
            for taker, lacking in takers.items() if offered else ():
                received = min(offered, wanted) * lacking / wanted
                short[taker] -= received
                for giver, offer in offers.items():
                    held[taker][resource, giver] += received * offer[resource] / offered
                    held[giver][resource, giver] -= received * offer[resource] / offered
        return held

    def bookings(self, order):
        """(direction, region, technology, resource, origin or None, energy)"""
        for direction, held in (("charging", self.supply()), ("displacement", self.headroom())):
            for name, region in self.regions.items():
                layers = defaultdict(Counter)
                for (resource, origin), energy in held[name].items():
                    layers[resource, origin != name][origin] += energy
                totals = [(key, origins.total()) for key, origins in layers.items()]
                stack = sorted(totals, reverse=direction == "charging")
                for technology in order:
                    energy = self.moved[direction][name][technology]
                    taken = draw(stack, energy)
                    for key, part in taken.items():
                        for origin, given in (+layers[key]).items():
                            share = given / layers[key].total()
                            yield direction, name, technology, key[0], origin, part * share
                    stand_in = self.resource_of[region["fallback"]]
                    yield direction, name, technology, stand_in, None, energy - taken.total()
