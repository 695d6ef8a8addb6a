"""The stages that prepare what is counted: a study's chart, its water and its traffic."""

from dataclasses import dataclass, replace
from functools import partial

from simcore.counting.hazards import Soundings, no_soundings, soundings_of
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers.geojson import read_structures
from simcore.readers.stored_seabed import read_stored_seabed
from simcore.study.settings import AnyMeasure, Case
from simcore.study.study import STUDY_FILE
from simcore.traffic.ferry_services import with_ferry_routes, with_service
from simcore.traffic.measures import (
    AddTraffic,
    Expansion,
    FerryService,
    NewFerryRoute,
    NewStructures,
    ScaleTraffic,
    TrafficMeasure,
)
from simcore.traffic.partners import with_partners
from simcore.traffic.routes import Pilotage
from simcore.traffic.rules import Disruption, under_rules
from simcore.traffic.streams import modelled_traffic
from simcore.traffic.transits import Traffic, join
from simcore.traffic.what_if import added_traffic, chance_key, scaled_traffic
from simcore.waterway.depths import Depths
from simcore.waterway.seabed import Seabed
from simcore.waterway.structures import Structure
from simcore.waterway.waterway import Geography, Waterway
from simcore.workflow import disk_formats, stages
from simcore.workflow.cache import key_of
from simcore.workflow.cached_stages import CachedStages
from simcore.workflow.chart_check import ChartCheck, check_chart
from simcore.workflow.loading import (
    load_basemap,
    load_currents,
    load_depths,
    load_geography,
    load_land,
    load_shore,
    load_weather,
)
from simcore.workflow.shelving import Shelf


@dataclass(frozen=True, eq=False)
class InputStages(CachedStages):
    def _depths(self) -> Depths | None:
        if not self.study.settings.files.depths:
            return None
        return self._stored(stages.DEPTHS, disk_formats.DEPTHS, partial(load_depths, self.study))

    def geography(self) -> Geography:
        def compute() -> Geography:
            land = self._on_disk(disk_formats.LAND, self.key(stages.LAND), partial(load_land, self.study))
            return replace(load_geography(self.study, land, self._depths()), basemap=load_basemap(self.study))

        return self._cached(stages.GEOGRAPHY, compute)

    def waterway(self) -> Waterway:
        def compute() -> Waterway:
            study, geography, period = self.study, self.geography(), self.whole_period
            shore = self._stored(
                stages.SHORE, disk_formats.shores(geography.grid), partial(load_shore, study, geography)
            )
            currents = partial(load_currents, study, geography, shore, period)
            return Waterway(
                geography,
                shore,
                self._stored(stages.CURRENTS, disk_formats.CURRENTS, currents),
                self._stored(stages.WEATHER, disk_formats.WEATHER, partial(load_weather, study, geography, period)),
            )

        return self._cached(stages.WATERWAY, compute)

    def standing_structures(self) -> tuple[Structure, ...]:
        name = self.study.settings.files.structures
        return self._cached(stages.STRUCTURES, lambda: read_structures(self.study.path_of(name)) if name else ())

    def structures(self, case: Case) -> tuple[Structure, ...]:
        """Give the structures that stand, then those that the case plans."""
        planned = (m.structures for m in self.study.settings.measures_of(case) if isinstance(m, NewStructures))
        return (*self.standing_structures(), *(structure for structures in planned for structure in structures))

    def seabed(self) -> Seabed | None:
        if not (name := self.study.settings.files.seabed):
            return None
        projection = self.geography().projection
        return self._cached(stages.SEABED, lambda: read_stored_seabed(self.study.path_of(name), projection))

    def pilotage(self) -> Pilotage:
        return self._cached(stages.PILOTAGE, lambda: Pilotage(self.geography()))

    def stored_traffic(self) -> Traffic:
        """Read the transits that the study's files hold."""
        study, files = self.study, self.study.settings.files

        def compute() -> Traffic:
            if not files.transits:
                return join([])
            from simcore.readers.stored_traffic import read_traffic

            paths = study.path_of(files.transits), study.path_of(files.tracks)
            traffic = read_traffic(self.geography().projection, self.whole_period, *paths)
            if study.settings.ferries:
                traffic = with_ferry_routes(traffic, self.geography())
            return with_partners(traffic, study.settings.partners, self.threads)

        return self._cached(stages.STORED_TRAFFIC, compute)

    def soundings(self) -> Soundings:
        """Work out the depths by which ships ground, and the channels that the observed tracks prove."""
        settings = self.study.settings

        def compute() -> Soundings:
            if settings.is_ferry_study:
                return no_soundings()
            shore, depths = self.waterway().shore, self.geography().depths
            return soundings_of(shore, depths, self.stored_traffic(), settings.shore, self.threads)

        return self._cached(stages.SOUNDINGS, compute)

    def chart_check(self) -> ChartCheck:
        """Check the chart. That of a bundled study is left to a test, which keeps the launch quick."""

        def compute() -> ChartCheck:
            return check_chart(self.study.settings, self.geography().land, self.stored_traffic())

        if self.study.is_bundled and self.study.path_of(self.study.settings.files.land).is_relative_to(
            self.study.folder
        ):
            return ChartCheck()
        return self._stored(stages.CHART_CHECK, disk_formats.CHART_CHECK, compute)

    def planned_traffic(self) -> Traffic:
        """Give the traffic before any measure: the stored transits, then those of the modelled streams."""
        settings = self.study.settings
        if not settings.streams:
            return self.stored_traffic()

        def compute() -> Shelf[Traffic]:
            modelled = modelled_traffic(
                settings.streams, settings.routes, self.pilotage(), self.whole_period, settings.seed
            )
            return Shelf(join([self.stored_traffic(), modelled]) if settings.files.transits else modelled)

        # It is needed only while a case's traffic is laid out.
        return self._cached(stages.PLANNED_TRAFFIC, compute).copy()

    def traffic(self, case: Case, progress: Progress = SILENT) -> tuple[Traffic, Disruption]:
        """Give the traffic of a case, after its traffic measures, and the delay that they cause."""
        key, measures = self.key(stages.TRAFFIC, case), self._measures(case, TrafficMeasure)

        def compute() -> tuple[Traffic, Disruption]:
            progress(0, "Laying out the traffic")
            with self.meanwhile(self.waterway):
                self._check_names()
                traffic = self._with_what_ifs(measures)
                ruled = under_rules(
                    traffic,
                    measures,
                    self.geography(),
                    lambda: self.waterway().weather,
                    self.period,
                    progress.part(0.4, 0.8),
                    self.study.settings.rules,
                )
                progress(0.8, "Preparing the shore, currents and weather")
            return ruled

        def stored_or_computed() -> tuple[Traffic, Disruption]:
            # A year's tracks are large, and only the base's are needed to launch.
            is_base = key == self.key(stages.TRAFFIC)
            return self._on_disk(disk_formats.TRAFFIC, key, compute) if is_base else compute()

        traffic = self._cached(stages.TRAFFIC, stored_or_computed, case)
        self._check_names()
        return traffic

    def _with_what_ifs(self, measures: tuple[AnyMeasure, ...]) -> Traffic:
        """Give the planned traffic as the measures add to it or scale it, before any rule."""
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
        """Refuse a measure that names an unknown zone, terminal or route, since it would silently do nothing."""
        for owner, kind, name in self.study.settings.names_used():
            lists = {"terminal": self.terminals, "ferry route": self.ferry_routes}
            known = lists[kind]() if kind in lists else [zone.name for zone in self.geography().zones]
            if name not in known:
                choices = f"Choose from: {', '.join(known[:20])}." if known else "The study has none."
                raise InputError(f"{self.study.folder / STUDY_FILE}: {owner} names the {kind} '{name}'. {choices}")

    def _names(self, column: str) -> list[str]:
        """List the labels in a column of the transits. They are kept on disk, so that checking a name is quick."""
        key = key_of(column, self.key(stages.PLANNED_TRAFFIC))

        def compute() -> list[str]:
            return self._on_disk(disk_formats.NAMES, key, lambda: self.planned_traffic().busiest_first(column))

        return self.cache.get(f"{column} names", key, compute)

    def terminals(self) -> list[str]:
        """List the terminals that are called at, busiest first, then those that measures add."""
        added = [measure.name for measure in self.study.settings.measures if isinstance(measure, AddTraffic)]
        return self._names("terminal") + added

    def ferry_routes(self) -> list[str]:
        """List the ferry routes, busiest first, then those that measures add."""
        names = list(self._names("route"))
        for measure in self.study.settings.measures:
            if isinstance(measure, Expansion | NewFerryRoute):
                names += (
                    [each.ferry_route for each in measure.services]
                    if isinstance(measure, Expansion)
                    else [measure.name]
                )
        return list(dict.fromkeys(names))
