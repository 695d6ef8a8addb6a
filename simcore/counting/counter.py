"""Counting any stretch of time. The animation and the batch run both come through here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats, Indices, Mask, Records, join_records, take_records
from simcore.counting.courses import MOST_RAYS, fan_landfalls, fan_of, ray_offsets
from simcore.counting.drift import DRIFTER, Sea, follow_drifts
from simcore.counting.encounters import count_tugs_in_company, find_encounters, find_free_tugs
from simcore.counting.hazards import Soundings, hazards_for, no_soundings
from simcore.counting.interactions import find_interactions
from simcore.counting.land_crossings import drop_wrong_shores, land_crossings
from simcore.counting.moments import describe_moments
from simcore.counting.records import ENCOUNTER, MOMENT
from simcore.counting.replay import ExposureKeys, Replayed, count_keys, fill_headings, fill_wakes, replay
from simcore.counting.scenarios import Exposure, Scenarios, join_scenarios
from simcore.counting.settings import CountingSettings, DriftSettings, FerryCounting, rules_of
from simcore.progress import SILENT, Progress
from simcore.threads import shared_stream
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import displacement_t, type_mask
from simcore.waterway.structures import Structure, index_walls
from simcore.waterway.waterway import Waterway

_SNAPSHOTS_PER_TASK = 2880
_REFERENCE_DISPLACEMENT_T = 150_000
# A smaller tug could not hold a ship.
_SHORTEST_TUG_M = 24


class Parts(NamedTuple):
    """Which of the slow parts of a count are made. A moment's conditions always are."""

    meetings: bool = True
    """The encounters, the tugs in company and the exposure."""
    courses: bool = True
    """The paths under power."""
    drifts: bool = True
    central_lines: bool = True
    """Where a fan of courses carries the risk, its central line. That serves only to count and show scenarios."""


_ALL = Parts()


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One instant, with what the chart draws."""

    minute: float
    states: Records
    """The `STATE` of each vessel, in order of transit."""
    headings: Floats
    """A vector along each vessel's bow."""
    scenarios: Scenarios
    """They hold no fan of courses: see `Counter.with_full_fan`."""
    drift_paths: Floats
    """The points of each moment's drift path, padded with NaN."""


class Counter:
    """Replays one traffic in one waterway. If the course is spread, it tries so many `rays` at each moment."""

    def __init__(
        self,
        waterway: Waterway,
        traffic: Traffic,
        is_focus: Mask,
        counting: CountingSettings,
        drift: DriftSettings,
        company_nmi: float = 0.5,
        ferries: FerryCounting | None = None,
        soundings: Soundings | None = None,
        rays: int = MOST_RAYS,
        structures: Sequence[Structure] = (),
    ) -> None:
        self.waterway, self.traffic, self.settings = waterway, traffic, counting
        self.grid = waterway.geography.grid
        transits, soundings = traffic.transits, soundings or no_soundings()
        self.is_focus = is_focus & ~transits["anchored"]
        has_paths = self.is_focus & (ferries is None)
        self.structures, walls = tuple(structures), index_walls(structures, waterway.geography.projection)
        self.hazards = hazards_for(traffic, has_paths, waterway.shore, soundings, walls)
        self._sea = Sea(self.hazards, waterway.currents, waterway.weather)
        self.ferries, self._rules = ferries, rules_of(counting, drift, counts_shore=ferries is None)
        self._fan = fan_of(counting.course_spread_deg, rays) if counting.course_spread_deg and not ferries else None
        self._partner_keys = traffic.partner_keys
        self._is_tug, self._company_nmi = type_mask(("light_tug", "tug_tow"))[transits["type"]], float(company_nmi)
        self._is_free_tug = type_mask(("light_tug",))[transits["type"]] & (transits["length_m"] >= _SHORTEST_TUG_M)
        self._is_free_tug[traffic.partners.ravel()] = self._is_free_tug[transits["anchored"]] = False
        self._focus_and_free_tugs = self.is_focus | self._is_free_tug
        self._crossings = None if soundings.margin_nmi else land_crossings(traffic, has_paths, waterway.shore.coast)
        half_life_h = drift.half_life_minutes / 60 * np.cbrt(displacement_t(transits) / _REFERENCE_DISPLACEMENT_T)
        self._decay_h = half_life_h.astype(float) / math.log(2)
        self._leeway = np.where(transits["laden"], drift.leeway_laden, drift.leeway_ballast)

    def snapshots_before(self, minute: float) -> int:
        return max(0, math.ceil(minute / self.settings.snapshot_minutes - 1e-9))

    def count(self, first: int, end: int, with_fan: bool = True, parts: Parts = _ALL) -> tuple[Scenarios, Indices]:
        """The scenarios of the snapshots from `first` up to `end`, and the `ExposureKeys` of all vessels under way."""
        minutes = np.arange(first, end) * float(self.settings.snapshot_minutes)
        needed = None if parts.meetings else self._focus_and_free_tugs
        replayed = replay(self.traffic, self.is_focus, self.grid, minutes, needed)
        scenarios = self._scenarios(minutes, replayed, 0, parts)[0]
        if self._fan and with_fan and parts.courses:
            offsets = ray_offsets(scenarios.moments, self.traffic, self.settings.snapshot_minutes)
            fan = fan_landfalls(self.hazards, self._fan, self._rules.horizon_h, scenarios.moments, offsets)
            scenarios = replace(scenarios, fan=fan, rays=self._fan.rays)
        return scenarios, replayed.exposure_keys

    def with_full_fan(self, scenarios: Scenarios) -> Scenarios:
        """A few moments with so many rays that the risk of each is right by itself, and not only in the sum."""
        if not self._fan:
            return scenarios
        moments, full = scenarios.moments, self._fan._replace(rays=MOST_RAYS)
        fan = fan_landfalls(self.hazards, full, self._rules.horizon_h, moments, np.full(len(moments), 0.5))
        return replace(scenarios, fan=fan, rays=full.rays)

    def snapshot(self, minute: float) -> Snapshot:
        minutes = np.array([float(minute)])
        replayed = replay(self.traffic, self.is_focus, self.grid, minutes)
        headings = np.empty((len(replayed.states), 2))
        fill_headings(self.traffic.tracks, replayed.states, headings)
        path_points = math.ceil((0.5 + self._rules.horizon_h / 12) / self._rules.drift_step_h) + 10
        return Snapshot(minute, replayed.states, headings, *self._scenarios(minutes, replayed, path_points))

    def wakes(self, snapshot: Snapshot, minutes_back: float, points: int) -> Floats:
        """The x and y of each vessel's recent track, from its oldest point to the present."""
        wakes = np.empty((2, len(snapshot.states), points))
        fill_wakes(self.traffic.tracks, snapshot.states, float(snapshot.minute), float(minutes_back), wakes)
        return wakes

    def warm_up(self) -> None:
        """Compile or load all the kernels that an animation calls."""
        self.wakes(self.snapshot(0), 1, 2)
        self.count(0, 1)

    def _moments(self, states: Records, minutes: Floats, path_points: int, parts: Parts) -> tuple[Records, Floats]:
        """The moment of each of the focus vessels' states, and its drift path."""
        needs_line = parts.central_lines or not self._fan or bool(self._crossings)
        traffic, sea, rules = self.traffic, self._sea, self._rules._replace(follows_course=parts.courses and needs_line)
        moments, drifters = np.zeros(len(states), MOMENT), np.zeros(len(states), DRIFTER)
        paths = np.full((len(states), path_points, 2), np.nan)
        describe_moments(
            states,
            minutes,
            traffic.tracks,
            traffic.transits,
            self._leeway,
            self._decay_h,
            sea,
            rules,
            moments,
            drifters,
        )
        if rules.counts_shore and parts.drifts:
            adrift = np.flatnonzero(~moments["docking"] & ~moments["over_land"])
            # One transit's drifts are alike, and so quickest side by side.
            adrift = adrift[np.argsort(moments["transit"][adrift], kind="stable")]
            if path_points:
                paths[adrift, 0, 0], paths[adrift, 0, 1] = states["x"][adrift], states["y"][adrift]
            follow_drifts(sea, rules, drifters, adrift, moments, paths)
        if rules.counts_shore and self._crossings:
            drop_wrong_shores(self._crossings, self.grid, moments)
        return moments, paths

    def _scenarios(
        self, minutes: Floats, replayed: Replayed, path_points: int, parts: Parts = _ALL
    ) -> tuple[Scenarios, Floats]:
        transits, tracks, coast = self.traffic.transits, self.traffic.tracks, self.waterway.shore.coast
        states, first_state, focus, snapshots, _ = replayed
        moments, paths = self._moments(take_records(states, focus), minutes[snapshots], path_points, parts)
        if parts.drifts and not self.ferries:
            tugs = np.empty(np.diff(first_state).max() + 1, np.int64)
            find_free_tugs(states, first_state, snapshots, self._is_free_tug, coast, tugs, moments)
        if not parts.meetings:
            return Scenarios(moments, np.empty(0, ENCOUNTER)), paths
        if self.ferries:
            firsts, seconds = np.zeros((2, len(focus)), ENCOUNTER)
            vessels = (states, first_state, focus, snapshots, tracks, transits, self._partner_keys)
            found = find_interactions(*vessels, coast, self.ferries.rules, firsts, seconds)
            return Scenarios(moments, firsts[:found].copy(), seconds[:found].copy()), paths
        if len(self._partner_keys):
            count_tugs_in_company(
                states, first_state, focus, snapshots, self._is_tug, self._partner_keys, self._company_nmi, moments
            )
        present, done = (states, first_state, focus, snapshots, transits, self._partner_keys), 0
        encounters: list[Records] = []
        # At least once, so that `warm_up` reaches the kernel even when no focus vessel is under way.
        while not encounters or done < len(focus):
            room = np.zeros(len(focus) + np.diff(first_state).max(), ENCOUNTER)
            found, done = find_encounters(*present, coast, self._rules, done, room)
            encounters.append(room[:found])
        return Scenarios(moments, join_records(encounters, ENCOUNTER)), paths

    def run(
        self, minutes: float, threads: int | None = None, progress: Progress = SILENT, parts: Parts = _ALL
    ) -> tuple[Scenarios, Exposure]:
        """Count from the start for so many minutes. The result does not depend on the number of threads."""
        snapshots = self.snapshots_before(minutes)
        numbering = ExposureKeys(self.grid.size)
        totals = np.zeros(numbering.size, np.int32)
        starts = range(0, snapshots, _SNAPSHOTS_PER_TASK)

        def task(first: int) -> tuple[Scenarios, Indices]:
            return self.count(first, min(first + _SNAPSHOTS_PER_TASK, snapshots), parts=parts)

        def tallied(counted: Iterator[tuple[Scenarios, Indices]]) -> Iterator[Scenarios]:
            for done, (scenarios, keys) in enumerate(counted, 1):
                count_keys(keys, totals)
                yield scenarios
                progress(done / len(starts), "Replaying the traffic")

        with shared_stream(task, starts, threads) as counted:
            scenarios = join_scenarios(tallied(counted), self._moments_in(snapshots))
        keys = np.flatnonzero(totals > 0)
        exposure = Exposure(*numbering.types_and_cells(keys), totals[keys] * self.settings.snapshot_minutes)
        return scenarios, exposure

    def _moments_in(self, snapshots: int) -> int:
        minutes, traffic = np.arange(snapshots) * float(self.settings.snapshot_minutes), self.traffic
        enters, leaves = (np.searchsorted(minutes, ends[self.is_focus]) for ends in (traffic.start, traffic.end))
        return int((leaves - enters).sum())
