"""The report's sections that test the model from outside: the hindcast, and the geometric second opinion."""

from collections.abc import Iterator

from maritime_gui.chart.marks import AccidentsLayer
from maritime_gui.chart.still_chart import StillChart
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import chart_figure, values_chart
from maritime_gui.text import geometric as geometric_text
from maritime_gui.text import hindcast as hindcast_text
from simcore.analysis.findings import Findings
from simcore.analysis.hindcast import Score


def hindcast_chart(findings: Findings, kind: str, score: Score) -> StillChart:
    accidents = AccidentsLayer(score.x, score.y, score.is_hit)
    return values_chart(findings, findings.base, score.by_cell, f"Modelled {kind}s", [accidents])


def hindcast(findings: Findings) -> Iterator[Block]:
    if (found := findings.hindcast) is None:
        return
    yield Heading("Does the map find the real accidents?")
    yield Paragraph(" ".join(hindcast_text.score_sentence(*scored) for scored in found.scores.items()))
    yield hindcast_text.hindcast_table(found)
    yield from bullets(hindcast_text.hindcast_notes(found))
    for kind, score in found.scores.items():
        if score.count:
            figure = chart_figure(findings, f"Recorded {kind}s", hindcast_chart(findings, kind, score))
            yield Illustration(figure, f"The recorded {kind}s, over the modelled ones.")


def second_opinion(findings: Findings) -> Iterator[Block]:
    if (opinion := findings.second_opinion) is None:
        return
    yield Heading("A second opinion from geometry")
    yield Paragraph(f"{geometric_text.geometric_sentence(opinion.estimate)} {geometric_text.opinion_sentence(opinion)}")
    yield from geometric_text.opinion_tables(opinion)
    yield geometric_text.geometric_tables(opinion.estimate)[0]
    yield Paragraph(geometric_text.GEOMETRIC_NOTE, "note")
