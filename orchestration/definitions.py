"""The Dagster code location. CYCLEWISE_STUDY and CYCLEWISE_OUT say which study and folder."""

import os
from pathlib import Path

import dagster as dg

from orchestration import environment
from orchestration.assets import jobs
from orchestration.assets.resources import StudyResource
from orchestration.study.project import BUILT_IN_STUDY, Project
from warehouse.folder import DEFAULT_FOLDER, Folder


def definitions_for(project: Project) -> dg.Definitions:
    study = project.study
    resource = StudyResource.of(project, start_dbt=True)
    return jobs.definitions(resource, study.scenarios, study.sweeps, study.appraisals)


@dg.definitions
def defs() -> dg.Definitions:
    environment.prepare()
    study = Path(os.environ.get("CYCLEWISE_STUDY", BUILT_IN_STUDY))
    out = Path(os.environ.get("CYCLEWISE_OUT", DEFAULT_FOLDER))
    return definitions_for(Project(study.absolute(), Folder(out.absolute())))
