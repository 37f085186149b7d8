"""The assets that come before the warehouse. Scenarios go through them in parallel."""

from collections.abc import Callable

import dagster as dg

from orchestration.assets.resources import StudyResource, requested
from orchestration.dispatch.facts import Facts
from orchestration.study.project import Project

# Has a scenario's dispatch in the cache when it returns.
Dispatcher = Callable[[Project, str], Facts]


def input_assets(
    scenarios: dg.PartitionsDefinition, dispatcher: Dispatcher
) -> list[dg.AssetsDefinition]:
    @dg.asset(partitions_def=scenarios, group_name="inputs", kinds={"file"})
    def network(context: dg.AssetExecutionContext, study: StudyResource) -> dg.MaterializeResult:
        """The scenario's PyPSA network or meter files, identified by their content."""
        with study.project() as project:
            [name] = requested(context, project)
            plan = project.plans[name]
            return dg.MaterializeResult(
                data_version=dg.DataVersion(plan.source_hash),
                metadata={
                    "source": plan.source_names,
                    "settings": plan.scenario.model_dump(mode="json", exclude_none=True),
                },
            )

    @dg.asset(partitions_def=scenarios, deps=[network], group_name="inputs", kinds={"python"})
    def dispatch(context: dg.AssetExecutionContext, study: StudyResource) -> dg.MaterializeResult:
        """What every generator and store did in each step: solved, read as given, or metered."""
        with study.project() as project:
            [name] = requested(context, project)
            plan = project.plans[name]
            return dg.MaterializeResult(
                data_version=dg.DataVersion(plan.solve_key(plan.solving)),
                metadata=dispatcher(project, name),
            )

    return [network, dispatch]
