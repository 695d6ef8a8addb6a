"""The map of a result with its worst places, as a chart and as a figure that stands alone."""

from maritime_gui.chart.marks import HotSpotsLayer
from maritime_gui.chart.places import places_of
from maritime_gui.chart.risk_map import case_layers, headline_label, risk_layers
from maritime_gui.chart.still_chart import StillChart, empty_chart
from maritime_gui.chart.view import Box
from maritime_gui.export.chart_body import ChartBody, credits_of
from maritime_gui.export.figure import Figure
from maritime_gui.text.result_sentences import level_sentence
from simcore.risk.result import Result
from simcore.study.settings import StudySettings


def worst_places_chart(result: Result, settings: StudySettings, box: Box | None = None) -> StillChart:
    geography, values = result.replay.geography, result.risk_by_cell
    chart, over = (
        empty_chart(geography, settings.chart, box),
        [*case_layers(result, settings), HotSpotsLayer(result.hot_spots)],
    )
    chart.layers = risk_layers(result, places_of(geography), values, values, headline_label(result), over)
    chart.margins.title, chart.margins.marks = result.title, result.marks
    return chart


def risk_picture(result: Result, settings: StudySettings) -> Figure:
    places = "; ".join(f"{number}: {spot.name}" for number, spot in enumerate(result.hot_spots, 1))
    body = ChartBody([worst_places_chart(result, settings)])
    return Figure(settings.name, body, level_sentence(result), notes=(places, credits_of(settings)))
