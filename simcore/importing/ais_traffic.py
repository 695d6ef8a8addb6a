"""The new study's observed traffic: AIS read, chained, bridged, split into transits and led by water."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

from simcore.arrays import Floats, Polygons, Records
from simcore.errors import InputError
from simcore.importing.plan import ImportPlan, names_of
from simcore.progress import Progress
from simcore.readers.account import counted
from simcore.readers.ais import projected_fixes, read_ais
from simcore.readers.ais_rows import Reports
from simcore.traffic.bridging import joined, sailed_through, silences_of
from simcore.traffic.cleaning import Chains, CleaningSettings, chains_of, steps_of, suited_to
from simcore.traffic.coverage import LONE, OUTSIDE_THE_PERIOD, is_within_one, observed_stretches, within
from simcore.traffic.detours import Led, by_water
from simcore.traffic.draughts import with_draughts_limited
from simcore.traffic.particulars import Particulars, inferred_ships
from simcore.traffic.splitting import transits_of
from simcore.traffic.track_kernels import STAYED_PUT_NMI
from simcore.traffic.transits import Traffic
from simcore.waterway.depths import Depths
from simcore.waterway.period import Period
from simcore.waterway.router import Router
from simcore.waterway.shore import Coast, touch_land

# From this share of the miles, what is lost bears on the results.
_MUCH_LOST = 0.1


@dataclass(frozen=True, eq=False)
class Heard:
    """AIS, read and chained. Its minutes count from 1970."""

    reports: Reports
    centre: tuple[float, float]
    chains: Chains
    cleaning: CleaningSettings
    """The plan's, suited to how often this file reports."""
    stretches: Floats
    """The first and last minute of each stretch of time that was observed."""

    @property
    def top_speed_kn(self) -> float:
        fixes, legs = self.chains.fixes, np.diff(self.chains.chain) == 0
        minutes, nmi = (steps[:-1][legs] for steps in steps_of(fixes["minute"], fixes["x"], fixes["y"]))
        speed_kn = 60 * nmi / minutes
        return float(np.percentile(speed_kn, 99.5)) if len(speed_kn) else 0.0


@dataclass(frozen=True, eq=False)
class Observed:
    """The traffic that the AIS shows."""

    traffic: Traffic
    docks_xy: Floats
    notes: list[str]
    bridged_share: float = 0.0
    """Of all miles sailed, those in gaps that were bridged."""
    lost_share: float = 0.0
    """Those in the other gaps."""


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
    reports = read_ais(plan.of("ais"), plan.bounds, progress.part(0, 0.85), cleaning=plan.cleaning)
    require_rows(plan, reports, len(reports.fixes))
    progress(0.85, "Cleaning the tracks")
    fixes, centre = projected_fixes(reports.fixes, reports.ships["id"])
    reports.fixes, cleaning = pl.DataFrame(), suited_to(fixes, plan.cleaning)
    chains = chains_of(fixes, cleaning)
    # Each copy of a year's fixes takes half a gigabyte.
    del fixes
    stretches = observed_stretches(chains, cleaning)
    chains = within(chains, stretches)
    chains = _without_hopeless(chains, cleaning)
    reports.dropped.update(chains.dropped)
    require_rows(plan, reports, len(chains.fixes))
    if cleaning != plan.cleaning:
        reports.notes[
            f"The fixes are sparse throughout, so those up to {cleaning.gap_minutes:g} minutes apart were joined."
        ] = None
    if strays := chains.dropped.get(OUTSIDE_THE_PERIOD):
        reports.notes[
            f"The period observed runs from {_time_text(stretches[0, 0])} to {_time_text(stretches[-1, 1])} UTC. "
            f"It leaves out {counted(strays, 'row')} stamped when nearly no other vessel was heard, "
            "as by a wrong clock or in an outage."
        ] = None
    return Heard(reports, centre, chains, cleaning, stretches)


def _time_text(minute: float) -> str:
    return f"{datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=float(minute)):%Y-%m-%d %H:%M}"


def _without_hopeless(chains: Chains, cleaning: CleaningSettings) -> Chains:
    """Without the lone fixes that no bridge could reach, which must not widen the chart."""
    silences = silences_of(chains, cleaning)
    bridges = silences[silences["may_be_bridged"]]
    return chains.without(chains.is_lone() & ~np.isin(chains.chain, np.r_[bridges["earlier"], bridges["later"]]), LONE)


def _bridged(plan: ImportPlan, heard: Heard, router: Router, progress: Progress) -> tuple[Chains, Records, Records]:
    """The chains joined by bridges; the silences that were bridged; and those in which a ship moved unseen."""
    silences = silences_of(heard.chains, heard.cleaning)
    silences = silences[is_within_one(silences, heard.stretches)]
    is_bridged = sailed_through(silences, heard.chains, router, progress)
    chains = joined(heard.chains, silences[is_bridged])
    is_lone = chains.is_lone()
    heard.reports.dropped[LONE] += int(is_lone.sum())
    require_rows(plan, heard.reports, int((~is_lone).sum()))
    has_moved = silences["nmi"] >= STAYED_PUT_NMI
    return chains.without(is_lone, LONE), silences[is_bridged], silences[~is_bridged & has_moved]


def observed_traffic(
    plan: ImportPlan,
    heard: Heard,
    listed: dict[str, Particulars],
    period: Period,
    land: Polygons,
    coast: Coast,
    router: Router,
    depths: Depths | None,
    progress: Progress,
) -> Observed:
    known = {key: Particulars(*own).overridden_by(listed.get(key)) for key, *own in heard.reports.ships.iter_rows()}
    ships, labels, notes = inferred_ships(known)
    chains, bridges, lost = _bridged(plan, heard, router, progress.part(0, 0.4))
    lacks_length = ships["length_m"] != np.array([ship.length_m for ship in known.values()], np.float32)
    cleaned = transits_of(chains, ships, labels, land, heard.cleaning, np.flatnonzero(lacks_length))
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
    bridged_share, lost_share = _shares_of_miles(traffic, bridges, lost)
    traffic, limited = with_draughts_limited(traffic, depths) if depths else (traffic, 0)
    if limited:
        notes.append(
            f"{counted(limited, 'transit')} with no reported draught sailed in less water than their size suggests "
            "that they need, and are given a draught that fits it."
        )
    led = by_water(traffic, coast, router, depths, progress.part(0.5, 1))
    notes = [*heard.reports.notes, *notes, *_gap_notes(len(bridges), bridged_share, lost_share), *_detour_notes(led)]
    if listed:
        notes.append(
            f"{len(set(listed) & set(known)):,} of the {len(listed):,} vessels in the table of particulars are "
            "in the AIS."
        )
    if cleaned.absurd_draughts:
        notes.append(
            f"On {counted(cleaned.absurd_draughts, 'transit')} the reported draught is absurd for the hull, "
            "and one that suits its size is used."
        )
    if not plan.is_ferry_study:
        notes.append(
            "Unless a table of particulars says otherwise, "
            "tank vessels are double hulled and tows carry no oil but their fuel."
        )
        if unknown := int(cleaned.loading_unknown.sum()):
            notes.append(f"{unknown:,} of the tank vessels' transits have no telling draught, and are taken as laden.")
    return Observed(led.traffic, cleaned.docks_xy, notes, bridged_share, lost_share)


def _shares_of_miles(traffic: Traffic, bridges: Records, lost: Records) -> tuple[float, float]:
    """The shares bridged and lost, with every step measured as a straight line."""
    first, _, x, y = traffic.tracks
    sailed_nmi = np.delete(np.hypot(np.diff(x), np.diff(y)), first[1:-1] - 1).sum(dtype=float)
    all_nmi = max(sailed_nmi + lost["nmi"].sum(), 1e-9)
    return float(bridges["nmi"].sum() / all_nmi), float(lost["nmi"].sum() / all_nmi)


def _percent(share: float) -> str:
    return "under 1%" if share < 0.01 else f"{share:.0%}"


def _gap_notes(bridges: int, bridged_share: float, lost_share: float) -> list[str]:
    if not bridges and not lost_share:
        return []
    share = _percent(bridged_share)
    bridged = f"Gaps that a ship plainly sailed through were bridged: {bridges:,}, with {share} of the miles. "
    lost = f"Still lost in gaps, where a ship was next heard elsewhere: {_percent(lost_share)} of the miles."
    warning = " The yearly figures lack that traffic, unless it sailed outside the area." * (lost_share >= _MUCH_LOST)
    return [bridged * bool(bridges) + (lost + warning if lost_share else "No miles are still lost in gaps.")]


def _detour_notes(led: Led) -> list[str]:
    return [
        f"Legs between sparse fixes that crossed {what}: {rounded:,} were led round it, and {kept:,} {why} were kept."
        for what, rounded, kept, why in (
            ("land", led.round_land, led.over_land, "on charted land"),
            ("water too shallow for the ship", led.round_shoals, led.over_shoals, "with no deeper way nearby"),
        )
        if rounded or kept
    ]
