"""Counting and scoring a study's cases. Each stage runs only when its inputs change."""

from dataclasses import dataclass, replace

import numpy as np

from simcore.arrays import Array
from simcore.counting.counter import Counter
from simcore.counting.scenarios import Accident
from simcore.progress import SILENT, Progress
from simcore.risk.calibration import Calibration, calibrate
from simcore.risk.frequencies import Scored, scored
from simcore.risk.likelihood import Likelihood
from simcore.risk.measures import ConsequenceMeasure, LikelihoodMeasure
from simcore.risk.outflow import Outflow
from simcore.risk.result import Replay, Result
from simcore.study.settings import Case, StudySettings
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import type_mask
from simcore.workflow.cache import key_of
from simcore.workflow.disk_stages import REPLAYS
from simcore.workflow.input_stages import REPLAYS_KEPT, Layout
from simcore.workflow.notes import few_transits_note, rescue_note, result_notes, shore_note


@dataclass(frozen=True, eq=False)
class Workflow(Layout):
    calibrated_by: "Workflow | None" = None
    """Another study whose constants this one takes, so that the two can be compared."""

    def for_settings(self, settings: StudySettings) -> "Workflow":
        return replace(self, study=self.study.with_settings(settings))

    def replay_key(self, case: Case, *more: object) -> str:
        settings = self.study.settings
        rules = (settings.counting, settings.drift, settings.ferries and settings.ferries.counting)
        return key_of(self._traffic_key(case), settings.focus, *rules, *more)

    def is_focus(self, traffic: Traffic) -> Array:
        is_focus: Array = type_mask(self.study.settings.focus).take(traffic.transits["type"])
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
            )

        return self.memory.get("counter", self.replay_key(case), compute, REPLAYS_KEPT)

    def replay(self, case: Case, progress: Progress = SILENT) -> Replay:
        key = self.replay_key(case)

        def compute() -> Replay:
            traffic, disruption = self.traffic(case, progress.part(0, 0.3))
            counts = self._shelved(
                REPLAYS, key, lambda: self.counter(case).run(self.period.minutes, self.threads, progress.part(0.3, 1))
            )
            snapshot_minutes = self.study.settings.counting.snapshot_minutes
            return Replay(self.geography(), self.period, traffic, disruption, *counts, snapshot_minutes)

        replay = self.memory.get("replay", key, compute, REPLAYS_KEPT)
        self._check_names()
        return replay

    def likelihood(self, case: Case, replay: Replay) -> Likelihood:
        settings = self.study.settings
        return self.memory.get(
            "likelihood",
            self.replay_key(case, settings.judgments),
            lambda: settings.likelihood(replay.scenarios, replay.traffic, replay.geography),
            REPLAYS_KEPT,
        )

    def calibration_key(self) -> str:
        if self.calibrated_by:
            return self.calibrated_by.calibration_key()
        settings = self.study.settings
        measures = self._measures(settings.base, LikelihoodMeasure)
        return self.replay_key(settings.base, settings.judgments, settings.incidents, settings.accidents, measures)

    def calibration(self, progress: Progress = SILENT) -> Calibration:
        """Solved on the base case alone: recalibrating another case would erase its effect."""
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
            )

        return self.memory.get("calibration", self.calibration_key(), compute, 8)

    def outflow(self, case: Case, replay: Replay) -> Outflow:
        settings = self.study.settings.outflow
        return self.memory.get(
            "outflow",
            self.replay_key(case, settings),
            lambda: Outflow(replay.scenarios, replay.traffic, self.is_focus(replay.traffic), settings),
            2,
        )

    def spills(self, case: Case, replay: Replay) -> dict[Accident, Array]:
        settings = self.study.settings

        def compute() -> dict[Accident, Array]:
            if settings.ferries:
                return {name: np.broadcast_to(0.0, (2, len(own))) for name, own in replay.transits_of.items()}
            return self.outflow(case, replay).per_accident(settings.measures_of(case))

        key = self.replay_key(case, settings.outflow, self._measures(case, ConsequenceMeasure))
        return self.memory.get("spill", key, compute, 4)

    def _scored(self, case: Case, replay: Replay, calibration: Calibration) -> Scored:
        settings, base = self.study.settings, self.study.settings.base

        def key_of_case(case: Case) -> str:
            judged = (settings.judgments, self._measures(case, LikelihoodMeasure))
            return self.replay_key(case, self.calibration_key(), judged)

        def compute() -> Scored:
            likelihood = self.likelihood(case, replay)
            shares_replay = self.replay_key(case) == self.replay_key(base)
            like = self.memory.held("frequency", key_of_case(base)) if shares_replay else None
            precautions = likelihood.precautions(settings.measures_of(case))
            return scored(likelihood, precautions, calibration, replay.minutes_per_year, self.threads, like)

        return self.memory.get("frequency", key_of_case(case), compute, 6)

    def result(self, case: Case, progress: Progress = SILENT) -> Result:
        settings, measures = self.study.settings, self.study.settings.measures_of(case)
        progress(0, "Preparing the replay (slow the first time only)")
        split = 0.8 if self.replay_key(case) == self.replay_key(settings.base) else 0.45
        replay = self.replay(case, progress.part(0, split))
        with self._meanwhile(lambda: self.spills(case, replay)):
            calibration = self.calibration(progress.part(split, 0.92))
            progress(0.92, "Scoring")
            frequency = self._scored(case, replay, calibration).frequency
            progress(0.96, "Adding up the outflow")
        spill, is_focus = self.spills(case, replay), self.is_focus(replay.traffic)
        in_fleet = settings.calibration_fleet.members(replay.traffic)
        notes = result_notes(settings, measures, replay, is_focus, calibration)
        result = Result(
            case.name,
            replay,
            calibration,
            in_fleet,
            frequency,
            spill,
            is_ferry_study=settings.is_ferry_study,
            measures=frozenset(case.measures),
        )
        notes += [shore_note(result), few_transits_note(result), rescue_note(result, measures)]
        return replace(result, notes=tuple(filter(None, notes)))
