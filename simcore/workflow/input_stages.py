"""A study's chart, water and traffic, ready to count. Each stage is kept under a key made of its inputs."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.text import named_faults
from simcore.study.settings import AnyMeasure, Case
from simcore.study.study import STUDY_FILE, Study
from simcore.traffic.ferry_services import with_ferry_routes, with_service
from simcore.traffic.measures import AddTraffic, Expansion, FerryService, NewFerryRoute, ScaleTraffic, TrafficMeasure
from simcore.traffic.partners import with_partners
from simcore.traffic.routes import Pilotage
from simcore.traffic.rules import Disruption, under_rules
from simcore.traffic.streams import modelled_traffic
from simcore.traffic.transits import Traffic, join
from simcore.traffic.what_if import added_traffic, chance_key, scaled_traffic
from simcore.waterway.period import Period
from simcore.waterway.waterway import Geography, Waterway
from simcore.workflow.cache import Memory, key_of
from simcore.workflow.disk_stages import LAND, NAMES, TRAFFIC, Shelf, waterways
from simcore.workflow.loading import load_geography, load_land, load_waterway

Value = TypeVar("Value")
REPLAYS_KEPT = 3


@dataclass(frozen=True, eq=False)
class Layout:
    """`memory` may be shared with the workflows of other versions of the study."""

    study: Study
    memory: Memory
    minutes: int | None = None
    """Count only this much of the period."""
    threads: int | None = None
    use_disk: bool = True

    def _files_key(self, *names: str) -> str:
        return key_of([self._stamp(name) if name else "" for name in names])

    @cached_property
    def _land_key(self) -> str:
        settings = self.study.settings
        return key_of(self._files_key(settings.files.land), settings.chart, settings.counting.cell_nmi)

    @cached_property
    def _chart_key(self) -> str:
        files = self.study.settings.files
        return key_of(self._land_key, self._files_key(files.zones, files.places))

    @cached_property
    def _water_key(self) -> str:
        s, f = self.study.settings, self.study.settings.files
        files = self._files_key(
            s.shore.depth_contour, f.current_stations, f.current_harmonics, f.current_events, f.weather
        )
        return key_of(self._chart_key, files, s.shore, s.weather, s.fog, s.period, s.seed, s.counting.horizon_h)

    @cached_property
    def _stored_key(self) -> str:
        s = self.study.settings
        return key_of(
            self._files_key(s.files.transits, s.files.tracks, s.files.places if s.ferries else ""),
            s.chart.centre,
            s.period,
            s.partners,
        )

    @cached_property
    def _planned_key(self) -> str:
        s = self.study.settings
        return key_of(self._land_key, self._stored_key, s.seed, s.routes, s.streams)

    def _stamp(self, name: str) -> str:
        """A hash of a data file, taken again only when its size or time changes."""
        path = self.study.path_of(name)
        with named_faults(path):
            stat = path.stat()
            seen = key_of(path, stat.st_size, stat.st_mtime_ns)
            return self.memory.get("file", seen, lambda: hashlib.sha256(path.read_bytes()).hexdigest(), keep=64)

    def _shelved(self, shelf: Shelf[Value], key: str, compute: Callable[[], Value]) -> Value:
        return shelf.get(key, compute) if self.use_disk else compute()

    @contextmanager
    def _meanwhile(self, stage: Callable[[], object]) -> Iterator[None]:
        """Work out a stage on a second thread. If that fails, it will fail again for whoever asks for it."""
        with ThreadPoolExecutor(1) as pool:
            if self.threads != 1:
                pool.submit(stage)
            yield

    def _traffic_key(self, case: Case) -> str:
        return key_of(self._water_key, self._planned_key, self._measures(case, TrafficMeasure), self.period.minutes)

    def _measures(self, case: Case, kinds: Any) -> tuple[AnyMeasure, ...]:
        return tuple(measure for measure in self.study.settings.measures_of(case) if isinstance(measure, kinds))

    @property
    def whole_period(self) -> Period:
        return self.study.settings.period.period()

    @property
    def period(self) -> Period:
        return self.whole_period.first(self.minutes) if self.minutes else self.whole_period

    def geography(self) -> Geography:
        def compute() -> Geography:
            return load_geography(self.study, self._shelved(LAND, self._land_key, partial(load_land, self.study)))

        return self.memory.get("geography", self._chart_key, compute)

    def waterway(self) -> Waterway:
        def compute() -> Waterway:
            geography = self.geography()
            load = partial(load_waterway, self.study, geography, self.whole_period)
            return self._shelved(waterways(geography), self._water_key, load)

        return self.memory.get("waterway", self._water_key, compute, 2)

    def pilotage(self) -> Pilotage:
        return self.memory.get("pilotage", self._land_key, lambda: Pilotage(self.geography()))

    def stored_traffic(self) -> Traffic:
        """What the study's files hold."""
        study, files = self.study, self.study.settings.files

        def compute() -> Traffic:
            if not files.transits:
                return join([])
            from simcore.readers.stored_traffic import read_traffic

            paths = study.path_of(files.transits), study.path_of(files.tracks)
            traffic = read_traffic(self.geography().projection, self.whole_period, *paths)
            if study.settings.ferries:
                traffic = with_ferry_routes(traffic, self.geography())
            return with_partners(traffic, study.settings.partners)

        return self.memory.get("stored", self._stored_key, compute, 2)

    def planned_traffic(self) -> Traffic:
        """Before any measure: the stored transits, then those of the streams."""
        settings = self.study.settings

        def compute() -> Traffic:
            if not settings.streams:
                return self.stored_traffic()
            modelled = modelled_traffic(
                settings.streams, settings.routes, self.pilotage(), self.whole_period, settings.seed
            )
            return join([self.stored_traffic(), modelled]) if settings.files.transits else modelled

        return self.memory.get("planned", self._planned_key, compute)

    def traffic(self, case: Case, progress: Progress = SILENT) -> tuple[Traffic, Disruption]:
        key, measures = self._traffic_key(case), self._measures(case, TrafficMeasure)

        def compute() -> tuple[Traffic, Disruption]:
            progress(0, "Laying out the traffic")
            with self._meanwhile(self.waterway):
                self._check_names()
                traffic = self._with_what_ifs(measures)
                ruled = under_rules(
                    traffic,
                    measures,
                    self.geography(),
                    lambda: self.waterway().weather,
                    self.period,
                    progress.part(0.4, 0.8),
                )
                progress(0.8, "Preparing the shore, currents and weather")
            return ruled

        def shelved() -> tuple[Traffic, Disruption]:
            # A year's tracks are large, and only the base's are needed to launch.
            is_base = key == self._traffic_key(self.study.settings.base)
            return self._shelved(TRAFFIC, key, compute) if is_base else compute()

        traffic = self.memory.get("traffic", key, shelved, REPLAYS_KEPT)
        self._check_names()
        return traffic

    def _with_what_ifs(self, measures: tuple[AnyMeasure, ...]) -> Traffic:
        """The planned traffic as the measures add to it or scale it, before any rule."""
        settings, traffic = self.study.settings, self.planned_traffic()
        # A headway comes last, since it may be of a route that another measure adds.
        for service in sorted((m for m in measures if isinstance(m, FerryService)), key=lambda m: m.kind == "headway"):
            traffic = with_service(traffic, service, settings.routes, self.pilotage(), self.whole_period, settings.seed)
        what_if = [measure for measure in measures if isinstance(measure, AddTraffic | ScaleTraffic)]
        for index, measure in enumerate(what_if):
            chance = (self.whole_period, settings.seed, chance_key(measure, what_if[:index]))
            if isinstance(measure, AddTraffic):
                traffic = join([traffic, added_traffic(measure, settings.routes, self.pilotage(), *chance)])
            else:
                traffic = scaled_traffic(traffic, measure, *chance)
        return traffic

    def _check_names(self) -> None:
        """A misspelt zone, terminal or route would otherwise be a measure that silently does nothing."""
        for owner, kind, name in self.study.settings.names_used():
            lists = {"terminal": self.terminals, "ferry route": self.ferry_routes}
            known = lists[kind]() if kind in lists else [zone.name for zone in self.geography().zones]
            if name not in known:
                choices = f"Choose from: {', '.join(known[:20])}." if known else "The study has none."
                raise InputError(f"{self.study.folder / STUDY_FILE}: {owner} names the {kind} '{name}'. {choices}")

    def _names(self, column: str) -> list[str]:
        """Kept on disk, so that checking names need not lay out the traffic."""

        def compute() -> list[str]:
            return self._shelved(
                NAMES, key_of(column, self._planned_key), lambda: self.planned_traffic().busiest_first(column)
            )

        return self.memory.get(f"{column} names", self._planned_key, compute)

    def terminals(self) -> list[str]:
        """Busiest first."""
        added = [measure.name for measure in self.study.settings.measures if isinstance(measure, AddTraffic)]
        return self._names("terminal") + added

    def ferry_routes(self) -> list[str]:
        """Busiest first, then those that measures add."""
        names = list(self._names("route"))
        for measure in self.study.settings.measures:
            if isinstance(measure, Expansion | NewFerryRoute):
                names += (
                    [each.ferry_route for each in measure.services]
                    if isinstance(measure, Expansion)
                    else [measure.name]
                )
        return list(dict.fromkeys(names))
