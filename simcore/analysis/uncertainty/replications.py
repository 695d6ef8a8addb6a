"""One replication: draw the arrivals' parameters, then the traffic, and count it (Truth 3.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from simcore.conjugate import Gamma
from simcore.counting.hazards import Soundings
from simcore.progress import SILENT, Progress
from simcore.risk.calibration import Calibration
from simcore.risk.uncertainty.situation_sums import SituationSums, pooled, sum_situations
from simcore.study.settings import Case
from simcore.traffic.arrivals import Arrivals
from simcore.traffic.streams import Stream, name_key
from simcore.traffic.transits import Traffic
from simcore.units import MINUTES_PER_DAY
from simcore.workflow import stages
from simcore.workflow.cache import key_of
from simcore.workflow.many_cases import by_replay
from simcore.workflow.stages import Stage
from simcore.workflow.workflow import Workflow

_MOST_PERIODS = 13


@dataclass(frozen=True, eq=False, kw_only=True)
class _Simulated(Workflow):
    """The study under another seed, with drawn traffic in place of the stored."""

    original: Workflow
    drawn: Traffic

    def key(self, stage: Stage, case: Case | None = None) -> str:
        if stage is stages.STORED_TRAFFIC:
            return key_of(self.original.key(stage), "simulated", self.study.settings.seed)
        return super().key(stage, case)

    def stored_traffic(self) -> Traffic:
        return self.drawn

    def soundings(self) -> Soundings:
        """Only the tracks that were really seen prove water."""
        return self.original.soundings()

    def _rays(self) -> int:
        return self.original._rays()

    def _check_names(self) -> None:
        """The original's are checked, and a rare terminal may by chance have no call here."""


def can_replicate(workflow: Workflow) -> bool:
    """Under half a day of AIS is mostly parts of transits, which tell nothing of arrivals."""
    return not workflow.study.settings.files.raw_fixes or workflow.whole_period.observed_minutes >= MINUTES_PER_DAY / 2


def periods_in_replication(workflow: Workflow) -> int:
    """Observed traffic is simulated again and again, until it makes a year."""
    if not workflow.study.settings.files.raw_fixes or workflow.period != workflow.whole_period:
        return 1
    return int(np.clip(round(1 / workflow.period.years), 1, _MOST_PERIODS))


def _with_drawn_calls(stream: Stream, seed: Sequence[int]) -> Stream:
    """A modelled stream's calls are taken to have been counted over one year."""
    if not stream.calls_per_year:
        return stream
    generator = np.random.default_rng([*seed, name_key(stream.name)])
    rate = Gamma().after_counts(stream.calls_per_year, 1).quantile(generator.random(1))[0]
    return stream.model_copy(update={"calls_per_year": float(generator.poisson(rate))})


def simulated(workflow: Workflow, replication: int) -> Iterator[Workflow]:
    """The replication's periods. They share their parameters, and differ by chance."""
    settings, stored = workflow.study.settings, workflow.stored_traffic()
    seed = [settings.seed, name_key("replication"), replication]
    generator, arrivals = np.random.default_rng(seed), Arrivals(stored, workflow.whole_period)
    parameters = arrivals.parameters(np.random.default_rng([*seed[:2], replication // 2, 1]), replication % 2 == 1)
    streams = tuple(_with_drawn_calls(stream, seed) for stream in settings.streams)
    # Laid out before any fork, so that all replications share them.
    workflow.waterway()
    workflow.pilotage()
    for _ in range(periods_in_replication(workflow)):
        own = settings.model_copy(update={"seed": int(generator.integers(1 << 62)), "streams": streams})
        study, drawn = workflow.study.with_settings(own), arrivals.traffic(parameters, generator)
        yield _Simulated(
            study,
            workflow.cache.fork(),
            workflow.minutes,
            workflow.threads,
            use_disk=False,
            scores_only=True,
            original=workflow,
            drawn=drawn,
        )


def sum_case(workflow: Workflow, case: Case, calibration: Calibration, progress: Progress = SILENT) -> SituationSums:
    """`workflow` should be one `aside`."""
    settings, replay = workflow.study.settings, workflow.replay(case, progress.part(0, 0.8))
    progress(0.8, "Summing the situations")
    # Only the spills are needed, and not the damage behind them, which would be a tenth of the memory.
    spills = workflow.spills(case, replay)
    for stage in (stages.OUTFLOW, stages.COLLISION_DAMAGE):
        workflow.cache.forget(stage.name)
    likelihood = workflow.likelihood(case, replay)
    return sum_situations(
        likelihood,
        likelihood.precautions(settings.measures_of(case)),
        calibration,
        spills,
        settings.calibration_fleet.members(replay.traffic),
        replay.period.years,
        replay.snapshot_minutes,
    )


def replicate(
    workflow: Workflow, cases: Sequence[Case], calibration: Calibration, replication: int, progress: Progress = SILENT
) -> list[SituationSums]:
    """One for each case. All cases share the drawn traffic."""
    sums: list[list[SituationSums]] = [[] for _ in cases]
    done, steps = 0, len(cases) * periods_in_replication(workflow)
    for period in simulated(workflow, replication):
        with period.meanwhile(period.waterway):
            period.planned_traffic()
        for group in by_replay(workflow, cases):
            # Each replay's memory is let go before the next is made.
            own = period.aside()
            for index in group:
                step = progress.part(done / steps, (done + 1) / steps)
                sums[index].append(sum_case(own, cases[index], calibration, step))
                done += 1
    return [pooled(own) for own in sums]
