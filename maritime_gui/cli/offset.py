"""`searoom offset`."""

from argparse import Namespace
from typing import Any

from maritime_gui.cli.measure_json import caveats, portfolio_summaries
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import portfolios as text
from simcore.analysis.offsetting import Offsetting, has_growth, offsetting
from simcore.analysis.portfolios import Risk, chosen_risk
from simcore.errors import InputError
from simcore.study.settings import Case
from simcore.study.study import Study


def _case(study: Study, name: str | None) -> Case:
    growing = [case for case in study.settings.cases if has_growth(study.settings, case)]
    if name is None and len(growing) > 1:
        raise InputError(
            f"Choose a case with --case. These have what-if traffic: {', '.join(c.name for c in growing)}."
        )
    return study.case(name) if name else growing[0] if growing else study.settings.base


def _summary(offset: Offsetting, risk: Risk) -> dict[str, Any]:
    found, summaries = offset.portfolios, portfolio_summaries(offset.portfolios)
    names, base = found.fullest.replay.geography.zone_names, offset.base_by_zone[risk]

    def described(portfolio: int) -> dict[str, Any]:
        own = found.by_zone[risk][portfolio]
        worse = {names[z]: {"base": base[z], "with_measures": own[z]} for z in offset.worse_zones(portfolio, risk)}
        return summaries[portfolio] | {"zones_worse_off": worse}

    return {
        "case": offset.case,
        "risk": risk,
        "base": offset.base(risk),
        "measures": found.measures,
        "left_out": found.left_out,
        "as_it_stands": described(0),
        "smallest_sets": list(map(described, offset.smallest_sets(risk))),
        "least_risk": described(offset.nearest(risk)),
        **caveats(found.fullest, text.portfolio_notes(found)),
    }


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    risk = chosen_risk(workflow.study.settings, arguments.risk)
    with progress_bar() as progress:
        offset = offsetting(workflow, _case(workflow.study, arguments.case), arguments.measure, progress)
    if arguments.json:
        print_json(_summary(offset, risk))
        return 0
    print_lines(text.offsetting_headline(offset, risk), "")
    print_table(text.offsetting_table(offset, risk))
    print_lines(*(text.worse_zones_sentence(offset, each, risk) for each in text.offsetting_rows(offset, risk)), "")
    print_notes(text.portfolio_notes(offset.portfolios))
    return 0
