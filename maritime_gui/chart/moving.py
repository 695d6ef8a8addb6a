"""The layers of the moving chart, which the Watch page, a presentation and a video share."""

from collections.abc import Collection, Sequence

import numpy as np
from PySide6.QtGui import QPainter

from maritime_gui.chart.areas import AreasLayer, outlines_of
from maritime_gui.chart.cells import CellsLayer, CellsLegend, count_scale
from maritime_gui.chart.channels import ChannelsLayer
from maritime_gui.chart.environment import CurrentsLayer, FogLayer, WindCard, WindLayer
from maritime_gui.chart.escorts import EscortsLayer
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.marks import StructuresLayer
from maritime_gui.chart.paths import CirclesLayer, DriftLayer, StraightLayer
from maritime_gui.chart.places import PlacesLayer
from maritime_gui.chart.vessels import VesselsLayer, VesselsLegend, WakesLayer
from maritime_gui.chart.view import Frame, Layer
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


class _Ground:
    """The channels and structures of whichever case is playing."""

    def __init__(self, playing: PlaybackState, geography: Geography) -> None:
        self._playing, self._channels, self._structures = (
            playing,
            ChannelsLayer(),
            StructuresLayer(geography.projection),
        )

    def _layers(self) -> tuple[ChannelsLayer, StructuresLayer]:
        if counter := self._playing.counter:
            self._channels.set_channels(counter.hazards.soundings.channels)
            if counter.structures != self._structures.state:
                self._structures.set_structures(counter.structures)
        return self._channels, self._structures

    @property
    def state(self) -> object:
        return [layer.state for layer in self._layers()]

    @property
    def key(self) -> list[KeyEntry]:
        return [entry for layer in self._layers() for entry in layer.key]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for layer in self._layers():
            layer.paint(painter, frame)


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
        self._escorts, self._ground = EscortsLayer(playing), _Ground(playing, geography)
        self._named: list[tuple[str, Layer]] = [
            ("", self._ground),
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
            ("vessels", self._escorts),
            ("vessels", vessels or VesselsLayer(playing)),
            ("weather", WindCard(playing, bool(settings.files.weather))),
            ("vessels", VesselsLegend()),
            ("cells", self.legend),
        ]

        if settings.is_ferry_study:
            self._named = [(name, layer) for name, layer in self._named if name not in NOT_FOR_FERRIES]

    def chosen(self, names: Collection[str], count: str) -> list[Layer]:
        """`count` is the one of `COUNTS` that colours the cells, if any does."""
        return [layer for name, layer in self._named if (bool(count) if name == "cells" else name in ("", *names))]

    def show_measures(self, settings: StudySettings, case: Case) -> None:
        self._measure_areas.set_areas(outlines_of(settings.measures_of(case), self._geography))
        self._escorts.show_case(settings, case)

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
