"""The dashboard's grid and filters, in Superset's own terms."""

from typing import Any

Config = dict[str, Any]

_ROOT, _GRID = "ROOT_ID", "GRID_ID"


def dashboard(layout: Config, datasets: dict[str, Config], charts: dict[str, Config]) -> Config:
    return {
        "published": True,
        "position": _position(layout["rows"], charts),
        "metadata": {
            "native_filter_configuration": [_filter(each, datasets) for each in layout["filters"]],
            "label_colors": layout["colours"],
            "cross_filters_enabled": False,
        },
    }


def _position(rows: list[Config], charts: dict[str, Config]) -> Config:
    numbers = {name: number for number, name in enumerate(charts, 1)}
    row_ids = [f"ROW-{place}" for place in range(len(rows))]
    nodes = [_node("ROOT", _ROOT, [], [_GRID]), _node("GRID", _GRID, [_ROOT], row_ids)]
    for row_id, row in zip(row_ids, rows, strict=True):
        cells = [
            _node(
                "CHART",
                f"CHART-{numbers[chart['name']]}",
                [_ROOT, _GRID, row_id],
                [],
                chartId=numbers[chart["name"]],
                uuid=charts[chart["name"]]["uuid"],
                sliceName=chart["name"],
                width=chart["width"],
                height=row["height"],
            )
            for chart in row["charts"]
        ]
        children = [cell["id"] for cell in cells]
        nodes.append(
            _node("ROW", row_id, [_ROOT, _GRID], children, background="BACKGROUND_TRANSPARENT")
        )
        nodes += cells
    return {"DASHBOARD_VERSION_KEY": "v2"} | {node["id"]: node for node in nodes}


def _node(kind: str, name: str, parents: list[str], children: list[str], **meta: Any) -> Config:
    return {"type": kind, "id": name, "parents": parents, "children": children, "meta": meta}


def _filter(about: Config, datasets: dict[str, Config]) -> Config:
    is_single = about.get("single", False)
    return {
        "id": f"NATIVE_FILTER-{about['column']}",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "name": about["name"],
        "description": about.get("description", ""),
        "targets": [
            {"datasetUuid": datasets[about["dataset"]]["uuid"], "column": {"name": about["column"]}}
        ],
        "controlValues": {
            "multiSelect": not is_single,
            "enableEmptyFilter": is_single,  # Superset's name for "a value is required".
            "defaultToFirstItem": is_single,
            "sortAscending": about.get("ascending", True),
            "creatable": False,
        },
        "requiredFirst": is_single,
        "cascadeParentIds": [f"NATIVE_FILTER-{about['within']}"] if "within" in about else [],
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "scope": {"rootPath": [_ROOT], "excluded": []},
    }
