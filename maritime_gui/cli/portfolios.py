"""`searoom portfolios`."""

from argparse import Namespace
from itertools import combinations
from typing import Any

from maritime_gui.cli.measure_json import caveats, portfolio_summaries
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import portfolios as text
from simcore.analysis.portfolios import Portfolios, Price, Risk, chosen_risk, portfolios


def _summary(found: Portfolios, prices: list[Price], risk: Risk) -> dict[str, Any]:
    shares, summaries = found.shares(risk), portfolio_summaries(found)
    names = [found.measures[index] for index in shares.measures]
    return {
        "risk": risk,
        "measures": found.measures,
        "kept": found.kept,
        "left_out": found.left_out,
        "cannot_be_combined": [[found.measures[index] for index in pair] for pair in found.alternatives],
        "replays": found.replays,
        "currency": found.costs.currency,
        "portfolios": list(summaries.values()),
        "frontiers": {price: [summaries[each] for each in found.frontier(price, risk)] for price in prices},
        "reduction": shares.reduction,
        "shapley": dict(zip(names, shares.shapley.tolist(), strict=True)),
        "pairs": [
            {"measures": [names[i], names[j]], "interaction": float(shares.pairs[i, j])}
            for i, j in combinations(range(len(names)), 2)
            if (shares.measures[i], shares.measures[j]) not in found.alternatives
        ],
        **caveats(found.fullest, text.portfolio_notes(found)),
    }


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    risk = chosen_risk(workflow.study.settings, arguments.risk)
    with progress_bar() as progress:
        found = portfolios(workflow, workflow.study.case(arguments.case), arguments.measure, progress)
    prices: list[Price] = ["cost"] if found.usual_price == "cost" else ["measures", "delay"]
    if arguments.json:
        print_json(_summary(found, prices, risk))
        return 0
    print_lines(text.portfolios_headline(found, risk), "")
    for price in prices:
        print_table(text.frontier_table(found, price, risk))
    print_table(text.shares_table(found, risk))
    print_table(text.pairs_table(found, risk))
    print_notes([text.SHARES_NOTE, text.PAIRS_NOTE, *text.portfolio_notes(found)])
    return 0
