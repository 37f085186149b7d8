"""Keys of a draft with their comments, and how they are written as YAML."""

import re
import textwrap
from dataclasses import dataclass
from typing import Any

import yaml

WIDTH = 90


@dataclass(frozen=True)
class Key:
    value: Any
    comment: str = ""
    # What stands in for an answer that is left to fill in, so that the draft can go on.
    meanwhile: Any = None

    @property
    def working_value(self) -> Any:
        return self.value if self.meanwhile is None else self.meanwhile


def key_lines(keys: dict[str, Key]) -> list[str]:
    """A long list goes on below its key, and is broken only between its items."""
    lines = []
    for name, key in keys.items():
        comment = f"   # {printable(key.comment)}" if key.comment else ""
        text = written(key.value)
        if len(text) <= WIDTH or not isinstance(key.value, list | tuple):
            lines.append(f"{quoted(name)}: {text}{comment}")
        else:
            lines += [f"{quoted(name)}:{comment}", *(f"  - {written(item)}" for item in key.value)]
    return lines


def comment_lines(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), WIDTH)]


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{quoted(k)}: {written(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return written(value[0]) if len(value) == 1 else f"[{', '.join(map(written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:f}".rstrip("0").rstrip(".")
    return quoted(value)


def quoted(text: str) -> str:
    """Text as YAML: bare where that is safe, else in double quotes."""
    is_plain = re.fullmatch(r"[A-Za-z][\w./-]*|\d+ [a-z]+", text)
    if is_plain and yaml.safe_load(text) == text:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**6).strip()
