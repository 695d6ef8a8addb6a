"""`searoom report`."""

from argparse import Namespace
from functools import cache
from pathlib import Path

from maritime_gui.cli.offscreen import start_qt
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, print_lines, progress_bar
from simcore.analysis.findings import findings_of
from simcore.analysis.uncertainty.running import with_sampling
from simcore.saving import require_writable
from simcore.study.study import open_study


def main(arguments: Namespace) -> int:
    start_qt()
    from maritime_gui.export.report.composing import REPORT_SUFFIXES, compose, report_sheets, save_report, table_notes
    from maritime_gui.export.sheets import TABLE_SUFFIXES, save_tables
    from maritime_gui.export.slides.powerpoint import SLIDE_SUFFIXES, save_slides

    paths = list(map(Path, arguments.out))
    for path in paths:
        require_writable(path, REPORT_SUFFIXES + SLIDE_SUFFIXES + TABLE_SUFFIXES)
    is_slides_alone = all(path.suffix.lower() in SLIDE_SUFFIXES for path in paths)
    workflow = workflow_of(arguments)
    workflow = with_sampling(workflow, arguments.draws, arguments.replications)
    with progress_bar() as progress:
        findings = findings_of(
            workflow,
            arguments.case,
            progress.part(0, 0.8),
            with_intervals=not arguments.no_intervals,
            with_portfolios=not arguments.no_portfolios and not is_slides_alone,
            with_both_methods=arguments.both_methods,
            with_sensitivity=arguments.sensitivity,
            other=open_study(arguments.other) if arguments.other else None,
        )
        report = cache(lambda: compose(findings))
        for path in paths:
            if path.suffix.lower() in SLIDE_SUFFIXES:
                save_slides(findings, path, progress.part(0.8, 1))
            elif path.suffix.lower() in TABLE_SUFFIXES:
                save_tables(report_sheets(report()), table_notes(findings), path)
            else:
                save_report(report(), path, progress.part(0.8, 1))
    if arguments.json:
        print_json(
            {
                "method": findings.settings.method,
                "files": arguments.out,
                "cases": [result.summary() for result in findings.results],
            }
        )
    else:
        print_lines(*(f"Wrote {path}." for path in paths))
    return 0
