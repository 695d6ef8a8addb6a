"""A ferry study's results laid out as tables."""

from collections.abc import Sequence

import numpy as np

from maritime_gui.text.formatting import change, figure, one_in, percent, return_period
from maritime_gui.text.tables import Table
from simcore.risk.ferry_routes import RouteRisk
from simcore.risk.result import Result

ALL_ROUTES = "All routes"
MEASURES = {
    "collisions": "Collisions a year",
    "situations": "Situations a year",
    "mean_probability": "Mean probability of a collision in a situation",
}
SITUATION = "A situation is a minute in which a ferry interacts with another vessel."
_HEADINGS = ["Crossings\na year", "Situations\na year", "Mean probability\na situation", "Collisions\na year", "One in"]


def _table(title: str, risks: dict[str, RouteRisk], last: str, texts: list[str], bold: int) -> Table:
    values = np.array([[r.crossings, r.situations, r.mean_probability, r.collisions] for r in risks.values()])
    cells = [
        [figure(crossings), figure(situations), one_in(chance), figure(rate), return_period(rate), text]
        for (crossings, situations, chance, rate), text in zip(values, texts, strict=True)
    ]
    return Table(
        title, [*_HEADINGS, last], list(risks), cells, np.pad(values, ((0, 0), (0, 2)), constant_values=np.nan), [bold]
    )


def route_table(result: Result) -> Table:
    risks = {**result.routes, ALL_ROUTES: result.all_routes}
    shares = [percent(risk.collisions, result.all_routes.collisions) for risk in risks.values()]
    return _table(f"By route, in {result.title}", risks, "Share of\ncollisions", shares, len(risks) - 1)


def ferry_case_table(results: Sequence[Result], reference: int) -> Table:
    risks, against = {result.title: result.all_routes for result in results}, results[reference]
    changes = [change(risk.collisions, against.all_routes.collisions) for risk in risks.values()]
    return _table(f"By case, against {against.title}", risks, "Change in\ncollisions", changes, reference)


def routes_by_case_table(results: Sequence[Result], measure: str) -> Table:
    """`measure` is one of `MEASURES`. A dash is a route that the case does not have."""
    risks = [{**result.routes, ALL_ROUTES: result.all_routes} for result in results]
    routes = [*dict.fromkeys(name for result in results for name in result.routes), ALL_ROUTES]
    values = np.array([[getattr(own[name], measure) if name in own else np.nan for own in risks] for name in routes])
    cells, names = (
        [list(map(one_in if measure == "mean_probability" else figure, row)) for row in values],
        [result.title for result in results],
    )
    return Table(f"{MEASURES[measure]}, by route", names, routes, cells, values, [len(routes) - 1])


def ferry_case_tables(results: Sequence[Result], reference: int) -> list[Table]:
    return [ferry_case_table(results, reference), *(routes_by_case_table(results, measure) for measure in MEASURES)]
