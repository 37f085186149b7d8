"""Fills the page's template."""

import base64
import json
import zlib
from importlib import metadata, resources
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from cyclewise_report.answers import meters, network, planned
from cyclewise_report.blocks import Answer, Chapter, Figure, Report, Sentence, Spec, Switch, Table
from cyclewise_report.charts import themed
from cyclewise_report.page import library
from cyclewise_report.page.links import Links

_NESTING = ("layer", "concat", "vconcat")
_SCRIPTS = ("fit.js", "figures.js", "page.js")
_OF_SCENARIOS = (planned.QUESTION, network.QUESTION, meters.QUESTION)
_OF_APPRAISALS = "Where should the next storage go?"


class _Part(NamedTuple):
    """A question, and the chapters that answer it."""

    id: str
    kind: str
    question: str
    summary: Answer | None
    chapters: list[Chapter]


def render(report: Report) -> str:
    files, links = resources.files(__package__), Links(report.names)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["packed"] = _packed
    # With a context, or Jinja would filter a constant just once, as it compiles.
    environment.filters["prose"] = jinja2.pass_context(lambda _, text: links.prose(text))
    for kind in (Figure, Table, Sentence, Switch):
        environment.tests[kind.__name__.lower()] = lambda block, kind=kind: isinstance(block, kind)
    return environment.from_string((files / "page.html").read_text("utf-8")).render(
        report=report,
        parts=_parts(report),
        places={chapter.name: place for place, chapter in enumerate(report.scenarios)},
        links=links,
        version=metadata.version("cyclewise"),
        style=Markup((files / "page.css").read_text("utf-8")),
        library=Markup(library.script()),
        script=Markup("\n".join((files / name).read_text("utf-8") for name in _SCRIPTS)),
    )


def _parts(report: Report) -> list[_Part]:
    """An appraisal comes first, as it is made only by someone who asked for it."""
    scenarios = sorted(report.scenarios, key=lambda each: _OF_SCENARIOS.index(each.question))
    kinds = {"appraisal": report.appraisals, "scenario": scenarios, "sweep": report.sweeps}
    asked: dict[tuple[str, str], list[Chapter]] = {}
    for kind, chapters in kinds.items():
        for chapter in chapters:
            asked.setdefault((kind, chapter.question or _OF_APPRAISALS), []).append(chapter)
    return [
        _Part(f"question-{number}", kind, question, report.summaries.get(question), chapters)
        for number, ((kind, question), chapters) in enumerate(asked.items(), 1)
    ]


def _packed(figure: Figure) -> str:
    """Deflated JSON in base 64, which the page unpacks only for the chapters that are chosen."""
    content = {
        "wide": _columnar(themed(figure.spec)),
        "narrow": figure.narrow and _columnar(themed(figure.narrow)),
        "choices": figure.choices,
    }
    text = json.dumps(content, separators=(",", ":"), ensure_ascii=False, check_circular=False)
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()


def _columnar(spec: Spec) -> Spec:
    """The spec with each table turned from rows into columns, which deflate far better."""
    packed: dict[str, Any] = dict(spec)
    for key in _NESTING:
        if key in spec:
            packed[key] = [_columnar(part) for part in spec[key]]
    if rows := spec.get("data", {}).get("values"):
        packed["data"] = {"columns": {name: [row[name] for row in rows] for name in rows[0]}}
    return packed
