"""The new study's traffic: AIS cleaned, and timetables sailed."""

from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl
import shapely

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.importing.geography import box_of
from simcore.importing.plan import ImportPlan, names_of
from simcore.progress import Progress
from simcore.readers.ais import Reports, projected_fixes, read_ais
from simcore.traffic.cleaning import Chains, chains_of, transits_of
from simcore.traffic.detours import by_water
from simcore.traffic.particulars import Particulars, inferred_ships
from simcore.traffic.timetable import Timetable, also_in_timetable, listed_earlier, sailed
from simcore.traffic.transits import Traffic, join
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection, centre_of
from simcore.waterway.router import Router
from simcore.waterway.shore import Coast, touch_land


@dataclass(frozen=True, eq=False)
class Heard:
    """AIS, read and chained. Its minutes count from 1970."""

    reports: Reports
    centre: tuple[float, float]
    chains: Chains

    @property
    def top_speed_kn(self) -> float:
        fixes, legs = self.chains.fixes, np.diff(self.chains.chain) == 0
        speed_kn = 60 * np.hypot(np.diff(fixes["x"]), np.diff(fixes["y"]))[legs] / np.diff(fixes["minute"])[legs]
        return float(np.percentile(speed_kn, 99.5))


def require_rows(plan: ImportPlan, reports: Reports, usable: int) -> None:
    if usable:
        return
    reasons = "; ".join(
        f"{reason}: {count:,}" + (f" (first at {reports.examples[reason]})" if reason in reports.examples else "")
        for reason, count in (+reports.dropped).most_common()
    )
    cause = (
        f"none of its {reports.rows_read:,} rows makes a track, which takes two positions of one vessel within "
        f"{plan.cleaning.gap_minutes:g} minutes (for sparser fixes, raise --cleaning gap_minutes=N). Dropped: {reasons}"
    )
    raise InputError(f"{names_of(plan.of('ais'))}: {cause if reasons else 'it has a header, but no rows'}.")


def heard_in(plan: ImportPlan, progress: Progress) -> Heard:
    reports = read_ais(plan.of("ais"), plan.bounds, progress.part(0, 0.85))
    require_rows(plan, reports, len(reports.fixes))
    progress(0.85, "Cleaning the tracks")
    table = reports.fixes
    centre = centre_of(table["lon"].to_numpy(), table["lat"].to_numpy())
    ship = table["id"].cast(pl.String).cast(pl.Enum(reports.ships["id"])).to_physical().to_numpy()
    chains = chains_of(projected_fixes(table, ship, Projection(*centre)), plan.cleaning)
    reports.fixes = pl.DataFrame()
    reports.dropped.update(chains.dropped)
    require_rows(plan, reports, len(chains.fixes))
    return Heard(reports, centre, chains)


def observed_traffic(
    plan: ImportPlan,
    heard: Heard,
    listed: dict[str, Particulars],
    period: Period,
    land: Array,
    coast: Coast,
    router: Router,
) -> tuple[Traffic, Array, list[str]]:
    """The transits, where their docks are, and notes."""
    known = {key: Particulars(*own).overridden_by(listed.get(key)) for key, *own in heard.reports.ships.iter_rows()}
    ships, labels, notes = inferred_ships(known)
    cleaned = transits_of(heard.chains, ships, labels, land, plan.cleaning)
    traffic = cleaned.traffic.shifted(np.full(len(cleaned.traffic), -period.start.timestamp() / 60))
    if traffic.transits["anchored"].all():
        raise InputError(
            f"{names_of(plan.of('ais'))}: no vessel moves {plan.cleaning.shortest_transit_nmi} nmi in it. "
            "Use a longer period or a wider area."
        )
    _, _, x, y = traffic.tracks
    if plan.of("shoreline") and (share := touch_land(coast, x, y, x, y).mean()) > 0.8:
        raise InputError(
            f"{names_of(plan.of('shoreline'))}: {share:.0%} of the tracks lie inside its polygons. "
            "They seem to be the water; give the land."
        )
    traffic, led_round, over_land = by_water(traffic, coast, router)
    if led_round or over_land:
        notes.append(
            f"{led_round:,} legs that cut a corner of land were led round it; "
            f"{over_land:,} that lie on charted land were kept."
        )
    if listed:
        notes.append(
            f"{len(set(listed) & set(known)):,} of the {len(listed):,} vessels in the table of particulars are "
            "in the AIS."
        )
    if plan.is_ferry_study:
        return traffic, cleaned.docks_xy, [*heard.reports.notes, *notes]
    notes.append(
        "Unless a table of particulars says otherwise, "
        "tank vessels are double hulled and tows carry no oil but their fuel."
    )
    if unknown := int(cleaned.loading_unknown.sum()):
        notes.append(f"{unknown:,} of the tank vessels' transits have no telling draught, and are taken as laden.")
    return traffic, cleaned.docks_xy, [*heard.reports.notes, *notes]


def _shift_days(plan: ImportPlan, timetable: Timetable, period: Period) -> int:
    """0 if the timetable covers the period; otherwise whole weeks, to the nearest season that it has."""
    (first, last), begin, end = timetable.span, period.local(0).date(), period.local(period.minutes - 1).date()
    if first <= begin and end <= last:
        return 0
    fitting = [n for n in range((first - begin).days, (last - end).days + 1) if n % 7 == 0]
    if plan.shift_timetable and fitting:
        return min(fitting, key=lambda n: abs((n + 182.6) % 365.25 - 182.6))
    cure = (
        "Give a longer one."
        if plan.shift_timetable
        else "Give the timetable of those dates, or replay this one with --shift-gtfs."
    )
    raise InputError(
        f"{timetable.source}: it runs from {first} to {last}, and does not cover the study's {begin} to {end}. {cure}"
    )


def with_timetables(
    plan: ImportPlan,
    observed: Traffic,
    timetables: list[Timetable],
    listed: dict[str, Particulars],
    period: Period,
    projection: Projection,
    router: Router,
    progress: Progress,
) -> tuple[Traffic, list[str]]:
    parts, notes = [], []
    for timetable in timetables:
        shift = _shift_days(plan, timetable, period)
        ferries, left_out = sailed(timetable, period, shift, projection, router, listed, progress)
        if not len(ferries):
            raise InputError(
                f"{timetable.source}: no ferry in it sails during the study, within its area. {' '.join(left_out[:2])}"
            )
        parts.append(ferries)
        moved = f", by the timetable from {period.local(0).date() + timedelta(shift)}" if shift else ""
        notes += [
            f"{len(ferries):,} ferry crossings are modelled from {Path(timetable.source).name}{moved}.",
            *timetable.notes,
            *left_out,
        ]
    if not parts:
        return observed, []
    ferries = join(parts)
    if (
        len(parts) > 1
        and (twice := listed_earlier(ferries, np.repeat(np.arange(len(parts)), list(map(len, parts))))).any()
    ):
        ferries = ferries.take(np.flatnonzero(~twice))
        notes.append(f"{twice.sum():,} crossings are in two of the timetables, and count once.")
    notes.append("Timetabled ferries keep a steady speed. Unless listed, they are 100 m long, or 35 m from 21 kn.")
    if len(observed) and (twice := also_in_timetable(observed, ferries)).any():
        observed = observed.take(np.flatnonzero(~twice))
        notes.append(
            f"{twice.sum():,} transits and stays in the AIS are those of timetabled ferries, "
            "and were left out so as not to count twice."
        )
    return join([observed, ferries]), notes


def within_bounds(timetable: Timetable, plan: ImportPlan) -> Timetable:
    if plan.bounds is None:
        return timetable
    box = box_of(plan.bounds)
    stops = {key: stop for key, stop in timetable.stops.items() if box.contains(shapely.Point(stop[1:]))}
    if len(stops) < 2:
        raise InputError(f"{timetable.source}: no crossing of it lies within the bounds.")
    sailings = {key: [s for s in own if set(s.crossing[:2]) <= set(stops)] for key, own in timetable.sailings.items()}
    return replace(timetable, stops=stops, sailings=sailings)
