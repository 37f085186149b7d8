"""Writes the data dictionary from the dbt descriptions.

python -m orchestration.dictionary > docs/reference/marts.md
"""

from collections.abc import Iterator

from orchestration import environment
from orchestration.publish import models

_INTRODUCTION = """\
# Data dictionary

This page describes every table and column of the [warehouse](warehouse.md). So does
`cyclewise sql`, given a table's name:

```bash
cyclewise run examples/tutorial/bay
cyclewise sql answers.carriers --format csv
```

```text
column,type,description
...
technology,varchar,Storage technology.
carrier,varchar,Kind of plant or fuel.
```

Start with the few tables of schema `answers`. All the others are in schema `marts`. There, a column
that begins with `effect_` is [what storage changed](../method/effect.md), and a meaning that begins
with "Booked" is the [paper's accounting](../method/attribution.md). Costs are in the scenario's
`currency`.

This page is generated: edit the YAML beside a model, then run
`python -m orchestration.dictionary > docs/reference/marts.md`.
"""


def markdown() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    marts = models.results()
    folders: dict[str, list[str]] = {}
    for node in sorted(models.manifest()["nodes"].values(), key=lambda node: node["fqn"]):
        if node["resource_type"] == "model" and node["name"] in marts:
            folders.setdefault(node["fqn"][-2], []).append(node["name"])
    yield _INTRODUCTION
    yield "| topic | tables |\n| --- | --- |"
    for folder, names in folders.items():
        yield f"| {folder} | {', '.join(f'[{name}](#{name})' for name in names)} |"
    for name in (name for names in folders.values() for name in names):
        yield f"\n## {name}\n\n{_one_line(marts[name].description)}\n"
        yield "| column | meaning |\n| --- | --- |"
        for column, description in marts[name].columns.items():
            yield f"| `{column}` | {_one_line(description)} |"


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


if __name__ == "__main__":
    environment.prepare()
    print(markdown(), end="")
