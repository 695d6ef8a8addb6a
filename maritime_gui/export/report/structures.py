"""The report's section on strikes on structures."""

from collections.abc import Iterator
from dataclasses import replace

from maritime_gui.export.report.blocks import Block, Heading, Paragraph
from maritime_gui.text import structures as text
from simcore.analysis.findings import Findings

_MOST_ROWS = 20


def strikes(findings: Findings) -> Iterator[Block]:
    """Of the base, and of each case that has other structures or moves the ships."""
    base = findings.base
    results = [r for r in findings.results if r.strikes and (r is base or r.replay.traffic is not base.replay.traffic)]
    if not results:
        return
    yield Heading("Strikes on structures")
    for result in results:
        yield Paragraph(f"{result.title}: {text.strikes_sentence(result)}")
        table = text.strikes_table(result, _MOST_ROWS)
        yield replace(table, title=f"{table.title}: {result.title}")
    yield from text.structure_tables(*next(iter(results[0].strikes.items())))
    yield Paragraph(text.STRIKES_NOTE, "note")
