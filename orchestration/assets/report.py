"""The report, which covers everything in the warehouse."""

import base64
import re
from concurrent.futures import ThreadPoolExecutor

import dagster as dg

from cyclewise_report.api import findings, key_figure
from orchestration.assets.resources import StudyResource
from orchestration.publish import reporting


@dg.asset(deps=["warehouse"], group_name="outputs", kinds={"html"})
def report(study: StudyResource) -> dg.MaterializeResult:
    """One interactive page that works offline, made from the marts alone."""
    with study.project() as project:
        folder = project.folder
        with ThreadPoolExecutor(1) as beside:
            # Read here: a connection in the thread could hold on to a file that is being replaced.
            drawn = beside.submit(key_figure(folder.warehouse))
            reporting.update(folder)
            found = findings(folder.warehouse)
        sentences = "\n".join(f"- {_as_plain_text(each)}" for each in found)
        image = f"data:image/png;base64,{base64.b64encode(drawn.result()).decode()}"
        return dg.MaterializeResult(
            metadata={
                "path": dg.MetadataValue.path(folder.report.absolute()),
                "findings": dg.MetadataValue.md(sentences),
                "quadrant_map": dg.MetadataValue.md(f"![Quadrant map]({image})"),
            }
        )


def _as_plain_text(sentence: str) -> str:
    """Names are the user's text, not Markdown."""
    return re.sub(r"([\\`*_\[\]<>#|~&!])", r"\\\1", sentence)
