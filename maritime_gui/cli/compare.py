"""`searoom compare`."""

from argparse import Namespace

from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text.ferry_tables import ferry_case_tables
from maritime_gui.text.methods import METHOD_NOTE, method_tables, methods_sentence
from maritime_gui.text.result_sentences import detail_sentences, headline_sentence
from maritime_gui.text.tables import case_tables, notes_of
from simcore.analysis.methods import under_both_methods
from simcore.errors import InputError
from simcore.study.settings import BASE
from simcore.study.study import open_study
from simcore.workflow.many_cases import results_of
from simcore.workflow.running import other_study_result
from simcore.workflow.workflow import Workflow


def _compare_methods(workflow: Workflow, arguments: Namespace) -> int:
    if arguments.other:
        raise InputError("--both-methods does not go with --with. Compare one thing at a time.")
    with progress_bar() as progress:
        results = under_both_methods(workflow, workflow.study.cases_named(arguments.case), progress)
    if arguments.json:
        print_json({"method": workflow.study.settings.method, "cases": [result.summary() for result in results]})
        return 0
    print_fault(workflow.chart_check().fault)
    print_lines(methods_sentence(results), "")
    for table in method_tables(results):
        print_table(table)
    print_notes([METHOD_NOTE])
    return 0


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    if arguments.both_methods:
        return _compare_methods(workflow, arguments)
    other = open_study(arguments.other) if arguments.other else None
    with progress_bar() as progress:
        cases = workflow.study.cases_named(arguments.case or ([BASE] if other else None))
        results = results_of(workflow, cases, progress)
        if other:
            results.append(other_study_result(workflow, other, progress))
    if arguments.json:
        print_json({"method": workflow.study.settings.method, "cases": [result.summary() for result in results]})
        return 0
    print_fault(fault := workflow.chart_check().fault)
    if not results[0].is_ferry_study:
        print_lines(f"{workflow.study.name}, {results[0].method} method", "")
    for result in results[1:]:
        told = headline_sentence(result, results[0]), detail_sentences(result, results[0])
        print_lines(" ".join(told).strip(), "")
    for table in ferry_case_tables(results, 0) if results[0].is_ferry_study else case_tables(results, "m³", 0):
        print_table(table)
    print_notes(notes_of(results), told=fault)
    return 0
