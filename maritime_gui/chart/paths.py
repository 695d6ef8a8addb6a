"""What is counted for each focus vessel: its circle and encounters, its drift path and its straight line."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from maritime_gui.chart.drawing import hairline, rows_path, stroke_rows
from maritime_gui.chart.key import KeyEntry, line_entry, ring_entry
from maritime_gui.chart.view import Frame
from maritime_gui.state.playback import PlaybackState
from maritime_gui.widgets.theme import ACCIDENT_COLOURS, tinted
from simcore.arrays import Array


def _landfalls(painter: QPainter, x: Array, y: Array, colour: str) -> None:
    painter.setPen(hairline("white"))
    painter.setBrush(QColor(colour))
    for point in zip(x.tolist(), y.tolist(), strict=True):
        painter.drawEllipse(QPointF(*point), 4, 4)


class CirclesLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback

    @property
    def key(self) -> list[KeyEntry]:
        colour, counter = ACCIDENT_COLOURS["collision"], self._playback.counter
        if counter and counter.ferries:
            vessels = [line_entry("First vessel", colour), line_entry("Second vessel", colour, Qt.PenStyle.DashLine)]
            return [ring_entry("Ferry, shaded in a situation", colour), *vessels]
        return [ring_entry("Counting circle, shaded in an encounter", colour)]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        snapshot, counter, colour = (self._playback.snapshot, self._playback.counter, ACCIDENT_COLOURS["collision"])
        if snapshot is None or counter is None:
            return
        moments, encounters = snapshot.scenarios.moments, snapshot.scenarios.encounters
        x, y = frame.to_screen(moments["x"].astype(float), moments["y"].astype(float))
        radius_nmi = moments["speed_kn"] * counter.settings.circle_minutes / 60
        if counter.ferries:
            radius_nmi = np.full(len(moments), counter.ferries.near_nmi)
        radius = radius_nmi * frame.pixels_per_nmi
        painter.setPen(hairline(colour))
        shaded, clear = QBrush(tinted(colour, 60)), QBrush()
        meeting = set(encounters["moment"].tolist())
        for row in np.flatnonzero(frame.shows(x, y, 1000)).tolist():
            painter.setBrush(shaded if row in meeting else clear)
            painter.drawEllipse(QPointF(x[row], y[row]), float(radius[row]), float(radius[row]))
        seconds = snapshot.scenarios.seconds[snapshot.scenarios.seconds["other"] >= 0]
        for met, pen in ((encounters, hairline(colour, width=2)), (seconds, hairline(colour, Qt.PenStyle.DashLine))):
            others = snapshot.states[np.searchsorted(snapshot.states["transit"], met["other"])]
            other_x, other_y = frame.to_screen(others["x"], others["y"])
            ends = np.column_stack([x[met["moment"]], other_x]), np.column_stack([y[met["moment"]], other_y])
            stroke_rows(painter, frame, *ends, pen)


class DriftLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback
        self.key = [line_entry("Drift path", ACCIDENT_COLOURS["drift_grounding"])]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if snapshot := self._playback.snapshot:
            x, y = frame.to_screen(snapshot.drift_paths[..., 0], snapshot.drift_paths[..., 1])
            stroke_rows(painter, frame, x, y, hairline(ACCIDENT_COLOURS["drift_grounding"], width=1.6))
            lands = np.flatnonzero(~np.isnan(snapshot.scenarios.moments["drift_h"]))
            last = (~np.isnan(x[lands])).sum(axis=1) - 1
            _landfalls(painter, x[lands, last], y[lands, last], ACCIDENT_COLOURS["drift_grounding"])


class StraightLayer:
    def __init__(self, playback: PlaybackState) -> None:
        self._playback = playback
        self.key = [
            line_entry("Course held", ACCIDENT_COLOURS["powered_grounding"], Qt.PenStyle.DashLine),
            line_entry("Course held near a dock", ACCIDENT_COLOURS["allision"], Qt.PenStyle.DashLine),
        ]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        snapshot, counter = self._playback.snapshot, self._playback.counter
        if snapshot is None or counter is None:
            return
        moments = snapshot.scenarios.moments[~snapshot.scenarios.moments["over_land"]]
        run = np.outer(
            np.nan_to_num(moments["straight_h"], nan=counter.settings.horizon_h) * moments["speed_kn"], [0, 1]
        )
        course = np.radians(moments["course_deg"])[:, None]
        x, y = frame.to_screen(
            moments["x"][:, None] + run * np.sin(course), moments["y"][:, None] + run * np.cos(course)
        )
        for accident, own in (("powered_grounding", ~moments["docking"]), ("allision", moments["docking"])):
            painter.strokePath(rows_path(x[own], y[own]), hairline(ACCIDENT_COLOURS[accident], Qt.PenStyle.DashLine))
            lands = own & ~np.isnan(moments["straight_h"])
            _landfalls(painter, x[lands, 1], y[lands, 1], ACCIDENT_COLOURS[accident])
