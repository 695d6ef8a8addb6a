"""From findings to a report, and to its file."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from maritime_gui.export.background_step import in_background
from maritime_gui.export.page_contents import marks_of_all, period_text
from maritime_gui.export.report import (
    checks,
    inputs_and_method,
    measures,
    methods,
    places,
    results,
    spills,
    structures,
    summary,
    two_years,
    uncertainty,
)
from maritime_gui.export.report.blocks import Block, Report
from maritime_gui.export.report.pdf import pdf_bytes
from maritime_gui.export.sheets import Sheet
from maritime_gui.text.tables import notes_of
from simcore.analysis.findings import Findings
from simcore.progress import SILENT, Progress
from simcore.saving import require_writable, save_bytes

REPORT_SUFFIXES = (".docx", ".pdf")
SECTIONS: tuple[Callable[[Findings], Iterable[Block]], ...] = (
    summary.summary,
    results.effects,
    results.cases,
    two_years.two_years,
    uncertainty.uncertainty,
    checks.hindcast,
    checks.second_opinion,
    spills.spill_sizes,
    structures.strikes,
    results.tornadoes,
    measures.portfolios,
    measures.offsetting,
    measures.rescue_tugs,
    places.profiles,
    places.zones,
    methods.both_methods,
    inputs_and_method.calibration,
    inputs_and_method.data_quality,
    inputs_and_method.parameters,
    inputs_and_method.limits,
    inputs_and_method.reproduction,
)


def compose(findings: Findings, progress: Progress = SILENT) -> Report:
    """On the window's thread, since plots are widgets."""
    blocks: list[Block] = []
    for index, section in enumerate(SECTIONS):
        keep_responsive = partial(progress, index / len(SECTIONS), "Composing the report")
        keep_responsive()
        parts = section(findings)
        # The zones take long to add up, and have no plot.
        for block in in_background(partial(list, parts), keep_responsive) if section is places.zones else parts:
            blocks.append(block)
            keep_responsive()
    return Report(findings.settings.name, subtitle_of(findings), marks_of_all(findings.results), blocks)


def subtitle_of(findings: Findings) -> str:
    period = period_text(findings.workflow.period)
    if findings.has_oil:
        return f"Accident and oil spill risk, {period}, {findings.settings.method} method"
    return f"Ferry collision risk, {period}"


def report_sheets(report: Report) -> list[Sheet]:
    return [Sheet(table, " · ".join((report.title, report.subtitle, *report.marks))) for table in report.tables]


def table_notes(findings: Findings) -> list[str]:
    return [*notes_of(findings.results), *findings.settings.credits]


def save_report(report: Report, path: Path, progress: Progress = SILENT) -> None:
    require_writable(path, REPORT_SUFFIXES)
    if path.suffix.lower() == ".pdf":
        save_bytes(pdf_bytes(report, progress), path)
    else:
        from maritime_gui.export.report.word import word_bytes

        save_bytes(word_bytes(report, progress), path)
