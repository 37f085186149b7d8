"""Links each term to its meaning, once in every card, since cards are read in any order."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any

from markupsafe import Markup, escape

from cyclewise_report.blocks import Figure, Table
from cyclewise_report.terms import Term, found_in

_AMOUNT = re.compile(r"[−+][£€$]?[\d.,]+( ([kM]?t|kg)\b)?|(?<= )[\d.,]+ ([kM]?t|kg|[kMGT]Wh?)\b")
# The keys of a Vega-Lite spec that hold words for the reader.
_WORDED = {"title", "subtitle", "text", "domain"}


class Links:
    def __init__(self, names: Iterable[str] = ()) -> None:
        """A term is not linked within one of the user's `names`, or within quotes."""
        wordy = sorted((name for name in names if found_in(name)), key=len, reverse=True)
        forms = "|".join(["'[^'\n]+'", *map(re.escape, wordy)])
        self._names = re.compile(rf"(?<!\w)(?:{forms})(?!\w)")
        self._in_card: set[Term] = set()
        self._in_page: set[Term] = set()

    def afresh(self) -> str:
        """Begin a card."""
        self._in_card = set()
        return ""

    def prose(self, text: str) -> Markup:
        parts, done = [], 0
        for match, term in self._found_in(text):
            if term not in self._in_card:
                parts += [_unbroken(text[done : match.start()]), self._link(term, match[0])]
                done = match.end()
        return Markup().join([*parts, _unbroken(text[done:])])

    def for_block(self, block: Figure | Table) -> list[Markup]:
        """Links to those terms in a chart or in a table's cells that the card has not had."""
        if isinstance(block, Table):
            texts: Iterator[str] = chain(block.header, *block.rows)
        else:
            texts = chain(block.choices[:1], _words(block.spec))
        terms = dict.fromkeys(term for _, term in self._found_in("\n".join(dict.fromkeys(texts))))
        return [self._link(term, term.name) for term in terms if term not in self._in_card]

    def glossary(self) -> list[tuple[Term, Markup]]:
        """The terms that were linked, and those that their meanings use."""
        meanings: dict[Term, Markup] = {}
        while waiting := self._in_page - meanings.keys():
            term = waiting.pop()
            self._in_card = {term}
            meanings[term] = self.prose(term.meaning)
        return sorted(meanings.items(), key=lambda entry: entry[0].name.casefold())

    def _found_in(self, text: str) -> list[tuple[re.Match[str], Term]]:
        """An acronym means the same in a name, and a name that is just a term may be that term."""
        names = [(0, 0), *(name.span() for name in self._names.finditer(text))]

        def is_part_of_a_name(match: re.Match[str]) -> bool:
            name = names[bisect_right(names, match.start(), key=itemgetter(0)) - 1]
            return match.end() <= name[1] and match.span() != name

        return [
            (match, term)
            for match, term in found_in(text)
            if not is_part_of_a_name(match) or re.fullmatch(term.forms, match[0].upper())
        ]

    def _link(self, term: Term, text: str) -> Markup:
        self._in_card.add(term)
        self._in_page.add(term)
        return Markup('<a class="term" href="#{}">{}</a>').format(term.anchor, text)


def _unbroken(text: str) -> Markup:
    """Keeps a sign with its amount, and an amount with its unit, at the end of a line."""
    return Markup(_AMOUNT.sub(r'<span class="amount">\g<0></span>', str(escape(text))))


def _words(part: Any, is_worded: bool = False) -> Iterator[str]:
    """What a spec writes on its chart, and one tooltip of each layer."""
    if isinstance(part, str) and is_worded:
        yield part
    elif isinstance(part, list):
        for each in part:
            yield from _words(each, is_worded)
    elif isinstance(part, dict):
        if rows := part.get("data", {}).get("values"):
            yield rows[0].get("tip", "")
            if field := part.get("encoding", {}).get("text", {}).get("field"):
                yield from (str(row[field]) for row in rows)
        for key, each in part.items():
            if key not in ("data", "params"):
                yield from _words(each, key in _WORDED)
