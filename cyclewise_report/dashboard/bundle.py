"""Writes the zip that Superset imports: a read-only connection, datasets, charts and a page."""

import json
import uuid
from importlib import resources
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import yaml

from cyclewise_report.dashboard import page
from warehouse import sql
from warehouse.folder import replacing

Config = dict[str, Any]

_NO_CACHE = -1  # A new run must show at once.


def write(connection: sql.Connection, seen_at: str, target: Path) -> str:
    """`seen_at` is the warehouse's path as Superset finds it. Returns the dashboard's URL path."""
    home = uuid.uuid5(uuid.NAMESPACE_URL, f"cyclewise:{seen_at}")
    title = f"cyclewise: {Path(seen_at).parent.name[:100]}"
    layout = _definition("layout.yml")
    database = _database(seen_at, f"{title} ({home.hex[:8]})", home)
    datasets = {
        name: _identified(_dataset(connection, name, dataset, layout["labels"], home), home)
        for name, dataset in _definition("datasets.yml").items()
    }
    charts = {
        chart["name"]: _identified(_chart(chart, datasets), home)
        for row in layout["rows"]
        for chart in row["charts"]
    }
    dashboard = page.dashboard(layout, datasets, charts) | {
        "dashboard_title": title,
        "slug": f"cyclewise-{home.hex[:8]}",
        "uuid": str(uuid.uuid5(home, "dashboard")),
    }
    files = {
        "metadata": {"type": "Dashboard"},
        "databases/warehouse": database,
        "dashboards/cyclewise": dashboard,
        **{f"datasets/warehouse/{name}": dataset for name, dataset in datasets.items()},
        **{f"charts/{place}": chart for place, chart in enumerate(charts.values())},
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as partial, ZipFile(partial, "w", ZIP_DEFLATED) as bundle:
        for name, config in files.items():
            text = yaml.safe_dump(config | {"version": "1.0.0"})
            bundle.writestr(f"cyclewise/{name}.yaml", text)
    return f"/superset/dashboard/{dashboard['slug']}/"


def _definition(name: str) -> Config:
    definition: Config = yaml.safe_load((resources.files(__package__) / name).read_text("utf-8"))
    return definition


def _identified(config: Config, home: uuid.UUID) -> Config:
    """An import leaves alone what has a known id, so a changed definition needs a new one."""
    return config | {"uuid": str(uuid.uuid5(home, json.dumps(config, sort_keys=True)))}


def _database(seen_at: str, name: str, home: uuid.UUID) -> Config:
    connecting = {"read_only": True, "config": {"enable_external_access": False}}
    return {
        "database_name": name,
        "sqlalchemy_uri": f"duckdb:///{seen_at}",
        "extra": {"engine_params": {"connect_args": connecting}},
        "cache_timeout": _NO_CACHE,
        "expose_in_sqllab": True,
        **dict.fromkeys(("allow_dml", "allow_ctas", "allow_cvas", "allow_csv_upload"), False),
        "uuid": str(home),
    }


def _dataset(
    connection: sql.Connection, name: str, dataset: Config, labels: dict[str, str], home: uuid.UUID
) -> Config:
    return {
        # Superset may want it unique across all its databases.
        "table_name": f"cyclewise_{name}_{home.hex[:8]}",
        "description": dataset["description"],
        "schema": "answers",
        "sql": dataset["sql"],
        "columns": [
            {"column_name": column, "verbose_name": labels.get(column), "type": kind}
            | {"is_dttm": kind == "TIMESTAMP", "groupby": True, "filterable": True}
            for column, kind, *_ in connection.execute(f"describe {dataset['sql']}").fetchall()
        ],
        "metrics": [
            {"metric_name": metric} | about for metric, about in dataset.get("metrics", {}).items()
        ],
        "database_uuid": str(home),
    }


def _chart(chart: Config, datasets: dict[str, Config]) -> Config:
    return {
        "slice_name": chart["name"],
        "description": chart.get("description"),
        "viz_type": chart["params"]["viz_type"],
        "params": chart["params"],
        "dataset_uuid": datasets[chart["dataset"]]["uuid"],
    }
