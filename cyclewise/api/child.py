"""The process that `cyclewise.run` starts. It takes a request, and a file for what went wrong."""

import gc
import json
import sys
from pathlib import Path
from typing import Any

from cyclewise.commands import appraise, run, sweep
from orchestration import environment
from orchestration.errors import Failure, explain
from orchestration.study.project import BUILT_IN_STUDY, Project
from warehouse.folder import Folder


def serve(request: dict[str, Any]) -> Failure | None:
    study, workers = Path(request["study"] or BUILT_IN_STUDY), request["workers"]
    project = Project(study, Folder(Path(request["out"])), request["replace"])
    sweeps = [project.find(name, project.study.sweeps, "sweep") for name in request["sweeps"]]
    declared = project.study.appraisals
    appraisals = [project.find(name, declared, "appraisal") for name in request["appraisals"]]
    if request["scenarios"] != []:
        _, failures = run.materialize(project, request["scenarios"] or (), workers)
        if failures:
            messages = "\n".join(f"{name}: {each.message}" for name, each in failures.items())
            return min(failures.values())._replace(message=messages)
    for name in sweeps:
        sweep.materialize(project, name, request["scheduler"], workers)
    for name in appraisals:
        appraise.materialize(project, name, request["scheduler"], workers)
    return None


if __name__ == "__main__":
    environment.prepare()
    try:
        failure = serve(json.loads(sys.argv[1]))
    except Exception as error:
        if (failure := explain(error)) is None:
            raise
    if failure:
        Path(sys.argv[2]).write_text(json.dumps(failure), encoding="utf-8")
    gc.freeze()
