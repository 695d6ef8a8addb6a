"""Currents, wind and fog."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from maritime_gui.chart.cells import CellsLayer
from maritime_gui.chart.drawing import arrows, card, hairline, text_width, write
from maritime_gui.chart.key import KeyEntry, arrow_entry, square_entry
from maritime_gui.chart.margins import NARROW_PIXELS
from maritime_gui.chart.view import Frame
from maritime_gui.state.playback import PlaybackState
from maritime_gui.widgets.theme import INK, MUTED, tinted
from simcore.waterway.currents import currents_at
from simcore.waterway.grid import Grid
from simcore.waterway.weather import weather_at

FLOOD, EBB = "#c8402f", "#2166ac"
_ARROW_SPACING_PIXELS, _WIND_SPACING_PIXELS = 26, 90
_FOG = 0x6E54585C
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class CurrentsLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback

    @property
    def state(self) -> object:
        counter = self._playback.counter
        return counter and counter.waterway, int(self._playback.minute)

    @property
    def key(self) -> list[KeyEntry]:
        counter = self._playback.counter
        is_slack = counter is None or not currents_at(counter.waterway.currents, self._playback.minute)[0].any()
        return [] if is_slack else [arrow_entry("Flood", FLOOD), arrow_entry("Ebb", EBB)]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._playback.counter is None:
            return
        currents = self._playback.counter.waterway.currents
        speed_kn, velocity_kn = currents_at(currents, int(self._playback.minute))
        # One station to a square fixed on the chart, so that arrows do not flicker while panning.
        square = np.floor(currents.stations_xy * frame.pixels_per_nmi / _ARROW_SPACING_PIXELS) @ [1, 1e6]
        chosen = np.unique(square, return_index=True)[1]
        x, y = frame.to_screen(*currents.stations_xy[chosen].T)
        speed_kn, (east, north) = speed_kn[chosen], velocity_kn[chosen].T
        stretch = np.clip(6 * frame.pixels_per_nmi**0.4, 12, 30) / np.sqrt(np.maximum(np.abs(speed_kn), 0.1))
        shown = frame.shows(x, y, 40)
        for colour, own in ((FLOOD, shown & (speed_kn > 0.1)), (EBB, shown & (speed_kn < -0.1))):
            painter.strokePath(arrows(x[own], y[own], (east * stretch)[own], (north * stretch)[own]), hairline(colour))


def _weather_state(playback: PlaybackState) -> object:
    return playback.counter and playback.counter.waterway, playback.minute // 60


class FogLayer:
    def __init__(self, playback: PlaybackState, grid: Grid) -> None:
        self._playback, self._cells, self._shown = playback, CellsLayer(grid), b""
        self.key = [square_entry("Fog", "#a5acb0")]

    @property
    def state(self) -> object:
        return _weather_state(self._playback)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if counter := self._playback.counter:
            weather = counter.waterway.weather
            fog = weather_at(weather, self._playback.minute)[2]
            if fog.tobytes() != self._shown:
                self._shown = fog.tobytes()
                at_sea = ~counter.waterway.shore.coast.centre_on_land
                self._cells.set_pixels(np.flatnonzero(fog[weather.station_of_cell] & at_sea), _FOG)
            self._cells.paint(painter, frame)


class WindLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback
        self.key = [arrow_entry("Wind", MUTED)]

    @property
    def state(self) -> object:
        return _weather_state(self._playback)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        counter = self._playback.counter
        if counter is None:
            return
        weather = counter.waterway.weather
        wind_kn, velocity_kn, _ = weather_at(weather, self._playback.minute)
        step, (west, south, east, north) = _WIND_SPACING_PIXELS / frame.pixels_per_nmi, frame.box
        x, y = (
            part.ravel()
            for part in np.meshgrid(
                step * np.arange(west // step, east / step + 1), step * np.arange(south // step, north / step + 1)
            )
        )
        cells = counter.grid.cells(x, y)
        station = weather.station_of_cell[cells]
        blows = (wind_kn[station] > 0) & ~counter.waterway.shore.coast.touches_land[cells]
        air = velocity_kn[station[blows]] * (1 + 10 / wind_kn[station[blows], None])
        painter.strokePath(arrows(*frame.to_screen(x[blows], y[blows]), *air.T), hairline(tinted(MUTED, 110)))


class WindCard:
    def __init__(self, playback: PlaybackState, is_observed: bool) -> None:
        self._playback, self._caption = playback, f"{'observed' if is_observed else 'modelled'}, at the centre"

    def paint(self, painter: QPainter, frame: Frame) -> None:
        counter = self._playback.counter
        if counter is None:
            return
        weather = counter.waterway.weather
        wind_kn, velocity_kn, fog = weather_at(weather, self._playback.minute)
        here = weather.station_of_cell[counter.grid.cells(np.array(frame.x), np.array(frame.y))]
        point = _POINTS[round(np.degrees(np.arctan2(*-velocity_kn[here])) / 45) % 8]
        text = (f"Wind {point} {wind_kn[here]:.0f} kn" if wind_kn[here] else "Calm") + (
            ", fog" if fog[here] else ", clear"
        )
        width = round(max(text_width(text, 12, True), text_width(self._caption, 10))) + 20
        is_narrow = frame.width < NARROW_PIXELS
        rect = QRectF(
            frame.width - width - (10 if is_narrow else 48), frame.height - 108 if is_narrow else 10, width, 42
        )
        card(painter, rect)
        write(painter, rect.left() + 10, rect.top() + 19, text, 12, INK, bold=True)
        write(painter, rect.left() + 10, rect.top() + 34, self._caption, 10, MUTED)
