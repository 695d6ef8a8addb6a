"""What `searoom run` prints of a result. It is kept on disk, so that the same command again need compute nothing."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import maritime_gui.text
from maritime_gui.cli.terminal import print_fault, print_lines, print_notes, print_table
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.ferry_tables import route_table
from maritime_gui.text.formatting import figure
from maritime_gui.text.structures import strikes_table
from maritime_gui.text.summary import places_table
from maritime_gui.text.tables import Table, accident_table, outflow_tables
from simcore.risk.result import Result
from simcore.study.settings import Case
from simcore.workflow.cache import key_of, load_arrays, store_arrays
from simcore.workflow.workflow import Workflow

_MOST_STRUCTURES = 20


@dataclass(frozen=True)
class Printout:
    summary: dict[str, Any]
    opening: list[str]
    tables: list[Table]
    closing: list[str]

    def print(self) -> None:
        print_fault(fault := self.summary["chart_fault"])
        print_lines(*self.opening)
        for table in self.tables:
            print_table(table)
        for line in self.closing:
            print_lines(line)
        print_notes(self.summary["notes"], told=fault)


def printout_of(study: str, result: Result) -> Printout:
    summary = result.summary()
    opening = [
        f"{study}, case {result.name}" + ("" if result.is_ferry_study else f", {result.method} method"),
        f"{summary['vessel_minutes']:,} vessel-minutes, {summary['focus_minutes']:,} of them of focus vessels",
        "",
        f"{sentences.level_sentence(result)} {sentences.detail_sentences(result, result)}",
        "",
    ]
    tables, closing = [places_table(result)] if result.hot_spots else [], []
    if summary["focus_minutes"]:
        tables += (
            [route_table(result)]
            if result.is_ferry_study
            else [accident_table(result), outflow_tables(result, "m³")[0]]
        )
    if result.strikes:
        tables.append(strikes_table(result, _MOST_STRUCTURES))
    if summary["transits_delayed"]:
        delayed, hours = result.transits_delayed_per_year, figure(result.delay_h_per_year)
        closing.append(f"Traffic rules delay {delayed:,.0f} transits a year by {hours} hours in all.")
    if miles := summary["added_nmi"] / result.replay.period.years:
        closing.append(f"Moved lanes add {figure(miles)} nmi a year.")
    return Printout(summary, opening, [replace(table, values=None) for table in tables], closing)


def stored_printout(workflow: Workflow, case: Case, compute: Callable[[], Result]) -> Printout:
    if not workflow.use_disk:
        return printout_of(workflow.study.name, compute())
    sources = [Path(__file__), *sorted(Path(maritime_gui.text.__file__).parent.glob("*.py"))]
    key = key_of(workflow.whole_key(case), [path.read_bytes() for path in sources if path.is_file()])
    if arrays := load_arrays("printouts", key):
        kept = json.loads(arrays["json"].item())
        return Printout(**kept | {"tables": [Table(**table) for table in kept["tables"]]})
    printout = printout_of(workflow.study.name, compute())
    store_arrays("printouts", key, {"json": json.dumps(asdict(printout))})
    return printout
