"""The layers of the moving chart, which the Watch page, a presentation and a video share."""

from collections.abc import Collection, Sequence

import numpy as np

from maritime_gui.chart.areas import AreasLayer
from maritime_gui.chart.cells import CellsLayer, CellsLegend, count_scale
from maritime_gui.chart.environment import CurrentsLayer, FogLayer, WindCard, WindLayer
from maritime_gui.chart.paths import CirclesLayer, DriftLayer, StraightLayer
from maritime_gui.chart.places import PlacesLayer
from maritime_gui.chart.vessels import VesselsLayer, VesselsLegend, WakesLayer
from maritime_gui.chart.view import Layer
from maritime_gui.state.playback import PlaybackState
from maritime_gui.widgets.theme import INK, PURPLE
from simcore.arrays import Array
from simcore.counting.running import COUNTS
from simcore.study.settings import Case, StudySettings
from simcore.waterway.period import Period
from simcore.waterway.waterway import Geography

NOT_FOR_FERRIES = ("drift", "straight", "currents")


def since_text(period: Period, minute: float) -> str:
    since = period.local(minute)
    return f"{since.day} {since:%b %H:%M}"


class MovingLayers:
    def __init__(
        self,
        playing: PlaybackState,
        geography: Geography,
        settings: StudySettings,
        places: PlacesLayer,
        vessels: VesselsLayer | None = None,
    ) -> None:
        self._playing, self._geography = playing, geography
        self._cells, self.legend = CellsLayer(geography.grid), CellsLegend()
        self._measure_areas, zones = AreasLayer(PURPLE, "Area of a measure"), AreasLayer(INK)
        zones.set_areas((zone.name, zone.outline) for zone in geography.zones)
        self._named: list[tuple[str, Layer]] = [
            ("weather", FogLayer(playing, geography.grid)),
            ("cells", self._cells),
            ("zones", zones),
            ("measures", self._measure_areas),
            ("currents", CurrentsLayer(playing)),
            ("weather", WindLayer(playing)),
            ("places", places),
            ("wakes", WakesLayer(playing)),
            ("straight", StraightLayer(playing)),
            ("drift", DriftLayer(playing)),
            ("circles", CirclesLayer(playing)),
            ("vessels", vessels or VesselsLayer(playing)),
            ("weather", WindCard(playing, bool(settings.files.weather))),
            ("vessels", VesselsLegend()),
            ("cells", self.legend),
        ]

        if settings.is_ferry_study:
            self._named = [(name, layer) for name, layer in self._named if name not in NOT_FOR_FERRIES]

    def chosen(self, names: Collection[str], count: str) -> list[Layer]:
        """`count` is the one of `COUNTS` that colours the cells, if any does."""
        return [layer for name, layer in self._named if (bool(count) if name == "cells" else name in names)]

    def show_measures(self, settings: StudySettings, case: Case) -> None:
        self._measure_areas.set_areas(
            (measure.name, self._geography.outline(measure.area))
            for measure in settings.measures_of(case)
            if hasattr(measure, "area") and not measure.area.is_everywhere
        )

    def counted(self, count: str) -> Array | None:
        return self._playing.counts.by_cell[count] if count and self._playing.counts else None

    def colour_cells(self, count: str, period: Period, most: float = 0) -> None:
        """The scale reaches at least to `most`."""
        if count and (counts := self._playing.counts):
            self.legend.scale = count_scale(counts.by_cell[count], most)
            self.legend.title = counts.labels.get(count, COUNTS[count])
            self.legend.subtitle = f"in each cell, since {since_text(period, counts.since)}"
            self._cells.set_scale(self.legend.scale)

    def clear_cells(self) -> None:
        self.legend.scale = None
        self._cells.set_pixels(np.empty(0, int), 0)


def colour_alike(charts: Sequence[MovingLayers], count: str, period: Period) -> None:
    """On one scale, so that a colour means the same on each."""
    most = max((values.max() for chart in charts if (values := chart.counted(count)) is not None), default=0)
    for chart in charts:
        chart.colour_cells(count, period, most)
