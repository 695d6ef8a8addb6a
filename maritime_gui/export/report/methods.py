"""The report's section on what the other method gives."""

from collections.abc import Iterator

from maritime_gui.export.report.blocks import Block, Heading, Paragraph
from maritime_gui.text.methods import METHOD_NOTE, method_tables, methods_sentence
from simcore.analysis.findings import Findings


def both_methods(findings: Findings) -> Iterator[Block]:
    if results := findings.under_both_methods:
        yield Heading("The published and the refined method")
        yield Paragraph(f"{methods_sentence(results)} This report uses the {findings.settings.method} one.")
        yield from method_tables(results)
        yield Paragraph(METHOD_NOTE)
