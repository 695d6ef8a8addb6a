"""`searoom spills`."""

import math
from argparse import Namespace
from typing import Any

from maritime_gui.cli.measure_flags import OIL_UNIT_NAMES
from maritime_gui.cli.measure_json import caveats
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import spills as text
from maritime_gui.text.tables import notes_of
from simcore.analysis.spill_sizes import spill_sizes_of_cases
from simcore.errors import InputError
from simcore.risk.spill_sizes import HORIZONS_YEARS, Exceedance, SpillSizes, chance_within


def _readings(curve: Exceedance, over: list[float]) -> dict[str, Any]:
    rates = [float(curve.over(size)) for size in over]
    return {
        "mean_outflow_per_year": curve.integral,
        "per_year": rates,
        "return_period_years": [1 / rate if rate > 1e-300 else None for rate in rates],
        **{f"chance_in_{years}_years": [float(chance_within(r, years)) for r in rates] for years in HORIZONS_YEARS},
    }


def _summary(sizes: SpillSizes, unit: str, over: list[float]) -> dict[str, Any]:
    result, curve = sizes.result, sizes.exceedance(None, unit)
    return {
        "name": result.name,
        **_readings(curve, over),
        "zones": {name: _readings(sizes.exceedance(zone, unit), over) for zone, name in enumerate(sizes.zone_names)},
        "curve": {"sizes": curve.sizes.tolist(), "per_year": curve.per_year.tolist()},
        **caveats(result, result.notes),
    }


def main(arguments: Namespace) -> int:
    if not all(0 <= size < math.inf for size in arguments.over or ()):
        raise InputError("--over takes sizes of 0 or more.")
    workflow = workflow_of(arguments)
    cases = [workflow.study.case(name) for name in dict.fromkeys(arguments.case or workflow.study.case_names)]
    with progress_bar() as progress:
        found = spill_sizes_of_cases(workflow, cases, progress)
    unit = OIL_UNIT_NAMES[arguments.unit]
    over = arguments.over or text.round_sizes(found, unit)
    if arguments.json:
        print_json(
            {
                "method": workflow.study.settings.method,
                "unit": arguments.unit,
                "over": over,
                "cases": [_summary(each, unit, over) for each in found],
            }
        )
        return 0
    for sizes in found:
        print_lines(text.spill_sentence(sizes, unit), "")
        print_table(text.spill_table(sizes, unit, over=over))
        print_table(text.spills_by_zone_table(sizes, unit, over=over))
    if len(found) > 1:
        print_table(text.spills_by_case_table(found, unit, over=over))
    print_notes([text.SPILL_NOTE, *notes_of([each.result for each in found])])
    return 0
