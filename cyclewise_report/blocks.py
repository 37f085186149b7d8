"""What a report is made of. The page shows all of it; saved figures are the `Figure`s alone."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Spec = dict[str, Any]


@dataclass(frozen=True)
class Sentence:
    """A finding. The page sets `lead` in bold, after the colour of `technology` if there is one."""

    text: str
    is_warning: bool = False
    lead: str = ""
    technology: str | None = None
    # Set below the rest, in grey.
    aside: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.lead, self.text, self.aside)))


@dataclass(frozen=True)
class Figure:
    # Part of a file name, so it must stay the same from release to release.
    name: str
    title: str
    caption: str
    # Vega-Lite, with its data inline and without the theme.
    spec: Spec
    # Labels of the values 0, 1, ... of the spec's `pick` parameter.
    choices: Sequence[str] = ()
    findings: Sequence[Sentence] = ()
    # The same for a phone, where `spec` is laid out in pixels and so cannot be narrowed.
    narrow: Spec | None = None


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    # So many columns at the left hold words; the rest hold numbers.
    text_columns: int = 1


@dataclass(frozen=True)
class Switch:
    """The same blocks by effect and as booked. The page shows one or the other."""

    effect: Sequence["Block"]
    booked: Sequence["Block"]


Block = Figure | Table | Sentence | Switch


@dataclass(frozen=True)
class Section:
    """Its title and hint are on a button, which can hold no link, so they use no jargon."""

    title: str
    blocks: Sequence[Block]
    hint: str = ""
    is_open: bool = False


@dataclass(frozen=True)
class Answer:
    """What a reader came for, on one screen."""

    headline: str
    figure: Figure | None = None
    # The first has the verdict as its lead.
    trust: Sequence[Sentence] = ()
    detail: Sequence[Sentence] = ()


@dataclass(frozen=True)
class Chapter:
    """All about one scenario, appraisal or sweep."""

    name: str
    subtitle: str
    # For Python and the Dagster UI. The page has the answer and the sections.
    findings: Sequence[Sentence]
    sections: Sequence[Section]
    answer: Answer = Answer("")
    # Chapters with one question stand together under it. Each kind has a default.
    question: str = ""

    @property
    def blocks(self) -> list[Block]:
        first = [self.answer.figure] if self.answer.figure else []
        return [*first, *(block for section in self.sections for block in section.blocks)]


@dataclass(frozen=True)
class Report:
    scenarios: Sequence[Chapter] = ()
    sweeps: Sequence[Chapter] = ()
    appraisals: Sequence[Chapter] = ()
    # By question, one answer for all the scenarios that are asked it.
    summaries: Mapping[str, Answer] = field(default_factory=dict)
    overview: Sequence[Section] = ()
    technology_colours: Mapping[str, str] = field(default_factory=dict)
    # What the user has named. A word within one of these is no jargon.
    names: Collection[str] = ()
