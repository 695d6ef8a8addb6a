"""Vessels that keep company on purpose: an escort, an assist tug, a pilot boat, a tug and its barge."""

import math
from dataclasses import replace

import numpy as np

from simcore.arrays import Array
from simcore.compiled import kernel
from simcore.parameters import Settings, parameter
from simcore.traffic.transits import Tracks, Traffic, position_at
from simcore.traffic.vessels import type_mask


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


def with_partners(traffic: Traffic, settings: PartnerSettings) -> Traffic:
    """Two transits that keep company at any time are partners throughout, joining and parting too."""
    types = traffic.transits["type"]
    is_pilot = type_mask(("pilot_boat",))[types]
    attends = type_mask(("light_tug", "tug_tow", "tug_pushing", "oil_barge", "atb", "itb"))[types] | is_pilot
    pairs = [np.empty((0, 2), np.int64)]
    for attendant in np.flatnonzero(attends & ~traffic.transits["anchored"] & ~traffic.transits["modelled"]).tolist():
        others = np.flatnonzero((traffic.start < traffic.end[attendant]) & (traffic.end > traffic.start[attendant]))
        others = others[others != attendant]
        together = np.zeros(len(others), bool)
        minutes = settings.pilot_minutes if is_pilot[attendant] else settings.tug_minutes
        slip_nmi = max(settings.relative_speed_kn * minutes / 60, 0.1)
        _in_company(traffic.tracks, attendant, others, settings.distance_nmi, slip_nmi, minutes, together)
        pairs.append(np.column_stack([np.full(together.sum(), attendant), others[together]]))
    return replace(traffic, partners=np.unique(np.sort(np.concatenate(pairs), axis=1), axis=0))


@kernel
def _offset(tracks: Tracks, a: int, b: int, minute: float) -> tuple[float, float]:
    ax, ay = position_at(tracks, a, minute)
    bx, by = position_at(tracks, b, minute)
    return bx - ax, by - ay


@kernel
def _in_company(
    tracks: Tracks, a: int, others: Array, near_nmi: float, slip_nmi: float, minutes: int, together: Array
) -> None:
    for i, b in enumerate(others):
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
            # No two ships close faster than a mile a minute.
            minute += max(1, math.floor(apart_nmi - near_nmi))
