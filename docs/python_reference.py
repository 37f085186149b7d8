"""Writes the Python reference from the docstrings.

python docs/python_reference.py > docs/reference/python.md
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import cyclewise

OPENING = """# Python reference

```pycon
>>> import cyclewise as cw
>>> result = cw.analyse("bay")
>>> result.answers.storage[["technology", "emissions_t", "cost"]]
  technology  emissions_t    cost
0    battery         15.6 -4560.0
```

Every example here goes on from those lines, in the folder `examples/tutorial`, with the
[tutorial](../tutorial.md)'s network `bay` and its `study.yaml`. Three dots stand for output that is
left out. [Work in Python](../how-to/python.md) has the common tasks. `cw.__version__` is the
installed version.

This page is generated from the docstrings, so `help()` on a name says the same.
"""
CLOSING = """## What a call leaves behind

Your network, logging, warning filters, environment variables and signal handlers stay as they were.
Only `report`, `save` and a call with `out` write where you can see it. A long solve reports its
progress on standard error. Calls from several threads take turns.

The first call after installing or upgrading takes about a minute more: it compiles the kernels and
the dbt models into your [cache folder](commands.md#environment-variables).

cyclewise installs packages called `solver`, `warehouse`, `metered`, `udfs`, `orchestration` and
`dbt_project`. They are internal. A module of yours with one of those names, in the notebook's
folder, would hide ours: the first call then raises an `InputError` that names your file.
"""
_SECTION = re.compile(r"(?m)^(Args|Returns|Raises|Example):\n")


def public() -> Iterator[tuple[str, Any]]:
    """Functions first, then `Result` and its members, then the exceptions."""
    named = {f"cw.{name}": getattr(cyclewise, name) for name in cyclewise.__all__}
    yield from ((name, each) for name, each in named.items() if inspect.isfunction(each))
    yield "cw.Result", named.pop("cw.Result")
    members = vars(cyclewise.Result).items()
    yield from ((f"result.{name}", each) for name, each in members if not name.startswith("_"))
    yield from ((name, each) for name, each in named.items() if inspect.isclass(each))


def sections(thing: Any) -> dict[str, str]:
    """The parts of its docstring by their heading. What comes before the first is under ''."""
    about, *rest = _SECTION.split(inspect.getdoc(thing) or "")
    parts = zip(["", *rest[::2]], [about, *rest[1::2]], strict=True)
    return {heading: textwrap.dedent(text).strip() for heading, text in parts}


def parameters(thing: Any) -> list[inspect.Parameter]:
    found = inspect.signature(thing).parameters.values() if inspect.isfunction(thing) else ()
    return [each.replace(annotation=each.empty) for each in found if each.name != "self"]


def markdown() -> str:
    return "\n".join([OPENING, *(line for entry in public() for line in _entry(*entry)), CLOSING])


def _entry(name: str, thing: Any) -> Iterator[str]:
    parts = sections(thing)
    yield f"{'###' if name.startswith('result.') else '##'} `{name}`\n"
    if inspect.isfunction(thing):
        yield f"`{name}{inspect.Signature(parameters(thing))}`\n"
    elif inspect.isclass(thing) and issubclass(thing, cyclewise.Error):
        yield f"Is also: {', '.join(f'`{base.__name__}`' for base in thing.__bases__)}.\n"
    yield f"{parts['']}\n"
    if "Args" in parts:
        yield "| argument | meaning |\n| --- | --- |"
        for argument, meaning in re.findall(r"(?m)^(\S+): (.*(?:\n .*)*)", parts["Args"]):
            yield f"| `{argument}` | {' '.join(meaning.split())} |"
        yield ""
    yield from (
        f"**{title}:** {parts[title]}\n" for title in ("Returns", "Raises") if title in parts
    )
    yield f"```pycon\n{parts['Example']}\n```\n"


if __name__ == "__main__":
    print(markdown(), end="")
