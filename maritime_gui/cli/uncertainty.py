"""`searoom uncertainty`."""

from argparse import Namespace

from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text.uncertainty_sentences import advice, basis_text, conclusion
from maritime_gui.text.uncertainty_tables import estimate_tables, interval_table
from simcore.analysis.uncertainty.running import uncertainty


def main(arguments: Namespace) -> int:
    options = {
        name: getattr(arguments, name)
        for name in ("draws", "replications", "scheduler", "days", "seed", "threads", "method")
    }
    with progress_bar() as progress:
        estimate = uncertainty(
            arguments.study, arguments.case, cache=not arguments.no_cache, progress=progress, **options
        )
    in_view = estimate.names[1] if len(estimate.names) == 2 else None
    if arguments.json:
        print_json({**estimate.summary(), "conclusion": conclusion(estimate, in_view)})
        return 0
    print_lines(conclusion(estimate, in_view), basis_text(estimate), "")
    headline, *rest = estimate_tables(estimate)
    others = [interval_table(estimate, quantity) for quantity in estimate.quantities if quantity != estimate.headline]
    for table in (headline, *others, *rest):
        print_table(table)
    print_lines(advice(estimate))
    print_notes(estimate.notes)
    return 0
