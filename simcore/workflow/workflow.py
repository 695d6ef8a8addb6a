"""Counting and scoring a study's cases. `stages.py` lists what each stage depends on."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from simcore.arrays import Floats, Mask, Records
from simcore.counting.counter import Counter, Parts
from simcore.counting.courses import rays_for
from simcore.counting.recounting import recounted
from simcore.counting.scenarios import Accident, Exposure, Scenarios
from simcore.geometric.estimate import GeometricEstimate, find_candidates
from simcore.memory import give_back_memory
from simcore.progress import SILENT, Progress
from simcore.risk.calibration import Calibration, calibrate
from simcore.risk.frequencies import Scored, scored
from simcore.risk.likelihood import Likelihood
from simcore.risk.outflow import Outflow
from simcore.risk.result import Caveat, Replay, Result, ranked
from simcore.risk.scenario_impacts import impacts_of
from simcore.study.settings import Case, StudySettings
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import type_mask
from simcore.workflow import disk_formats, stages
from simcore.workflow.cache import key_of
from simcore.workflow.chart_check import ChartCheck
from simcore.workflow.input_stages import InputStages
from simcore.workflow.notes import result_notes
from simcore.workflow.risk_notes import channel_note, few_transits_note, rescue_note, shore_note, structures_note
from simcore.workflow.stages import Stage


@dataclass(frozen=True, eq=False)
class Workflow(InputStages):
    calibrated_by: "Workflow | None" = None
    """Another study whose constants this one takes, so that the two can be compared."""

    def for_settings(self, settings: StudySettings) -> "Workflow":
        return replace(self, study=self.study.with_settings(settings))

    def key(self, stage: Stage, case: Case | None = None) -> str:
        if stage is stages.CALIBRATION and self.calibrated_by:
            return self.calibrated_by.key(stage)
        return super().key(stage, case)

    def replay_key(self, case: Case, *more: object) -> str:
        """A key for a value that depends on a case's replay and on `more`."""
        return key_of(self.key(stages.REPLAY, case), *more)

    def calibration_key(self) -> str:
        return self.key(stages.CALIBRATION)

    def is_focus(self, traffic: Traffic) -> Mask:
        """For each transit, whether it is of a focus vessel."""
        is_focus: Mask = type_mask(self.study.settings.focus).take(traffic.transits["type"])
        return is_focus

    def counter(self, case: Case, progress: Progress = SILENT) -> Counter:
        settings, (traffic, _) = self.study.settings, self.traffic(case, progress)

        def compute() -> Counter:
            return Counter(
                self.waterway(),
                traffic,
                self.is_focus(traffic),
                settings.counting,
                settings.drift,
                settings.partners.distance_nmi,
                settings.ferries.counting if settings.ferries else None,
                self.soundings(),
                self._rays(),
                self.structures(case),
            )

        return self._cached(stages.COUNTER, compute, case)

    def _rays(self) -> int:
        """The rays at each moment follow from the base's traffic, so that every case has as many."""
        traffic = self.traffic(self.study.settings.base)[0]
        under_way = self.is_focus(traffic) & ~traffic.transits["anchored"]
        minutes = (traffic.end - traffic.start)[under_way].sum()
        return rays_for(minutes / self.study.settings.counting.snapshot_minutes)

    def replay(self, case: Case, progress: Progress = SILENT) -> Replay:
        keys = tuple(self.key(part, case) for part in (stages.MEETINGS, stages.COURSES, stages.DRIFTS))

        def count() -> tuple[Scenarios, Exposure]:
            counter, how = self.counter(case), (self.period.minutes, self.threads, progress.part(0.3, 1))
            whole = Parts(central_lines=not self.scores_only)
            for known in self.cache.all_held(stages.REPLAY.name):
                meetings, courses, drifts = (own != theirs for own, theirs in zip(keys, known.part_keys, strict=True))
                anew = whole._replace(meetings=meetings, courses=courses, drifts=drifts)
                if not anew.meetings:
                    return recounted(known.scenarios, anew, counter, *how), known.exposure
            return counter.run(*how, whole)

        def compute() -> Replay:
            # Replays for scores alone come one after another, and each reuses the memory of the last.
            if not self.scores_only:
                give_back_memory()
            traffic, disruption = self.traffic(case, progress.part(0, 0.3))
            counts = self._on_disk(disk_formats.REPLAYS, self.key(stages.REPLAY, case), count)
            snapshot_minutes = self.study.settings.counting.snapshot_minutes
            ground = self.structures(case), self.soundings().channels
            return Replay(self.geography(), self.period, traffic, disruption, *counts, snapshot_minutes, *ground, keys)

        replay = self._cached(stages.REPLAY, compute, case)
        self._check_names()
        return replay

    def likelihood(self, case: Case, replay: Replay) -> Likelihood:
        settings = self.study.settings
        plain = self._cached(
            stages.SITUATIONS, lambda: settings.likelihood(replay.scenarios, replay.traffic, replay.geography), case
        )
        return (
            plain
            if settings.ferries
            else self._cached(stages.LIKELIHOOD, lambda: plain.with_adrift(settings.adrift), case)
        )

    def geometric(self, case: Case, progress: Progress = SILENT) -> GeometricEstimate:
        """Estimate a case's accidents from the geometry of its tracks alone. It needs no replay."""
        settings, (traffic, _) = self.study.settings.geometric, self.traffic(case, progress.part(0, 0.4))

        def find() -> Records:
            return find_candidates(self.counter(case), self.period, settings, self.threads, progress.part(0.4, 1))

        key = self.key(stages.CANDIDATES, case)
        candidates = self._cached(stages.CANDIDATES, lambda: self._on_disk(disk_formats.CANDIDATES, key, find), case)
        return GeometricEstimate(case.name, candidates, settings, traffic, self.geography())

    def calibration(self, progress: Progress = SILENT) -> Calibration:
        """The constants are solved on the base case alone: recalibrating another case would erase its effect."""
        if self.calibrated_by:
            return self.calibrated_by.calibration(progress)
        settings = self.study.settings

        def compute() -> Calibration:
            replay = self.replay(settings.base, progress.part(0, 0.85))
            progress(0.85, "Calibrating")
            likelihood = self.likelihood(settings.base, replay)
            precautions = likelihood.precautions(settings.measures_of(settings.base))
            return calibrate(
                likelihood,
                precautions,
                replay.minutes_per_year,
                settings.incidents_in_use,
                settings.accidents,
                self.threads,
                settings.calibration_in_use,
                lambda: self.geometric(settings.base, progress.part(0.85, 1)),
            )

        return self._cached(stages.CALIBRATION, compute)

    def _prepare_level(self, progress: Progress) -> None:
        """Without a record, the calibration will ask for the geometric estimate, which need not wait for the replay."""
        settings = self.study.settings
        is_needed = settings.calibration_in_use.from_geometry and not (settings.accidents or self.calibrated_by)
        if is_needed and not self.cache.held(stages.CALIBRATION.name, self.calibration_key()):
            self.geometric(settings.base, progress)

    def outflow(self, case: Case, replay: Replay) -> Outflow:
        settings, scenarios, traffic = self.study.settings.outflow, replay.scenarios, replay.traffic

        def compute() -> Outflow:
            damage = partial(impacts_of, scenarios, traffic.transits, "collision", settings, None)
            collisions = self._cached(stages.COLLISION_DAMAGE, damage, case)
            return Outflow(scenarios, traffic, self.is_focus(traffic), settings, self.seabed(), collisions)

        return self._cached(stages.OUTFLOW, compute, case)

    def spills(self, case: Case, replay: Replay) -> dict[Accident, Floats]:
        settings = self.study.settings

        def compute() -> dict[Accident, Floats]:
            if settings.ferries:
                return {name: np.broadcast_to(0.0, (2, len(own))) for name, own in replay.transits_of.items()}
            return self.outflow(case, replay).per_accident(settings.measures_of(case))

        return self._cached(stages.SPILLS, compute, case)

    def _scored(self, case: Case, replay: Replay, calibration: Calibration) -> Scored:
        settings, base = self.study.settings, self.study.settings.base

        def compute() -> Scored:
            likelihood = self.likelihood(case, replay)
            shares_replay = self.replay_key(case) == self.replay_key(base)
            like = self.cache.held(stages.FREQUENCIES.name, self.key(stages.FREQUENCIES)) if shares_replay else None
            precautions = likelihood.precautions(settings.measures_of(case))
            return scored(likelihood, precautions, calibration, replay.minutes_per_year, self.threads, like)

        return self._cached(stages.FREQUENCIES, compute, case)

    def scores(
        self, case: Case, progress: Progress = SILENT
    ) -> tuple[dict[Accident, Floats], dict[Accident, Floats], Calibration]:
        """The accidents a year and the spill of each scenario, and the calibration, without a result's notes."""
        progress(0, "Preparing the replay (slow the first time only)")
        split = 0.8 if self.replay_key(case) == self.replay_key(self.study.settings.base) else 0.45
        replay = self.replay(case, progress.part(0, split))
        with self.meanwhile(lambda: self.spills(case, replay)):
            calibration = self.calibration(progress.part(split, 0.92))
            progress(0.92, "Scoring")
            frequency = self._scored(case, replay, calibration).frequency
            progress(0.96, "Adding up the outflow")
        return frequency, self.spills(case, replay), calibration

    def result(self, case: Case, progress: Progress = SILENT) -> Result:
        settings, measures = self.study.settings, self.study.settings.measures_of(case)
        # Another study is counted on this one's grid, but its chart is checked on its own.
        check = ChartCheck if self.calibrated_by else self.chart_check
        with self.meanwhile(check), self.meanwhile(partial(self._prepare_level, Progress(cancel=progress.cancel))):
            (frequency, spill, calibration), replay = self.scores(case, progress), self.replay(case)
        is_focus = self.is_focus(replay.traffic)
        in_fleet = settings.calibration_fleet.members(replay.traffic)
        notes: list[str] = [Caveat(check().fault, math.inf)]
        notes += result_notes(settings, measures, replay, is_focus, calibration)
        if replay.structures:
            notes.append(self._cached(stages.PASSES, lambda: structures_note(self.counter(case), self.period), case))
        result = Result(
            case.name,
            replay,
            calibration,
            in_fleet,
            frequency,
            spill,
            is_ferry_study=settings.is_ferry_study,
            measures=frozenset(case.measures),
            method=settings.method,
            case_title=settings.title_of(case),
            outflow_settings=settings.outflow,
        )
        notes += [shore_note(result), channel_note(result), few_transits_note(result), rescue_note(result, measures)]
        return replace(result, notes=ranked(notes))
