"""`searoom run`."""

from argparse import Namespace

from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text.ferry_tables import route_table
from maritime_gui.text.tables import accident_table, outflow_tables


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    with progress_bar() as progress:
        result = workflow.result(workflow.study.case(arguments.case), progress)
    summary = result.summary()
    if arguments.json:
        print_json(summary)
        return 0
    print_fault(fault := workflow.chart_check().fault)
    print_lines(
        f"{workflow.study.name}, case {result.name}" + ("" if result.is_ferry_study else f", {result.method} method"),
        f"{summary['vessel_minutes']:,} vessel-minutes, {summary['focus_minutes']:,} of them of focus vessels",
        "",
    )
    if summary["focus_minutes"]:
        tables = (
            [route_table(result)] if result.is_ferry_study else [accident_table(result), *outflow_tables(result, "m³")]
        )
        for table in tables:
            print_table(table)
    if summary["transits_delayed"]:
        print_lines(
            f"Traffic rules delayed {summary['transits_delayed']:,} transits by {summary['delay_hours']:,.0f} "
            "hours in all."
        )
    print_notes(result.notes, told=fault)
    return 0
