"""The report's section on uncertainty."""

from collections.abc import Iterator

from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import figure_of
from maritime_gui.plots.draws import box_plot, case_colours, show_boxes
from maritime_gui.text.uncertainty_sentences import BOX_PLOT_CAPTION, advice, basis_text, quantity_label
from maritime_gui.text.uncertainty_tables import chance_table, interval_table, source_table
from simcore.analysis.findings import Findings

_MEDIANS = "A median is not the single estimate given elsewhere, and may lie on either side of it."
_MOST_CASES_ACROSS = 7


def uncertainty(findings: Findings) -> Iterator[Block]:
    if (estimate := findings.estimate) is None:
        return
    names, headline = list(estimate.names), estimate.headline
    label, colours = quantity_label(estimate, headline), case_colours(list(map(estimate.title, names)))
    yield Heading("How sure the results are")
    yield Paragraph(
        f"The uncertain parameters are drawn many times over, and all cases share each draw. {basis_text(estimate)}"
    )
    for quantity in dict.fromkeys((headline, "accidents")):
        yield interval_table(estimate, quantity)
    yield Paragraph(_MEDIANS, "note")
    show_boxes(levels := box_plot(), {estimate.title(name): estimate.draws(name) for name in names}, colours, label)
    yield Illustration(figure_of(findings, "The range of each case", PlotBody(levels)), BOX_PLOT_CAPTION)
    if len(names) > 1:
        changes = {estimate.title(name): estimate.change(name) for name in names[1:]}
        show_boxes(boxes := box_plot(), changes, colours, f"{label}: change from the base, %")
        yield Illustration(
            figure_of(findings, "The range of each change from the base", PlotBody(boxes)), BOX_PLOT_CAPTION
        )
    if 1 < len(names) <= _MOST_CASES_ACROSS:
        yield chance_table(estimate, headline)
    yield source_table(estimate, headline)
    if text := advice(estimate):
        yield Paragraph(text)
    yield from bullets([note for note in estimate.notes if note not in findings.base.notes])
