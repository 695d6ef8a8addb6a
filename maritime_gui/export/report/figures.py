"""The figures of the report and the slides, each with the study's name, period and marks."""

from collections.abc import Sequence
from dataclasses import replace

from maritime_gui.chart.places import places_of
from maritime_gui.chart.risk_map import case_layers, risk_layers
from maritime_gui.chart.still_chart import StillChart, empty_chart
from maritime_gui.chart.view import Layer
from maritime_gui.export.chart_body import ChartBody, credits_of
from maritime_gui.export.figure import Body, Figure
from maritime_gui.export.page_contents import marks_of_all, period_text
from simcore.analysis.findings import Findings
from simcore.arrays import Floats
from simcore.risk.result import Result


def figure_of(findings: Findings, title: str, body: Body, case: str = "") -> Figure:
    parts = (findings.settings.name, case, period_text(findings.workflow.period))
    return Figure(title, body, " · ".join(filter(None, parts)), marks_of_all(findings.results))


def chart_figure(findings: Findings, title: str, *charts: StillChart) -> Figure:
    """The marks stand over each chart."""
    return replace(figure_of(findings, title, ChartBody(charts)), marks=(), notes=(credits_of(findings.settings),))


def chart_of(findings: Findings, result: Result, layers: list[Layer]) -> StillChart:
    chart = empty_chart(result.replay.geography, findings.settings.chart)
    chart.layers, chart.margins.title, chart.margins.marks = layers, result.title, result.marks
    return chart


def values_chart(
    findings: Findings,
    result: Result,
    values: Floats,
    legend: str,
    over: Sequence[Layer] = (),
    reference: Floats | None = None,
) -> StillChart:
    """Its colours are in times the average cell of `reference`, by default its own."""
    places, over = places_of(result.replay.geography), [*case_layers(result, findings.settings), *over]
    layers = risk_layers(result, places, values, values if reference is None else reference, legend, over)
    return chart_of(findings, result, layers)
