"""The escort tugs that a case's rules order. Those seen in the AIS are vessels like any other."""

import numpy as np
from PySide6.QtGui import QPainter

from maritime_gui.chart.drawing import hairline, placed, rows_path
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.vessels import draw_tugs, symbol_pixels
from maritime_gui.chart.view import Frame
from maritime_gui.state.playback import PlaybackState
from maritime_gui.widgets.theme import INK
from simcore.counting.counter import Counter
from simcore.risk.measures import Escorts
from simcore.risk.precautions import EscortRules
from simcore.study.settings import Case, StudySettings

# Ahead and to starboard, in lengths of the ship's symbol.
_ASTERN, _TO_STARBOARD, _TO_PORT = np.array([(-1.25, 0.0)]), np.array([(-0.1, 0.62)]), np.array([(-0.1, -0.62)])
_LINE = np.array([(-0.5, 0.0), (-1.2, 0.0)])
_TUG_SHARE, _LARGEST_TUG_PIXELS = 0.55, 26


def _sample(painter: QPainter, x: float, y: float) -> None:
    painter.strokePath(rows_path(np.array([[x, x + 11]]), np.array([[y, y]])), hairline(INK, width=1.5))
    draw_tugs(painter, *np.array([[x - 4], [y], [11], [0]]))


class EscortsLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback
        self._case: tuple[StudySettings, Case] | None = None
        self._rules: tuple[Counter, EscortRules] | None = None
        self.key: list[KeyEntry] = []

    def show_case(self, settings: StudySettings, case: Case) -> None:
        has_escorts = any(isinstance(measure, Escorts) for measure in settings.measures_of(case))
        self._case, self._rules = (settings, case) if has_escorts else None, None
        self.key = [KeyEntry("Escort tug, with a line if tethered", _sample)] * has_escorts

    def paint(self, painter: QPainter, frame: Frame) -> None:
        snapshot, counter = self._playback.snapshot, self._playback.counter
        if not (snapshot and counter and self._case):
            return
        if self._rules is None or self._rules[0] is not counter:
            (settings, case), geography = self._case, counter.waterway.geography
            rules = EscortRules(
                counter.traffic, geography, settings.measures_of(case), settings.scales.escorts_for_tows
            )
            self._rules = counter, rules
        moments = snapshot.scenarios.moments
        escorting = self._rules[1].at(moments["transit"], moments["cell"])
        if not escorting.escorts.any():
            return
        rows = np.searchsorted(snapshot.states["transit"], moments["transit"])
        x, y = frame.to_screen(snapshot.states["x"][rows], snapshot.states["y"][rows])
        size = symbol_pixels(counter.traffic.transits["length_m"][moments["transit"]], frame)
        east, north = snapshot.headings[rows].T * size / np.hypot(*snapshot.headings[rows].T)
        tied, shrunk = escorting.tethered, np.minimum(_TUG_SHARE, _LARGEST_TUG_PIXELS / size)
        painter.strokePath(
            rows_path(*placed(_LINE, x[tied], y[tied], east[tied], north[tied])), hairline(INK, width=1.5)
        )
        beside = (escorting.escorts > 0) & ~tied
        for station, own in ((_ASTERN, tied), (_TO_STARBOARD, beside), (_TO_PORT, escorting.escorts > 1)):
            tug_x, tug_y = placed(station, x[own], y[own], east[own], north[own])
            draw_tugs(painter, tug_x[:, 0], tug_y[:, 0], (east * shrunk)[own], (north * shrunk)[own])
