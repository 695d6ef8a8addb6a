"""From findings to slides, each with its finding as its title."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from maritime_gui.chart.risk_map import headline_label
from maritime_gui.export.chart_body import credits_of
from maritime_gui.export.figure import Figure
from maritime_gui.export.page_contents import period_text
from maritime_gui.export.report.checks import hindcast_chart
from maritime_gui.export.report.figures import chart_figure
from maritime_gui.export.report.inputs_and_method import LIMITS
from maritime_gui.export.report.places import change_chart, worst_part
from maritime_gui.export.report.results import effect_title
from maritime_gui.export.report.summary import case_lines, doubt_text
from maritime_gui.export.report.two_years import TwoYears
from maritime_gui.export.risk_picture import worst_places_chart
from maritime_gui.text import geometric, hindcast, spills, structures, tugs
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.formatting import change, figure, share_text
from maritime_gui.text.measures import describe, plural
from maritime_gui.text.summary import parts_of, parts_table, places_table
from maritime_gui.text.tables import Table
from maritime_gui.text.uncertainty_sentences import change_range_text, range_text
from simcore.analysis.findings import Findings
from simcore.arrays import Floats
from simcore.readers.account import counted
from simcore.risk.breakdown import Quantity, by_zone_and_type
from simcore.traffic.vessels import TYPES
from simcore.workflow.notes import duration_text

MOST_SLIDES = 20
_MOST_CASES, _MOST_BARS, _MOST_ROWS, _MOST_NOTES, _MOST_MAPS = 6, 12, 8, 6, 12


@dataclass(frozen=True)
class Bars:
    """A bar chart that stays editable."""

    axis: str
    rows: list[str]
    series: dict[str, list[float]]
    number_format: str = '0"%"'


@dataclass(frozen=True)
class Slide:
    title: str
    main: Figure | Bars | Table | None = None
    table: Table | None = None
    """Beside the main part."""
    lines: list[str] = field(default_factory=list)


def _shares(axis: str, values: dict[str, float]) -> Bars:
    largest = sorted(values, key=values.__getitem__, reverse=True)[:_MOST_BARS]
    return Bars(axis, largest, {axis: [100 * values[name] / (sum(values.values()) or 1) for name in largest]})


def _by_type(findings: Findings, quantity: Quantity) -> dict[str, float]:
    geography = findings.base.replay.geography
    sums = by_zone_and_type(findings.base, quantity, geography.zone_of_cell, len(geography.zone_names)).sum(axis=0)
    return {plural(kind.key).capitalize(): float(own) for kind, own in zip(TYPES, sums, strict=True) if own}


def _leader(values: dict[str, float], of: str) -> str:
    first = max(values, key=values.__getitem__, default="")
    return (
        f"{first} make {share_text(100 * values[first] / sum(values.values()))} of {of}"
        if first
        else f"There is none of {of}"
    )


def _base_slides(findings: Findings) -> Iterator[Slide]:
    base, risk = findings.base, headline_label(findings.base).lower()
    chart = chart_figure(findings, "", worst_places_chart(findings.base, findings.settings))
    lines = [line for line in (sentences.detail_sentences(base, base), *base.caveats[:3]) if line]
    yield Slide(sentences.level_sentence(base, findings.estimate).rstrip("."), chart, lines=lines)
    traffic = _by_type(findings, Quantity("traffic"))
    length = duration_text(base.replay.period.observed_minutes)
    told = (
        f"The replay follows every vessel, minute by minute, through {length}. Risk is counted for the focus vessels."
    )
    yield Slide(_leader(traffic, "the traffic"), _shares("Share of the time under way", traffic), lines=[told])
    if worst := base.hot_spots[:3]:
        share = share_text(100 * sum(spot.share for spot in worst))
        title = f"{share} of the risk lies at {counted(len(worst), 'place')}, above all {worst[0].name_in_sentence}"
        yield Slide(
            title,
            chart_figure(findings, "", worst_places_chart(findings.base, findings.settings, worst_part(findings))),
            places_table(base),
        )
    else:
        yield Slide("No one place stands out", chart)
    bars = _shares(f"Share of the {risk}", parts_of(base))
    yield Slide(sentences.cause_sentence(base) or "No risk was counted", bars, parts_table(base))
    by_type = _by_type(findings, Quantity("outflow" if findings.has_oil else "accidents"))
    yield Slide(_leader(by_type, f"the {risk}"), _shares(f"Share of the {risk}, by focus vessel", by_type))
    if findings.spills and base.headline:
        title = spills.spill_sentence(findings.spills, "m³").removeprefix(f"{base.title}: ").split(". ")[0]
        yield Slide(title[0].upper() + title[1:], spills.spill_table(findings.spills, "m³"), lines=[spills.SPILL_NOTE])


def _measure_slides(findings: Findings) -> Iterator[Slide]:
    base = findings.base
    if findings.effects and base.headline:
        ranked = sorted(findings.effects, key=lambda effect: effect.headline)
        best, most = ranked[0], max(ranked, key=lambda effect: abs(effect.headline - base.headline))
        lead = best if best.is_added and best.headline < base.headline else most
        shown = sorted(ranked, key=lambda effect: -abs(effect.headline - base.headline))[:_MOST_BARS]
        axis = f"Change in {headline_label(base).lower()} from {sentences.in_sentence(base.title)}"
        bars = Bars(
            axis,
            list(map(effect_title, shown)),
            {axis: [100 * (e.headline / base.headline - 1) for e in shown]},
            '+0.0"%";-0.0"%";0"%"',
        )
        title = f"{effect_title(lead)} does {'most' if lead is most else 'most good'} of any one measure"
        title += f": {change(lead.headline, base.headline)}"
        yield Slide(
            title, bars, lines=[f"{e.measure.name}: {describe(e.measure)}" for e in dict.fromkeys([lead, *shown[:3]])]
        )
    for case, result in list(zip(findings.cases[1:], findings.results[1:], strict=True))[:_MOST_CASES]:
        title, *lines = case_lines(findings, case, result)
        chart = change_chart(findings, result)
        yield Slide(title.rstrip("."), chart_figure(findings, "", chart) if chart else None, lines=lines)


def _check_slides(findings: Findings) -> Iterator[Slide]:
    if struck := next((result for result in findings.results if result.strikes), None):
        title = structures.strikes_sentence(struck).split(". ")[0].rstrip(".")
        yield Slide(
            title, structures.strikes_table(struck, _MOST_ROWS), lines=[f"{struck.title}. {structures.STRIKES_NOTE}"]
        )
    if failures := findings.failures:
        title, *rest = tugs.failures_sentence(failures).split(". ")
        yield Slide(title.rstrip("."), tugs.failures_table(failures), lines=rest)
    if found := findings.hindcast:
        kind, score = max(found.scores.items(), key=lambda scored: scored[1].count)
        title, *rest = hindcast.score_sentence(kind, score).split(". ")
        chart = chart_figure(findings, "", hindcast_chart(findings, kind, score))
        yield Slide(title.rstrip("."), chart, lines=[*rest, *hindcast.hindcast_notes(found)[:2]])
    if (opinion := findings.second_opinion) and (title := geometric.opinion_sentence(opinion)):
        yield Slide(title.rstrip("."), geometric.opinion_tables(opinion)[0], lines=[geometric.GEOMETRIC_NOTE])


def _sureness_slide(findings: Findings) -> Slide:
    base, estimate = findings.base, findings.estimate
    level = sentences.interval_of(estimate, base)
    if not level or not level.p05:
        return Slide("These are single estimates, without intervals", lines=[doubt_text(findings)])
    results = findings.results[: _MOST_ROWS + 1]
    cells = [
        [
            range_text(own) if own and base.has_totals else "–",
            change_range_text(of_change) if of_change and result is not base else "–",
        ]
        for result in results
        for own, of_change in [
            (sentences.interval_of(estimate, result), sentences.interval_of(estimate, result, "", True))
        ]
    ]
    table = Table(
        "90% intervals",
        [base.headline_unit.capitalize() if not findings.has_oil else "Oil, m³ a year", "Change from the base"],
        [r.title for r in results],
        cells,
    )
    title = f"The total is uncertain by a factor of {figure(level.p95 / level.p05, 2)} from end to end"
    return Slide(title, table, lines=[doubt_text(findings)])


def _two_year_slides(findings: Findings) -> Iterator[Slide]:
    assert findings.other
    both = TwoYears(findings, findings.other, _MOST_MAPS)

    def bars(rows: list[str], hours: Floats) -> Bars:
        own = np.argsort(-hours.sum(axis=0), kind="stable")[:_MOST_BARS]
        series = dict(zip(both.names, hours[:, own].tolist(), strict=True))
        return Bars("Hours under way a year", [rows[index] for index in own], series, "#,##0")

    other, types = replace(findings.other, case_title=both.names[1]), list(both.types)
    risk = sentences.headline_sentence(other, replace(findings.base, case_title=both.names[0]))
    lines = [risk, *(note for note in other.notes if note not in findings.base.notes)][:_MOST_NOTES]
    totals = both.by_zone.sum(axis=1)
    yield Slide(both.sentence("Time under way", totals), bars(["All vessels"], totals[:, None]), lines=lines)
    yield Slide(both.largest_change(both.zones, both.by_zone), bars(both.zones, both.by_zone))
    yield Slide(both.largest_change(types, both.by_type), bars(types, both.by_type))
    yield from (Slide(finding, replace(pair, title="")) for finding, pair in both.maps())
    yield next(_base_slides(findings))


def slides_of(findings: Findings) -> list[Slide]:
    """All but the title slide."""
    base = findings.base
    if findings.other:
        body, end = list(_two_year_slides(findings)), []
    else:
        body = [*_base_slides(findings), *_measure_slides(findings), *_check_slides(findings)]
        end = [_sureness_slide(findings)]
    notes = [*base.caveats, *LIMITS, *(note for note in base.notes if note not in base.caveats)][:_MOST_NOTES]
    source = f"The traffic is that of {period_text(base.replay.period)}"
    how = "Searoom replays it, counts the situations in which a failure could become an accident, and weighs each."
    end += [
        Slide("The figures compare places and measures; they forecast no one year", lines=notes),
        Slide(source, lines=[how, *filter(None, [findings.settings.description]), credits_of(findings.settings)]),
    ]
    return [*body[: MOST_SLIDES - 1 - len(end)], *end]
