"""`searoom compare`."""

from argparse import Namespace

from maritime_gui.cli.terminal import print_fault, print_json, print_notes, print_table, progress_bar
from maritime_gui.text.ferry_tables import ferry_case_tables
from maritime_gui.text.tables import case_tables, notes_of
from simcore.study.settings import BASE
from simcore.study.study import open_study
from simcore.workflow.running import other_study_result, results_of, workflow_for


def main(arguments: Namespace) -> int:
    workflow = workflow_for(arguments.study, arguments.days, arguments.seed, arguments.threads, not arguments.no_cache)
    other = open_study(arguments.other) if arguments.other else None
    with progress_bar() as progress:
        results = list(results_of(workflow, arguments.case or ([BASE] if other else None), progress))
        if other:
            results.append(other_study_result(workflow, other, progress))
    if arguments.json:
        print_json({"cases": [result.summary() for result in results]})
        return 0
    print_fault(fault := workflow.chart_check().fault)
    for table in ferry_case_tables(results, 0) if results[0].is_ferry_study else case_tables(results, "m³", 0):
        print_table(table)
    print_notes(notes_of(results), told=fault)
    return 0
