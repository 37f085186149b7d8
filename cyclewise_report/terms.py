"""The report's jargon. The page links each term where it is used, and ends by explaining them."""

import re
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    # A regular expression for its forms, without groups that capture. Case is ignored.
    forms: str
    meaning: str

    @property
    def anchor(self) -> str:
        return "term-" + re.sub(r"\W+", "-", self.name.lower())


# Where two match at one place the first wins, so a phrase comes before a word in it.
TERMS = (
    Term(
        "ACEF, ACCF",
        "ACEFs?|ACCFs?|aggregate factors?",
        "The CO₂ (ACEF) and the cost (ACCF) of all of a technology's cycles, for each MWh that "
        "they discharged. Negative is good.",
    ),
    Term(
        "Abatement",
        "abat(?:ement|ing|ed|es)",
        "The CO₂ that storage saves.",
    ),
    Term(
        "AEF, MEF",
        "AEF|MEF|(?:average|marginal) factors",
        "Two common shortcuts. They count each MWh at the average CO₂ of all generation at the "
        "time (AEF), or at that of the worst plant running (MEF).",
    ),
    Term(
        "Benefit-cost ratio",
        "benefit-cost ratios?",
        "A year's benefit divided by a year's capital cost. Above 1, the project pays for itself.",
    ),
    Term(
        "Benefit",
        "(?<!co-)benefits?",
        "The running cost that a project saves the system, plus the CO₂ that it saves at the "
        "value which the study puts on a tonne.",
    ),
    Term(
        "Booked",
        "book(?:ed|ings?)|debit(?:ed|s)?|credit(?:ed|s)?",
        "An account, after Zhang and He. Charging is debited with the worst plant running, and "
        "discharging is credited with the best plant that had room. It need not add up to what "
        "storage changed, and can have the other sign.",
    ),
    Term(
        "Carrier",
        "carriers?",
        "A kind of plant, fuel or energy, such as wind, gas or hydrogen.",
    ),
    Term(
        "CCGT, OCGT, SCGT",
        "[COS]CGTs?",
        "A CCGT is the efficient, combined-cycle kind. An OCGT or SCGT is the simpler kind for "
        "peaks, which costs and emits more for each MWh.",
    ),
    Term(
        "CHP",
        r"(?:\w+_)?CHP",
        "Combined heat and power: plant that makes both.",
    ),
    Term(
        "CEF, CCF",
        "CEFs?|CCFs?|cycle (?:emission|cost) factors?|no factors",
        "Cycle emission factor and cycle cost factor: one cycle's CO₂ and cost, for each MWh that "
        "it discharged. Negative is good.",
    ),
    Term(
        "Curtailment",
        "curtail(?:ment|ed)",
        "Wind or solar output that was available and not used.",
    ),
    Term(
        "Equivalent cycles",
        "equivalent cycles?",
        "The energy discharged, divided by the energy that the storage can hold.",
    ),
    Term(
        "Cycle",
        "(?<!combined-)cycles?",
        "A rise in stored energy and the fall that undoes it. A short cycle can lie inside a long "
        "one. It is open if the level ends elsewhere than it began, and otherwise closed.",
    ),
    Term(
        "Dispatch",
        "dispatch(?:es|ed|ing)?",
        "What every plant and store did in every time step.",
    ),
    Term(
        "Long-run effect",
        "long[- ]run(?: effect)?",
        "The system planned with its storage, less the same system planned again without it. "
        "Other plant may be built in its place.",
    ),
    Term(
        "Effect",
        "(?:operating )?effects?",
        "What storage changed: the system with it, less the same system run again without any. "
        "All other plant stays as built, so it is also called the operating effect. Each cycle "
        "has a share, and the shares add up.",
    ),
    Term(
        "Fallback",
        "fallback",
        "The plant whose cost and CO₂ stand in where no real plant could have done what the "
        "storage did. It is the largest plant that emits and can be turned up, unless the study "
        "names one.",
    ),
    Term(
        "Foresight",
        "foresight",
        "Knowing all prices and CO₂ rates beforehand, as no operator does.",
    ),
    Term(
        "Frontier",
        "frontiers?",
        "The best that the same device could have done, from the most money to the least CO₂.",
    ),
    Term(
        "GCI, DCI",
        "GCI|DCI",
        "The CO₂ per MWh of what a region generates (GCI), and of what it uses after trade (DCI).",
    ),
    Term(
        "Headroom",
        "headroom|derated",
        "What a plant could still have produced. Derated, it is multiplied by the plant's "
        "efficiency, as in the figures of Zhang and He.",
    ),
    Term(
        "LDES",
        "LDES",
        "Long-duration energy storage, which may hold its energy for days or months.",
    ),
    Term(
        "Unserved, lost load",
        "lost load|unserved",
        "Demand that is not met. It is called lost load where the network puts a price on it, and "
        "otherwise unserved.",
    ),
    Term(
        "Margin",
        "(?<!at the )margins?",
        "What the owner was paid for discharging, less what charging cost.",
    ),
    Term(
        "Signal",
        "(?:(?:average|marginal) )?signals?",
        "A published CO₂ rate for the grid. An average one is that of all generation. A marginal "
        "one is that of the plant which responds to more demand.",
    ),
    Term(
        "Marginal",
        "marginal",
        "Of one more MWh of demand, at a given place and time.",
    ),
    Term(
        "Merit order",
        "merit order",
        "Plants ranked from best to worst, by cost or by CO₂.",
    ),
    Term(
        "Quadrant",
        "quadrants?|co-benefit",
        "The signs of a cycle's cost and CO₂. In quadrant 1 both rise. 2 saves money and adds "
        "CO₂, and 3 does the reverse. 4, the co-benefit, lowers both.",
    ),
    Term(
        "Siting regime",
        "siting regimes?",
        "A region's kind, by whether it exports and how clean its generation is.",
    ),
    Term(
        "Stepwise",
        "stepwise",
        "A quicker way to find the effect. Reservoirs and whatever else links one time step to "
        "the next keep their schedules, and do not adapt when the storage is taken out.",
    ),
    Term(
        "Sweep, sample",
        "sweeps?|samples?",
        "A sweep solves a scenario many times, with other values. Each solve is a sample.",
    ),
)

_ANY = re.compile(rf"\b(?:{'|'.join(f'({term.forms})' for term in TERMS)})\b", re.IGNORECASE)


def found_in(text: str) -> list[tuple[re.Match[str], Term]]:
    return [(match, TERMS[(match.lastindex or 1) - 1]) for match in _ANY.finditer(text)]
