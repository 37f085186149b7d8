"""Fills the page's template."""

import base64
import json
import re
import zlib
from importlib import metadata, resources
from typing import Any

import jinja2
from markupsafe import Markup, escape

from cyclewise_report.blocks import Figure, Report, Sentence, Spec, Switch, Table
from cyclewise_report.charts import themed
from cyclewise_report.page import library

_AMOUNT = re.compile(r"[−+][£€$]?[\d.,]+( ([kM]?t|kg)\b)?|(?<= )[\d.,]+ ([kM]?t|kg|[kMGT]Wh)\b")
_NESTING = ("layer", "concat", "vconcat")


def render(report: Report) -> str:
    files = resources.files(__package__)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["packed"] = _packed
    environment.filters["unbroken"] = _unbroken
    for kind in (Figure, Table, Sentence, Switch):
        environment.tests[kind.__name__.lower()] = lambda block, kind=kind: isinstance(block, kind)
    return environment.from_string((files / "page.html").read_text("utf-8")).render(
        report=report,
        version=metadata.version("cyclewise"),
        style=Markup((files / "page.css").read_text("utf-8")),
        library=Markup(library.script()),
        script=Markup((files / "page.js").read_text("utf-8")),
    )


def _unbroken(text: str) -> Markup:
    """Keeps a sign with its amount, and an amount with its unit, at the end of a line."""
    return Markup(_AMOUNT.sub(r'<span class="amount">\g<0></span>', str(escape(text))))


def _packed(figure: Figure) -> str:
    """Deflated JSON in base 64, which the page unpacks only when the figure comes into view."""
    content = {"spec": _columnar(themed(figure.spec)), "choices": figure.choices}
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
