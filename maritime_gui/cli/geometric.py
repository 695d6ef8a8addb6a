"""`searoom geometric`."""

from argparse import Namespace

from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import geometric as text
from simcore.analysis.second_opinion import second_opinion
from simcore.workflow.notes import no_focus_note, traffic_notes


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    settings, case = workflow.study.settings, workflow.study.case(arguments.case)
    with progress_bar() as progress:
        opinion = second_opinion(workflow, case, progress) if arguments.beside_replay else None
        estimate = opinion.estimate if opinion else workflow.geometric(case, progress)
    fault = workflow.chart_check().fault
    notes = [note for note in (fault, no_focus_note(settings, estimate.traffic)) if note]
    notes += traffic_notes(settings, workflow.period)
    if arguments.json:
        about = {"method": settings.method, "modelled_traffic": estimate.traffic.is_modelled}
        beside = {"beside_replay": opinion.summary()} if opinion else {}
        print_json({**estimate.summary(), **about, **beside, "chart_fault": fault or None, "notes": notes})
        return 0
    print_fault(fault)
    print_lines(f"{settings.title_of(case)}. {text.geometric_sentence(estimate)}", "")
    for table in text.geometric_tables(estimate):
        print_table(table)
    if opinion:
        print_lines(text.opinion_sentence(opinion), "")
        for table in text.opinion_tables(opinion):
            print_table(table)
    print_notes([*notes, text.GEOMETRIC_NOTE], told=fault)
    return 0
