"""The jobs of the code location. The command line launches the same ones."""

from collections.abc import Collection

import dagster as dg

from orchestration.assets import dbt_specs, inputs, marts, report
from orchestration.assets.appraisals import appraisal_assets
from orchestration.assets.dbt_specs import partitioned_by
from orchestration.assets.resources import StudyResource, partitions_of
from orchestration.assets.sweeps import sweep_assets
from orchestration.dispatch.facts import prepare_dispatch

# Each job's description, and the steps that it is made of.
_JOBS = {
    "scenario": ("From network to report.", {"inputs", "warehouse"}),
    "solve": ("From network to dispatch, which is cached.", {"inputs"}),
    "attribute": ("From dispatch to the warehouse and the report.", {"warehouse"}),
    "sweep": ("Solves, attributes and publishes the samples of one sweep.", {"samples"}),
    "appraisal": ("Solves and publishes the projects of one appraisal.", {"projects"}),
}


def definitions(
    study: StudyResource,
    scenarios: Collection[str],
    sweeps: Collection[str],
    appraisals: Collection[str] = (),
    only: str | None = None,
    dispatcher: inputs.Dispatcher = prepare_dispatch,
) -> dg.Definitions:
    """`only` keeps one job, for a command to launch, and leaves out what only the UI shows."""
    declared = {"sweep": sweeps, "appraisal": appraisals}
    names = [only] if only else [name for name in _JOBS if declared.get(name, scenarios)]
    needed = sorted(set().union(*(_JOBS[name][1] for name in names)))

    def assets_of(step: str) -> list[dg.AssetsDefinition]:
        if step == "inputs":
            return inputs.input_assets(partitions_of(scenarios), dispatcher)
        models = dbt_specs.outlined() if only else dbt_specs.described()
        if step == "warehouse":
            own = partitioned_by("scenario", models)
            return [marts.warehouse_assets(partitions_of(scenarios), own), report.report]
        if step == "projects":
            own = partitioned_by("appraisal", models)
            return [appraisal_assets(partitions_of(appraisals), own)]
        return [sweep_assets(partitions_of(sweeps), partitioned_by("sweep", models))]

    assets = {step: assets_of(step) for step in needed}
    jobs = [
        dg.define_asset_job(
            name, [asset for step in steps for asset in assets[step]], description=description
        )
        for name, (description, steps) in _JOBS.items()
        if name in names
    ]
    return dg.Definitions(
        [asset for step in needed for asset in assets[step]],
        jobs=jobs,
        resources={"study": study},
        # A job's steps follow one another, so more processes would only add start-up time.
        executor=dg.in_process_executor,
    )
