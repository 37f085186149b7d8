"""The report, which covers everything in the warehouse."""

import base64
import re

import dagster as dg

from cyclewise_report.api import findings, key_figure
from orchestration.assets.resources import StudyResource
from orchestration.publish import reporting


@dg.asset(deps=["warehouse"], group_name="outputs", kinds={"html"})
def report(study: StudyResource) -> dg.MaterializeResult:
    """One interactive page that works offline, made from the marts alone."""
    with study.project() as project:
        folder = project.folder
        reporting.update(folder)
        sentences = "\n".join(f"- {_as_plain_text(each)}" for each in findings(folder.warehouse))
        image = f"data:image/png;base64,{base64.b64encode(key_figure(folder.warehouse)).decode()}"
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
