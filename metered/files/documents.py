"""Finds the table in a JSON or XML document, whatever it is nested in."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from cyclewise_text.cells import STORED_NUMBER, marked_text
from metered.errors import MeterError
from metered.files import market_documents

MAX_CHARACTERS = 100_000_000
MAX_DEPTH = 32
# Every row repeats the values that stand above it, so a small document can make a large table.
MAX_CELLS = 30_000_000

Record = dict[str, Any]

# With a comment or a code fence above it, it is still taken for JSON, so as to be refused as such.
_JSON = re.compile(r'\s*((//|/\*|```).*\n\s*)?(\{\s*["}]|\[\s*([\[{"]|\]\s*$))')
_XML = re.compile(r"\s*<[?!A-Za-z]")
_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d{4}/\d\d/|1\d{9}(\d{3})?(\.\d+)?$")
_NUMBER = re.compile(r"[-+]?\d+\.\d+")
_NAMES_OF_COLUMNS = ("columns", "fields", "headers", "header")
_NAMES_OF_SERIES = ("name", "label", "id", "type")


def is_document(text: str) -> bool:
    return bool(_JSON.match(text) or _XML.match(text))


def rows_of(text: str, name: str) -> list[list[str]]:
    """A header, and then a row for each record."""
    if len(text) > MAX_CHARACTERS:
        raise MeterError(
            f"{name} has {len(text):,} characters, and the limit for JSON and XML is "
            f"{MAX_CHARACTERS:,}. Download shorter periods, and give all the files."
        )
    if not _XML.match(text):
        records = _records(_from_json(text, name), name)
    elif (root := _from_xml(text, name)).tag.endswith("_MarketDocument"):
        records = market_documents.records(root, name)
    else:
        records = _records(_as_tree(root), name)
    columns = list(dict.fromkeys(key for record in records for key in record))
    _require_few_cells(len(records) * len(columns), name)
    cells = [["" if (v := r.get(c)) is None else marked_text(v) for c in columns] for r in records]
    return [columns, *cells]


def _too_deep(name: str) -> MeterError:
    return MeterError(f"{name} is nested more than {MAX_DEPTH} deep. Export it as a table.")


def _require_few_cells(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise MeterError(
            f"{name} makes a table of over {MAX_CELLS:,} cells. Download shorter periods, and "
            "give all the files."
        )


def _from_json(text: str, name: str) -> Any:
    """One value, or one on each line."""

    def distinct(pairs: list[tuple[str, Any]]) -> Record:
        if len(record := dict(pairs)) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise MeterError(f"{name} has the key {twice!r} twice in one object. Keep one.")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=distinct)
    values, at, visible = [], 0, re.compile(r"\S")
    try:
        while start := visible.search(text, at):
            value, at = decoder.raw_decode(text, start.start())
            values.append(value)
    except RecursionError:
        raise _too_deep(name) from None
    except json.JSONDecodeError as error:
        raise MeterError(
            f"{name}, line {error.lineno}, character {error.colno}: not valid JSON ({error.msg}). "
            "Correct it, or download it again."
        ) from None
    return values[0] if len(values) == 1 else values


def _from_xml(text: str, name: str) -> Element:
    """Names lose their namespaces. Entities are never expanded, and nothing is fetched."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    if re.match(r"(?i)\s*<(!doctype )?html", text):
        raise MeterError(f"{name} is a web page, and not readings. Download it again, as CSV.")
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise _too_deep(name)
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise MeterError(
            f"{name} declares XML entities, which are not expanded. Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise MeterError(f"{name} is not valid XML ({error}). Download it again.") from None
    return element


def _as_tree(element: Element) -> Any:
    """As JSON would have it: attributes and children by name, and repeated children as a list."""

    def value(text: str) -> str:
        # In XML a point is always a decimal mark.
        return STORED_NUMBER * bool(_NUMBER.fullmatch(text)) + text

    text = value((element.text or "").strip())
    if not len(element) and not element.attrib:
        return text
    children: dict[str, list[Any]] = {}
    for child in element:
        children.setdefault(child.tag, []).append(_as_tree(child))
    tree = {"value": text} if text else {}
    tree |= {key.rpartition("}")[2]: value(item) for key, item in element.attrib.items()}
    return tree | {tag: items if len(items) > 1 else items[0] for tag, items in children.items()}


def _is_time(value: Any) -> bool:
    return isinstance(value, str | int | float) and _TIME.match(str(value)) is not None


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list)


def _records(node: Any, name: str, depth: int = 0) -> list[Record]:
    """A record has its own values, and then those of every object that it lies in."""
    if depth > MAX_DEPTH:
        raise _too_deep(name)
    if isinstance(node, list):
        if len(node) == 2 and _is_time(node[0]) and not _is_time(node[1]):
            return [{"time": node[0], "value": node[1]}]
        return [r for item in node if _is_nested(item) for r in _records(item, name, depth + 1)]
    if len(node) > 1 and all(map(_is_time, node)):
        return [
            {"time": time} | record
            for time, value in node.items()
            for record in _records(
                value if _is_nested(value) else {"value": value}, name, depth + 1
            )
        ]
    own, inner = _flattened(node, name, depth)
    records = _from_arrays(inner) or _largest_table(inner, name, depth)
    _require_few_cells(len(records) * len(own), name)
    return [r | {f"outer {k}" if k in r else k: v for k, v in own.items()} for r in records] or [
        own
    ]


def _flattened(node: Record, name: str, depth: int) -> tuple[Record, Record]:
    """An object's single values, and its lists. One inside another is called OUTER.INNER."""
    if depth > MAX_DEPTH:
        raise _too_deep(name)
    own: Record = {}
    inner: Record = {}
    for key, value in node.items():
        if isinstance(value, dict) and not (len(value) > 1 and all(map(_is_time, value))):
            values, lists = _flattened(value, name, depth + 1)
            if not lists and set(values) - {"unit", "units", "uom"} == {"value"}:
                unit = next((v for k, v in values.items() if k != "value"), None)
                own[f"{key} ({unit})" if unit else key] = values["value"]
                continue
            # What only wraps the readings is no part of their names.
            is_wrapper = lists and not any(k in node or k in own for k in values)
            own |= values if is_wrapper else {f"{key}.{k}": v for k, v in values.items()}
            inner |= {f"{key}.{k}": v for k, v in lists.items()}
        elif _is_nested(value):
            inner[key] = value
        else:
            own[key] = value
    return own, inner


def _from_arrays(inner: Record) -> list[Record]:
    """Rows under a list of the columns' names, or columns beside a list of times."""
    lists = {key: value for key, value in inner.items() if isinstance(value, list) and value}
    plain = {key: value for key, value in lists.items() if not any(map(_is_nested, value))}
    times = next((value for value in plain.values() if len(value) > 1 and _is_time(value[0])), None)
    heads = [value for key, value in lists.items() if key.rpartition(".")[2] in _NAMES_OF_COLUMNS]
    for rows in lists.values():
        if heads and all(isinstance(row, list) and len(row) == len(heads[0]) for row in rows):
            names = [str(head.get("name") if isinstance(head, dict) else head) for head in heads[0]]
            records = [dict(zip(names, row, strict=True)) for row in rows]
            if times and len(times) == len(rows):
                return [{"time": time} | r for time, r in zip(times, records, strict=True)]
            return records
    if not times:
        return []
    columns = {k: v for k, v in (*plain.items(), *_named_series(lists)) if len(v) == len(times)}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _named_series(lists: Record) -> Iterator[tuple[str, list[Any]]]:
    for series in (item for items in lists.values() for item in items if isinstance(item, dict)):
        name = next((series[key] for key in _NAMES_OF_SERIES if key in series), None)
        values = [value for value in series.values() if isinstance(value, list)]
        if name and len(values) == 1 and not any(map(_is_nested, values[0])):
            yield str(name) + (f" ({series['unit']})" if series.get("unit") else ""), values[0]


def _largest_table(inner: Record, name: str, depth: int) -> list[Record]:
    """Several lists of dated records are series, and their keys become a column of names."""
    tables = {key: rows for key, v in inner.items() if (rows := _records(v, name, depth + 1))}
    dated = {key: rows for key, rows in tables.items() if any(map(_is_time, rows[0].values()))}
    largest = max((dated or tables).values(), key=len, default=[])
    series = {key: rows for key, rows in dated.items() if len(rows) > 1}
    if len(series) < 2:
        return largest
    return [record | {"series": key} for key, rows in series.items() for record in rows]
