"""`searoom run`."""

from argparse import Namespace
from pathlib import Path

from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_fault, print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.ferry_tables import route_table
from maritime_gui.text.formatting import figure
from maritime_gui.text.structures import strikes_table
from maritime_gui.text.summary import places_table
from maritime_gui.text.tables import accident_table, outflow_tables
from simcore.analysis.gis import MAP_SUFFIXES, write_map
from simcore.risk.result import Result
from simcore.saving import require_writable

_MOST_STRUCTURES = 20


def print_result(study: str, result: Result) -> None:
    summary = result.summary()
    print_fault(result.chart_fault)
    print_lines(
        f"{study}, case {result.name}" + ("" if result.is_ferry_study else f", {result.method} method"),
        f"{summary['vessel_minutes']:,} vessel-minutes, {summary['focus_minutes']:,} of them of focus vessels",
        "",
        f"{sentences.level_sentence(result)} {sentences.detail_sentences(result, result)}",
        "",
    )
    tables = [places_table(result)] if result.hot_spots else []
    if summary["focus_minutes"]:
        tables += (
            [route_table(result)]
            if result.is_ferry_study
            else [accident_table(result), outflow_tables(result, "m³")[0]]
        )
    for table in [*tables, strikes_table(result, _MOST_STRUCTURES)] if result.strikes else tables:
        print_table(table)
    if summary["transits_delayed"]:
        delayed, hours = result.transits_delayed_per_year, figure(result.delay_h_per_year)
        print_lines(f"Traffic rules delay {delayed:,.0f} transits a year by {hours} hours in all.")
    if miles := summary["added_nmi"] / result.replay.period.years:
        print_lines(f"Moved lanes add {figure(miles)} nmi a year.")
    print_notes(result.notes, told=result.chart_fault)


def main(arguments: Namespace) -> int:
    if arguments.grid:
        require_writable(Path(arguments.grid), MAP_SUFFIXES)
    workflow = workflow_of(arguments)
    with progress_bar() as progress:
        result = workflow.result(workflow.study.case(arguments.case), progress)
    if arguments.grid:
        about = " ".join([f"{workflow.study.name}: {result.title}.", *workflow.study.settings.credits])
        write_map(result, Path(arguments.grid), about)
    if arguments.json:
        print_json(result.summary())
    else:
        print_result(workflow.study.name, result)
    return 0
