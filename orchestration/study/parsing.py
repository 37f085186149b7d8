"""YAML to a validated model, with messages that name the line.

The model decides what a value is, not YAML's own guesses: a region called NO stays text, and so
does a scenario called 2030.
"""

import re
import types
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn, TypeVar, Union, get_args, get_origin

import yaml
from pydantic import BaseModel, ValidationError

from cyclewise_text import suggestions
from orchestration.errors import StudyError
from orchestration.study.text_files import UNREADABLE, read_text

Model = TypeVar("Model", bound=BaseModel)
Place = tuple[str | int, ...]

_MAX_VALUES = 200_000  # Aliases can multiply a small file's values without end.
_MAX_DEPTH = 20
_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Place, int] = {}

    def parse(self, model: type[Model]) -> Model:
        root = self._compose()
        if not isinstance(root, yaml.MappingNode):
            self.refuse((), "this is not a study: it has no keys. `cyclewise init` writes one")
        try:
            return model.model_validate(self._convert(root, model, ()))
        except ValidationError as error:
            # Of the ways that a value failed to fit, the deepest is the one that was meant.
            first = error.errors()[0]["loc"][:-1]
            alike = [each for each in error.errors() if each["loc"][: len(first)] == first]
            problem = max(alike, key=lambda each: len(each["loc"]))
            self.refuse(problem["loc"], _reword(problem))

    def refuse(self, place: Place, problem: str) -> NoReturn:
        known: Place = ()
        for part in place:  # Validation inserts parts of its own, such as a type's name.
            known = (*known, part) if (*known, part) in self._lines else known
        stop = "" if problem.endswith((".", "?")) else "."
        raise StudyError(f"{self._where(known)}: {problem}{stop}") from None

    def _where(self, place: Place) -> str:
        line = f", line {self._lines[place]}" if place else ""
        keys = ".".join(part for part in place if isinstance(part, str))
        return f"{self.path}{line}: {keys}" if keys else f"{self.path}{line}"

    def _compose(self) -> yaml.Node | None:
        text = read_text(self.path)
        # YAML forbids tabs even where they cannot matter: at the end of a line, or after a colon.
        text = re.sub(r"(?m)(?<=[:,])\t+|[ \t]+$|(?<=\S)\t+(?=#)", " ", text)
        try:
            return yaml.compose(text, yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cure = "Check the indentation, brackets and quotes; put a name with : or # in quotes"
            if "'\\t'" in str(error.problem):
                cure = "Indent with spaces, not tabs"
            elif "escape" in str(error.problem):
                cure = "Put a path with backslashes in single quotes"
            raise StudyError(
                f"{self.path}, line {line}: not valid YAML ({error.problem}). {cure}."
            ) from None
        except (yaml.YAMLError, RecursionError):
            self.refuse((), "this is not a YAML text file. `cyclewise init` writes a study")

    def _convert(self, node: yaml.Node, annotation: Any, place: Place) -> Any:
        if place:
            self._lines.setdefault(place, node.start_mark.line + 1)
        if len(self._lines) > _MAX_VALUES or len(place) > _MAX_DEPTH:
            self.refuse(place[:2], f"over {_MAX_VALUES:,} values, or an alias inside itself")
        kinds = list(_alternatives(annotation))
        if isinstance(node, yaml.SequenceNode):
            return [
                self._convert(item, annotation, (*place, i)) for i, item in enumerate(node.value)
            ]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, kinds, place)
        return self._scalar(node, kinds, place)

    def _mapping(self, node: yaml.MappingNode, kinds: list[Any], place: Place) -> dict[str, Any]:
        model = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
        inner = next((get_args(kind)[1] for kind in kinds if get_origin(kind) is dict), Any)
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            if key_node.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if source is node or not isinstance(source, yaml.MappingNode):
                        self.refuse(place, "<< takes an alias of another block of keys")
                    merged = self._mapping(source, kinds, place) | merged
                continue
            if not isinstance(key_node, yaml.ScalarNode):
                self.refuse(place, "a key holds [ ] or { }. Put it in quotes")
            key = key_node.value
            if model:
                key = suggestions.match(key, model.model_fields) or key
            here = (*place, key)
            self._lines[here] = key_node.start_mark.line + 1
            self._require_readable(key, here)
            if key in own:
                self.refuse(here, "this key is given twice. Keep one")
            if key.isdigit() and node.flow_style and _is_null(value):
                self.refuse(here, "a stray number. Write decimals with a point, not a comma")
            if model and key not in model.model_fields:
                self.refuse(here, f"unknown key. {suggestions.hint(key, model.model_fields)}")
            if model and _is_null(value):
                continue  # as if left out, which is what commenting out its lines means
            own[key] = self._convert(
                value, model.model_fields[key].annotation if model else inner, here
            )
        return merged | own

    def _scalar(self, node: yaml.Node, kinds: list[Any], place: Place) -> Any:
        if _is_null(node):
            return (
                {} if any(isinstance(k, type) and issubclass(k, BaseModel) for k in kinds) else None
            )
        text: str = node.value
        self._require_readable(text, place)
        words = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
        if words:
            return suggestions.match(text, words) or self.refuse(
                place, f"{text!r} is not allowed here. {suggestions.hint(text, words)}"
            )
        if getattr(node, "style", None) is None:
            if bool in kinds and text.lower() in ("true", "false"):
                return text.lower() == "true"
            if {int, float} & set(kinds) and _NUMBER.fullmatch(text):
                return int(text) if text.lstrip("+-").isdigit() else float(text)
        return text

    def _require_readable(self, text: str, place: Place) -> None:
        if UNREADABLE in text:
            self.refuse(place, f"{text!r} has a letter that is not UTF-8. Save the file as UTF-8")


class Keywords(Document):
    """Keys that were given in Python. They are read as a file's are, with the same messages."""

    def __init__(self, caller: Path, keys: dict[str, Any]) -> None:
        super().__init__(caller)
        self._keys = keys

    def _where(self, place: Place) -> str:
        keys = ".".join(part for part in place[2:] if isinstance(part, str))
        return f"{self.path}: {keys}" if keys else str(self.path)

    def _compose(self) -> yaml.Node | None:
        text = yaml.safe_dump(_as_plain(self._keys), sort_keys=False)
        return yaml.compose(text, yaml.SafeLoader)


def _as_plain(value: Any) -> Any:
    """Also a pandas Series as a mapping, numpy's numbers and arrays, paths and lengths of time."""
    if hasattr(value, "items"):
        return {str(key): _as_plain(item) for key, item in value.items()}
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 3600:f} hours"
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple | range):
        return [_as_plain(item) for item in value]
    return value if value is None or type(value) in (bool, int, float) else str(value)


def _is_null(node: yaml.Node) -> bool:
    return node.tag.endswith(":null")


def _alternatives(annotation: Any) -> Iterator[Any]:
    """The types that a value may have. A list stands for its items: one item needs no brackets."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _alternatives(arguments[0])
    elif origin in (Union, types.UnionType, tuple):
        for argument in arguments:
            yield from _alternatives(argument)
    else:
        yield annotation


def _reword(problem: Any) -> str:
    if problem["type"] == "missing":
        key = problem["loc"][-1]
        return f"the key {key} is missing. Add it" if isinstance(key, str) else "too few values"
    if problem["type"] == "value_error":
        return str(problem["ctx"]["error"])
    if problem["input"] is None:
        return "has no value. Fill it in"
    if problem["type"] in ("model_type", "dict_type"):
        return f"expected keys with values (`key: value`), found {problem['input']!r}"
    message = re.sub(r"^\w+ should", "should", problem["msg"]).replace(" after validation", "")
    message = message.partition(", unable to")[0]
    return message if isinstance(problem["input"], dict) else f"{message}, not {problem['input']!r}"
