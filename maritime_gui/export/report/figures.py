"""A figure of the report, with the study's name, period and marks."""

from maritime_gui.export.figure import Body, Figure
from maritime_gui.export.page_contents import marks_of_all, period_text
from simcore.analysis.findings import Findings


def figure_of(findings: Findings, title: str, body: Body, case: str = "") -> Figure:
    parts = (findings.settings.name, case and f"case {case}", period_text(findings.workflow.period))
    return Figure(title, body, " · ".join(filter(None, parts)), marks_of_all(findings.results))
