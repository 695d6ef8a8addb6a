"""The keys of a study's stages, and finding a stage's value in the caches or computing it."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

from simcore.readers.text import named_faults
from simcore.study.settings import AnyMeasure, Case
from simcore.study.study import Study
from simcore.traffic.measures import Closure
from simcore.waterway.period import Period
from simcore.workflow import stages
from simcore.workflow.cache import StageCache, key_of
from simcore.workflow.disk_formats import DiskFormat
from simcore.workflow.stages import Stage

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class CachedStages:
    study: Study
    cache: StageCache
    """The cache may be shared with the workflows of other versions of the study."""
    minutes: int | None = None
    """If given, only this much of the period is counted."""
    threads: int | None = None
    use_disk: bool = True
    scores_only: bool = False
    """Whether its replays leave out what no score needs. Such a workflow must be `aside`, and not use the disk."""

    @property
    def whole_period(self) -> Period:
        return self.study.settings.period.period()

    @property
    def period(self) -> Period:
        return self.whole_period.first(self.minutes) if self.minutes else self.whole_period

    def aside(self) -> Self:
        """A copy for a side calculation. It starts from what is cached here, and what it adds goes when it does."""
        return replace(self, cache=self.cache.fork())

    def key(self, stage: Stage, case: Case | None = None) -> str:
        """Hash all that a stage depends on. The case is the base unless one is given."""
        case = case or self.study.settings.base
        if (stage, case.measures) not in self._keys:
            self._keys[stage, case.measures] = key_of(stage.name, self._inputs(stage, case))
        return self._keys[stage, case.measures]

    def whole_key(self, case: Case) -> str:
        """Hash the whole study with its files, a case, and the period counted."""
        settings = self.study.settings
        return key_of(settings, list(map(self._file_hash, settings.data_files)), case, self.minutes, self.study.folder)

    @cached_property
    def _keys(self) -> dict[tuple[Stage, tuple[str, ...]], str]:
        return {}

    def _inputs(self, stage: Stage, case: Case) -> list[object]:
        settings = self.study.settings
        return [
            [self.key(earlier, case) for earlier in stage.after],
            [self.key(earlier) for earlier in stage.after_base],
            [settings.value_at(path) for path in stage.settings],
            [self._file_hash(settings.value_at(path)) for path in stage.files],
            self._measures(case, stage.measures) if stage.measures else (),
            self._more_for_traffic(case) if stage is stages.TRAFFIC else None,
        ]

    def _more_for_traffic(self, case: Case) -> object:
        return self.period.minutes, self.key(stages.WEATHER) if self._measures(case, Closure) else None

    def _file_hash(self, name: str) -> str:
        """Hash a data file. It is read again only when its size or time changes."""
        if not name:
            return ""
        path = self.study.path_of(name)
        with named_faults(path):
            stat = path.stat()
            seen = key_of(path, stat.st_size, stat.st_mtime_ns)
            return self.cache.get("file", seen, lambda: hashlib.sha256(path.read_bytes()).hexdigest(), keep=64)

    def _measures(self, case: Case, kinds: Any) -> tuple[AnyMeasure, ...]:
        return tuple(measure for measure in self.study.settings.measures_of(case) if isinstance(measure, kinds))

    def _cached(self, stage: Stage, compute: Callable[[], Value], case: Case | None = None) -> Value:
        # Every case is set against the base, so the base's value is the last to go.
        self.cache.held(stage.name, self.key(stage))
        return self.cache.get(stage.name, self.key(stage, case), compute, stage.kept)

    def _on_disk(self, disk_format: DiskFormat[Value], key: str, compute: Callable[[], Value]) -> Value:
        return disk_format.get(key, compute) if self.use_disk else compute()

    def _stored(self, stage: Stage, disk_format: DiskFormat[Value], load: Callable[[], Value]) -> Value:
        """For a stage that is the same in every case, and is kept on disk too."""
        return self._cached(stage, lambda: self._on_disk(disk_format, self.key(stage), load))

    @contextmanager
    def meanwhile(self, stage: Callable[[], object]) -> Iterator[None]:
        """Work out a stage on a second thread. If that fails, it will fail again for whoever asks for it."""
        with ThreadPoolExecutor(1) as pool:
            if self.threads != 1:
                pool.submit(stage)
            yield
