"""Portfolios, their shares and the offsetting of growth, as tables and sentences."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from maritime_gui.text.formatting import change, figure, percent
from maritime_gui.text.tables import Table
from simcore.analysis.offsetting import Offsetting
from simcore.analysis.portfolios import Portfolios, Price, Risk

SHARES_NOTE = (
    "A Shapley share is what a measure adds, on average over every order in which the measures could be adopted. "
    "The shares add up to the whole reduction."
)
PAIRS_NOTE = (
    "Two measures overlap if together they do less than the sum of what each does, "
    "and reinforce each other if they do more."
)
# Of the risk with no measure: less is lost in rounding.
_NOTHING = 1e-10
_LEAST_PAIR_SHARE, _MOST_PAIRS, _MOST_SETS = 0.001, 12, 12
_LONGEST_LIST = 48


def risk_name(found: Portfolios, risk: Risk) -> str:
    return "oil outflow" if risk == "outflow" else "accidents" if found.counts_oil else "collisions"


def risk_title(found: Portfolios, risk: Risk) -> str:
    return "Oil outflow, m³ a year" if risk == "outflow" else f"{risk_name(found, risk).capitalize()} a year"


def price_title(found: Portfolios, price: Price) -> str:
    cost = f"Cost, {found.costs.currency} a year" if found.costs.currency else "Cost a year"
    return {"cost": cost, "measures": "Number of measures", "delay": "Delay, hours a year"}[price]


def portfolio_name(found: Portfolios, portfolio: int) -> str:
    return " + ".join(found.names(portfolio)) or "None of them"


def _short_name(found: Portfolios, portfolio: int, above: int = 0) -> str:
    """A long list is told by what it lacks, or by how it differs from the row above, if that is shorter."""
    in_full, lacking = portfolio_name(found, portfolio), found.names(~portfolio)
    names = [in_full, f"All but {' and '.join(lacking)}" if lacking else "All of them"]
    if above and portfolio & ~above:
        dropped = "".join(f", without {name}" for name in found.names(above & ~portfolio))
        names.append(f"The above + {portfolio_name(found, portfolio & ~above)}{dropped}")
        if not dropped:
            del names[1]
    return in_full if len(in_full) <= _LONGEST_LIST else min(names, key=len)


def _rounded(value: float, base: float) -> float:
    """A portfolio's sums are in single precision, so the base's own measures give it only to within rounding."""
    return base if abs(value - base) <= 1e-6 * base else value


def portfolio_sentence(found: Portfolios, portfolio: int, risk: Risk) -> str:
    total, cost = found.risk(risk), found.price("cost")[portfolio]
    facts = [f"{risk_name(found, risk)} {figure(total[portfolio])}{' m³' * (risk == 'outflow')} a year"]
    facts[0] += f" ({change(_rounded(total[portfolio], found.base[risk]), found.base[risk])} against the base)"
    if found.costs.per_year and not math.isnan(cost):
        facts.append(f"cost {figure(cost)} {found.costs.currency}".strip() + " a year")
    if delay_h := found.delay_h_per_year[portfolio]:
        facts.append(f"delay {figure(delay_h)} hours a year")
    if lost := found.not_completed[portfolio]:
        facts.append(f"{lost:,} transits not completed")
    return f"{portfolio_name(found, portfolio)}: {', '.join(facts)}."


def portfolios_headline(found: Portfolios, risk: Risk) -> str:
    total, name = found.risk(risk), risk_name(found, risk)
    if not found.measures:
        return "There is no measure to combine. Choose some, or add some to the study."
    if not total[0]:
        return f"Even with none of these measures, no {name} can be counted."
    frontier = found.frontier("measures", risk)
    if len(frontier) == 1:
        return f"No portfolio of these measures cuts the {name} and lets the traffic through."
    best, base = frontier[-1], found.base[risk]
    text = f"The best of {found.is_possible.sum():,} portfolios"
    if _rounded(total[best], base) < base:
        return f"{text} cuts the {name} by {percent(base - total[best], base)} against the base."
    if _rounded(total[best], base) == base:
        return f"{text} does just as well as the base."
    return f"{text} leaves the {name} {percent(total[best] - base, base)} above the base."


def _portfolio_table(title: str, found: Portfolios, chosen: Sequence[int], risk: Risk, against: float) -> Table:
    rows, total = list(chosen), found.risk(risk)
    columns = {
        risk_title(found, risk): (total[rows], [figure(value) for value in total[rows]]),
        "Against, the base": (np.full(len(rows), np.nan), [change(_rounded(v, against), against) for v in total[rows]]),
    }
    if any(name in found.costs.per_year for name in found.measures):
        cost = found.price("cost")[rows]
        columns[price_title(found, "cost")] = cost, ["not given" if math.isnan(c) else figure(c) for c in cost]
    delay_h, lost = found.delay_h_per_year[rows], found.not_completed[rows]
    columns[price_title(found, "delay")] = delay_h, [figure(hours) for hours in delay_h]
    columns["Transits, not completed"] = lost, [f"{count:,}" for count in lost]
    return Table(
        title,
        [
            heading.replace("Transits, ", "Transits\n").replace("Against, ", "Against\n").replace(", ", ",\n", 1)
            for heading in columns
        ],
        [_short_name(found, portfolio, above) for above, portfolio in pairwise([0, *rows])],
        [list(row) for row in zip(*(cells for _, cells in columns.values()), strict=True)],
        np.column_stack([values for values, _ in columns.values()]),
    )


def frontier_table(found: Portfolios, price: Price, risk: Risk) -> Table:
    """Its rows are `found.frontier(price, risk)`."""
    by = {"cost": "cost", "measures": "number of measures", "delay": "delay"}[price]
    title = f"The efficient portfolios, by {by}"
    return _portfolio_table(title, found, found.frontier(price, risk), risk, found.base[risk])


def shares_table(found: Portfolios, risk: Risk) -> Table:
    shares, least = found.shares(risk), _NOTHING * found.risk(risk)[0]

    def amount(value: float) -> str:
        return figure(value) if abs(value) > least else "no effect"

    rows, cells, values = [], [], []
    for own in np.argsort(-shares.shapley, kind="stable"):
        shapley, alone, last = shares.shapley[own], shares.alone[own], shares.last[own]
        has_share = abs(shapley) > least and shares.reduction > least
        share = percent(abs(shapley), shares.reduction) if has_share else "–"
        share = f"−{share}" if shapley < 0 and share[0].isdigit() else share
        rows.append(found.measures[shares.measures[own]])
        cells.append([amount(shapley), share, amount(alone), amount(last)])
        values.append([shapley, 100 * shapley / shares.reduction if has_share else np.nan, alone, last])
    rows.append("All together")
    cells.append([amount(shares.reduction), "100%" if shares.reduction > least else "–", "", ""])
    values.append([shares.reduction, 100 if shares.reduction > least else np.nan, np.nan, np.nan])
    stopping = [name for index, name in enumerate(found.measures) if index not in shares.measures]
    for name, why in (dict.fromkeys(stopping, "stops transits") | found.left_out).items():
        rows.append(name)
        cells.append([why, "–", "–", "–"])
        values.append([np.nan] * 4)
    title = f"Each measure's part in what all of them save: {risk_title(found, risk).lower()}"
    columns = ["Shapley value", "Share", "Alone", "Added last"]
    return Table(title, columns, rows, cells, np.array(values), [len(shares.measures)])


def pairs_table(found: Portfolios, risk: Risk) -> Table:
    """The pairs that cannot be combined, then those that matter most."""
    shares = found.shares(risk)
    least = max(_LEAST_PAIR_SHARE * abs(shares.reduction), _NOTHING * found.risk(risk)[0])
    rows = [f"{found.measures[i]} and {found.measures[j]}" for i, j in found.alternatives]
    cells, values = [["cannot be combined", "–"] for _ in rows], [math.nan] * len(rows)
    pairs = sorted(combinations(range(len(shares.measures)), 2), key=lambda pair: -abs(shares.pairs[pair]))
    for pair in pairs[:_MOST_PAIRS]:
        (i, j), beyond = (shares.measures[own] for own in pair), shares.pairs[pair]
        if abs(beyond) > least and (i, j) not in found.alternatives:
            rows.append(f"{found.measures[i]} and {found.measures[j]}")
            cells.append(["reinforce", f"+{figure(beyond)}"] if beyond > 0 else ["overlap", figure(beyond)])
            values.append(beyond)
    if not rows:
        rows, cells, values = ["No pair"], [["overlaps or reinforces", "–"]], [math.nan]
    columns = ["The two", f"Reduction beyond their sum,\n{risk_title(found, risk).lower()}"]
    numbers = np.column_stack([np.full(len(rows), np.nan), values])
    return Table("The pairs that overlap or reinforce most", columns, rows, cells, numbers)


def portfolio_notes(found: Portfolios) -> list[str]:
    notes = [f"Every portfolio also holds: {', '.join(found.kept)}."] if found.kept else []
    notes += [f"'{name}' is not among the measures combined: it is {why}." for name, why in found.left_out.items()]
    notes += [
        f"'{found.measures[i]}' and '{found.measures[j]}' are versions of one measure, so no portfolio holds both."
        for i, j in found.alternatives
    ]
    notes += [
        f"'{found.measures[i]}' and '{found.measures[j]}' cut the same rate. Together, each cuts what the other leaves."
        for i, j in found.compounding
    ]
    if stopping := int((found.stops_transits & found.is_possible).sum()):
        notes.append(
            f"In {stopping:,} of the portfolios a rule stops transits (up to {found.not_completed.max():,}). Their "
            "risk is missing, not removed, so those portfolios are never ranked, and the rule has no share."
        )
    if found.measures and len(found.unpriced) == len(found.measures):
        notes.append("No costs were entered, so portfolios are ranked by their number of measures and by delay.")
    elif found.unpriced:
        notes.append(f"No cost was entered for {', '.join(found.unpriced)}; a portfolio with any of them has no cost.")
    if found.costs.per_year and found.costs.delay_per_hour is None and found.delay_h_per_year.any():
        notes.append("No cost was entered for delay, so the costs leave it out.")
    return notes + [note for note in found.fullest.notes if not (stopping and "not completed" in note)]


def offsetting_headline(offset: Offsetting, risk: Risk) -> str:
    found, base = offset.portfolios, offset.base(risk)
    total, name, sets = found.risk(risk), risk_name(found, risk), offset.smallest_sets(risk)
    if offset.stops_transits:
        return (
            f"In {offset.title}, {found.not_completed[0]:,} transits are not completed. Their risk is missing, "
            "so the case cannot be set against the base. Ease the rule that stops them."
        )
    text = f"{offset.title} against the base: {name} {change(total[0], base)}. "
    if sets == [0]:
        return text + "There is nothing to offset in the total."
    if sets:
        count = len(found.names(sets[0]))
        return (
            text + f"It takes {count} more measure{'s' * (count > 1)} to offset that: {portfolio_name(found, sets[0])}."
        )
    if not found.measures:
        return text + "There is no further measure to try: add some to the study."
    nearest = offset.nearest(risk)
    return text + f"No set of these measures offsets that; the best leaves {change(total[nearest], base)}."


def offsetting_rows(offset: Offsetting, risk: Risk) -> list[int]:
    """The smallest sets, or failing them the best."""
    return offset.smallest_sets(risk)[:_MOST_SETS] or [offset.nearest(risk)]


def offsetting_table(offset: Offsetting, risk: Risk) -> Table:
    rows, sets = offsetting_rows(offset, risk), len(offset.smallest_sets(risk))
    title = (
        "The smallest sets of measures that bring the risk back to the base"
        if sets
        else "No set is enough: this comes nearest"
    )
    title += f" (the first {_MOST_SETS} of {sets})" if sets > _MOST_SETS else ""
    table = _portfolio_table(title, offset.portfolios, rows, risk, offset.base(risk))
    worse = [len(offset.worse_zones(portfolio, risk)) for portfolio in rows]
    columns = [*table.columns, "Zones\nworse off"]
    cells = [[*row, str(count)] for row, count in zip(table.cells, worse, strict=True)]
    return Table(title, columns, table.rows, cells, np.column_stack([np.asarray(table.values), worse]))


def worse_zones_table(offset: Offsetting, portfolio: int, risk: Risk) -> Table:
    found, zones = offset.portfolios, offset.worse_zones(portfolio, risk)
    names = [found.fullest.replay.geography.zone_names[zone] for zone in zones]
    base, grown, offset_by = (
        each[zones] for each in (offset.base_by_zone[risk], found.by_zone[risk][0], found.by_zone[risk][portfolio])
    )
    cells = [[figure(b), figure(g), figure(o), change(o, b)] for b, g, o in zip(base, grown, offset_by, strict=True)]
    values = np.column_stack([base, grown, offset_by, np.full(len(zones), np.nan)])
    held = _short_name(found, portfolio) if portfolio else "no further measure"
    title = f"Zones that stay worse off with {held}: {risk_title(found, risk).lower()}"
    columns = ["The base", offset.title, "With these\nmeasures", "Against\nthe base"]
    return Table(title, columns, names, cells, values) if zones else Table(title, columns, ["None"], [["–"] * 4])


def worse_zones_sentence(offset: Offsetting, portfolio: int, risk: Risk) -> str:
    found = offset.portfolios
    names, own = found.fullest.replay.geography.zone_names, found.by_zone[risk][portfolio]
    zones = [
        f"{names[z]} ({change(own[z], offset.base_by_zone[risk][z])})" for z in offset.worse_zones(portfolio, risk)
    ]
    held = portfolio_name(found, portfolio) if portfolio else "no further measure"
    return f"With {held}, " + (f"worse off than in the base: {', '.join(zones)}." if zones else "no zone is worse off.")
