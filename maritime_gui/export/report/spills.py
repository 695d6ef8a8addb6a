"""The report's section on the sizes of spills."""

from collections.abc import Iterator

from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph
from maritime_gui.export.report.figures import figure_of
from maritime_gui.plots.exceedance import ExceedancePlot
from maritime_gui.text.spills import SPILL_NOTE, spill_sentence, spill_table
from simcore.analysis.findings import Findings


def spill_sizes(findings: Findings) -> Iterator[Block]:
    if (sizes := findings.spills) is None or not findings.base.total_outflow_m3_per_year:
        return
    yield Heading("How large the spills are")
    yield Paragraph(spill_sentence(sizes, "m³"))
    yield spill_table(sizes, "m³")
    widget = ExceedancePlot()
    widget.show_sizes([sizes], "m³", None)
    body = PlotBody(widget.plot, owner=widget)
    yield Illustration(
        figure_of(findings, "How often a spill exceeds each size", body, findings.base.title), SPILL_NOTE
    )
