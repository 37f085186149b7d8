"""A project's capital costs: the study's own, and the catalogue's for whatever it leaves out."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn

from cyclewise_text import suggestions, wording
from orchestration.study.appraisal_model import Capital
from orchestration.study.parsing import Place
from orchestration.sweeps import catalogue
from orchestration.sweeps.catalogue import Entry
from solver.description import Note, info, warning

# What networks call the technologies of the shipped catalogue.
_KNOWN_AS = {
    "lithium-ion": r"batter|bess|li.?ion|lithium",
    "pumped hydro": r"phs|pumped",
    "hydrogen": r"hydrogen|(?<![a-z])h2",
    "compressed air": r"caes",
    "liquid air": r"laes",
}
# Round figures that stand in until the study gives `exchange_rates`. A note says so.
_ASSUMED_IN_GBP = {"GBP": 1.0, "EUR": 0.87, "USD": 0.79}
# Each with a cost that no storage comes below, in dollars, euros or pounds.
_COSTS = {"power_cost_per_mw": 10_000, "energy_cost_per_mwh": 700}
_NO_RATIO = "There is no capital cost, and so no benefit-cost ratio"


class Costing:
    def __init__(
        self,
        keys: Capital,
        folder: Path,
        currency: str | None,
        refuse: Callable[[Place, str], NoReturn],
    ) -> None:
        self._keys, self._currency, self._refuse = keys, currency, refuse
        file = folder / Path(keys.file).expanduser() if keys.file else catalogue.SHIPPED
        self.entries = {entry.technology: entry for entry in catalogue.read_catalogue(file)}
        if keys.catalogue and not self.has_entry(keys.catalogue):
            hint = suggestions.hint(keys.catalogue, self.entries)
            refuse(("catalogue",), f"no such entry. {hint}")

    def has_entry(self, name: str) -> bool:
        return suggestions.match(name, self.entries) is not None

    def entry_for(self, names: Sequence[str]) -> Entry | None:
        """The one that the study names, or else that the technology or a carrier of it is."""
        names = [self._keys.catalogue] if self._keys.catalogue else names
        found = [suggestions.match(name, self.entries) for name in names]
        found += [entry for entry, forms in _KNOWN_AS.items() if re.search(forms, names[0], re.I)]
        return next((self.entries[name] for name in found if name in self.entries), None)

    def costs(
        self, kinds: Sequence[Sequence[str]], delivered: float, hours: Sequence[float]
    ) -> tuple[dict[str, Any], list[Note]]:
        """Columns of raw.appraisals. Energy is priced per MWh held, as `hours` counts it.

        `kinds` has the names of each technology in the project, and `delivered` is the share of
        a MWh held that reaches the grid.
        """
        given = self._keys.model_dump(
            include={*_COSTS, "lifetime_years", "discount_rate"}, exclude_none=True
        )
        entries, own = [self.entry_for(names) for names in kinds], given.keys() & _COSTS.keys()
        entry = entries[0] if all(each is entries[0] for each in entries) else None
        lacking = [key for key in (*_COSTS, "lifetime_years") if key not in given]
        rate = self._rate(entry) if entry else None
        if not lacking:
            return given, []
        if entry and len(own) == len(_COSTS):
            text = f"The lifetime is the catalogue's for {entry.technology}."
            return {"lifetime_years": entry.lifetime_years} | given, [info(text)]
        if entry is None or rate is None:
            cause, cure = self._why_not([names[0] for names in kinds], entry)
            if own:
                self._refuse((), f"{cause}. Add {' and '.join(lacking)}")
            return {}, [warning(f"{_NO_RATIO}: {cause}. {cure}, or give its costs under capital.")]
        listed = {
            "catalogue_technology": entry.technology,
            "power_cost_per_mw": rate * entry.power_cost_per_mw,
            # The catalogue prices the MWh that reach the grid.
            "energy_cost_per_mwh": rate * entry.energy_cost_per_mwh * delivered,
            "lifetime_years": entry.lifetime_years,
        }
        return listed | given, list(self._remarks(entry, rate, hours))

    def doubts(self) -> list[Note]:
        """Data sheets quote costs per kW and kWh, which would make any project pay."""
        given = self._keys.model_dump(include=set(_COSTS))
        return [
            warning(f"capital.{key} is only {cost:g}. If that is per kW or kWh, multiply by 1,000.")
            for key, cost in given.items()
            if cost and cost < _COSTS[key]
        ]

    def _stated_rate(self, entry: Entry) -> float | None:
        rates = self._keys.exchange_rates | ({self._currency: 1.0} if self._currency else {})
        return {code.upper(): rate for code, rate in rates.items()}.get(entry.currency.upper())

    def _rate(self, entry: Entry) -> float | None:
        theirs, ours = (
            _ASSUMED_IN_GBP.get(str(c).upper()) for c in (entry.currency, self._currency)
        )
        return self._stated_rate(entry) or (theirs and ours and theirs / ours)

    def _why_not(self, technologies: Sequence[str], entry: Entry | None) -> tuple[str, str]:
        if entry is None and len(technologies) > 1:
            return f"no one entry prices {wording.listed(technologies)}", "Appraise each alone"
        if entry is None:
            return (
                f"the catalogue has no {technologies[0]!r}",
                "Name an entry, as in `capital: {catalogue: lithium-ion}`",
            )
        cause = f"the catalogue's costs are in {entry.currency}"
        if self._currency is None:
            return f"{cause}, and the study names no currency", "Add one, as in `currency: EUR`"
        return cause, f"Add `capital: {{exchange_rates: {{{entry.currency}: ...}}}}`"

    def _remarks(self, entry: Entry, rate: float, hours: Sequence[float]) -> Iterator[Note]:
        year = f", at prices of {entry.price_year}" if entry.price_year else ""
        yield info(f"Capital costs are the catalogue's for {entry.technology}{year}.")
        if self._stated_rate(entry) is None:
            yield warning(
                f"The catalogue's costs are converted at an assumed {rate:.2f} {self._currency} "
                f"per {entry.currency}. Set exchange_rates under capital for your own."
            )
        if not all(entry.min_hours <= each <= entry.max_hours for each in hours):
            yield warning(
                f"The catalogue's costs for {entry.technology} are meant for {entry.min_hours:g} "
                f"to {entry.max_hours:g} hours."
            )
