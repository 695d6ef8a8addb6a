"""Vessels that keep company on purpose: an escort, an assist tug, a pilot boat, a tug and its barge."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, ranges
from simcore.compiled import kernel
from simcore.parameters import Settings, parameter
from simcore.threads import shared_map
from simcore.traffic.transits import Tracks, Traffic, position_at, position_on_leg
from simcore.traffic.vessels import type_mask

# No two ships close faster.
_CLOSING_NMI_A_MINUTE = 1.0
_GLANCES_AT_ONCE, _PAIRS_AT_ONCE = 96, 20_000
_THERE = np.dtype([("x", "f8"), ("y", "f8"), ("place", "i8")])


class PartnerSettings(Settings):
    distance_nmi: float = parameter(
        0.5, "Partners' distance", "assumed", "How close a partner stays.", unit="nmi", span=(0.25, 1), ge=0.01, le=3
    )
    relative_speed_kn: float = parameter(
        1.0, "Partners' relative speed", "assumed", "A faster one is passing.", unit="kn", ge=0.1, le=5
    )
    tug_minutes: int = parameter(
        15,
        "Time in company: tugs",
        "assumed",
        "The least that makes a partner.",
        unit="min",
        span=(8, 30),
        ge=1,
        le=120,
    )
    pilot_minutes: int = parameter(
        3, "Time in company: pilot boats", "assumed", "The same for a pilot boat.", unit="min", ge=1, le=120
    )


def with_partners(traffic: Traffic, settings: PartnerSettings, threads: int | None = 1) -> Traffic:
    """Two transits that keep company at any time are partners throughout, joining and parting too."""
    transits, pairs = traffic.transits, []
    is_observed = ~transits["anchored"] & ~transits["modelled"]
    for types, minutes in ((("tug",), settings.tug_minutes), (("pilot_boat",), settings.pilot_minutes)):
        attends = type_mask(types)[transits["type"]] & is_observed
        # Any stay in company spans one of the glances, and is within half a minute's sailing of the distance then.
        reach_nmi = settings.distance_nmi + _CLOSING_NMI_A_MINUTE / 2
        near = _near_at_a_glance(traffic, attends, minutes, reach_nmi, threads)
        parts = np.array_split(near, 1 + len(near) // _PAIRS_AT_ONCE)
        pairs += shared_map(partial(_keeping_company, traffic.tracks, settings, minutes), parts, threads)
    return replace(traffic, partners=np.unique(np.sort(np.concatenate(pairs), axis=1), axis=0))


def _keeping_company(tracks: Tracks, settings: PartnerSettings, minutes: int, pairs: Indices) -> Indices:
    together, slip_nmi = np.zeros(len(pairs), bool), max(settings.relative_speed_kn * minutes / 60, 0.1)
    _in_company(tracks, pairs, settings.distance_nmi, slip_nmi, minutes, together)
    return pairs[together]


def _near_at_a_glance(
    traffic: Traffic, attends: Mask, every_minutes: int, reach_nmi: float, threads: int | None
) -> Indices:
    """Rows of an attendant and another transit that are within reach at some multiple of `every_minutes`."""

    def keys_at(some: Indices) -> Indices:
        minutes = some * float(every_minutes)
        present = traffic.present(minutes[0], minutes[-1])
        present = present[np.argsort(~attends[present], kind="stable")]
        is_near, there = np.zeros((attends[present].sum(), len(present)), bool), np.empty(len(present), _THERE)
        legs, spans = traffic.tracks.first[present], (traffic.start[present], traffic.end[present])
        _mark_near(traffic.tracks, legs, *spans, minutes, reach_nmi, there, is_near)
        attendant, other = np.nonzero(is_near)
        return np.asarray(present[attendant] * len(traffic) + present[other])

    first, end = (np.ceil(ends[attends] / every_minutes).astype(np.int64) for ends in (traffic.start, traffic.end))
    glances = np.unique(ranges(first, end - first))
    batches = np.split(glances, np.flatnonzero(np.diff(glances // _GLANCES_AT_ONCE)) + 1) if len(glances) else []
    keys = np.concatenate([np.empty(0, np.int64), *shared_map(keys_at, batches, threads)])
    return np.column_stack(np.divmod(np.unique(keys), max(len(traffic), 1)))


@kernel
def _mark_near(
    tracks: Tracks,
    legs: Indices,
    start: Floats,
    end: Floats,
    minutes: Floats,
    reach_nmi: float,
    there: Records,
    is_near: Mask,
) -> None:
    """`legs` has the first point of some transits, and is moved on as they sail.

    `is_near` has a column for each of them, and a row for each attendant, which come first among them.
    """
    for minute in minutes:
        count = 0
        for place in range(len(legs)):
            if start[place] <= minute < end[place]:
                while tracks.minute[legs[place] + 1] <= minute:
                    legs[place] += 1
                there[count]["x"], there[count]["y"] = position_on_leg(tracks, legs[place], minute)
                there[count]["place"], count = place, count + 1
        for a in there[:count]:
            if a["place"] >= len(is_near):
                break
            for b in there[:count]:
                if (a["x"] - b["x"]) ** 2 + (a["y"] - b["y"]) ** 2 <= reach_nmi**2 and a["place"] != b["place"]:
                    is_near[a["place"], b["place"]] = True


@kernel
def _offset(tracks: Tracks, a: int, b: int, minute: float) -> tuple[float, float]:
    ax, ay = position_at(tracks, a, minute)
    bx, by = position_at(tracks, b, minute)
    return bx - ax, by - ay


@kernel
def _in_company(tracks: Tracks, pairs: Indices, near_nmi: float, slip_nmi: float, minutes: int, together: Mask) -> None:
    for i in range(len(pairs)):
        a, b = pairs[i, 0], pairs[i, 1]
        minute = max(tracks.minute[tracks.first[a]], tracks.minute[tracks.first[b]])
        end = min(tracks.minute[tracks.first[a + 1] - 1], tracks.minute[tracks.first[b + 1] - 1])
        near_for = 0
        while minute <= end and not together[i]:
            dx, dy = _offset(tracks, a, b, minute)
            apart_nmi = math.hypot(dx, dy)
            near_for = near_for + 1 if apart_nmi <= near_nmi else 0
            if near_for > minutes:
                earlier_dx, earlier_dy = _offset(tracks, a, b, minute - minutes)
                together[i] = math.hypot(dx - earlier_dx, dy - earlier_dy) <= slip_nmi
            minute += max(1, math.floor((apart_nmi - near_nmi) / _CLOSING_NMI_A_MINUTE))
