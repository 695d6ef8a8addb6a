"""Play, pause, step, skip, speed and the time slider."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSlider, QStyle, QToolButton, QWidget

from maritime_gui.plots.exposure import ExposureStrip
from maritime_gui.state.playback import SPEEDS, Playback
from maritime_gui.text.formatting import clock_text
from maritime_gui.widgets.basic import choice, label, row
from simcore.waterway.period import Period

_ICONS = QStyle.StandardPixmap
SKIP_MINUTES = 60


class _JumpingSlider(QSlider):
    """A click goes straight to that time."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setSliderPosition(
            QStyle.sliderValueFromPosition(
                self.minimum(), self.maximum(), round(event.position().x()) - 7, self.width() - 14
            )
        )
        super().mousePressEvent(event)


class PlaybackBar(QWidget):
    def __init__(self, playback: Playback, period: Period) -> None:
        super().__init__()
        self._playback, self._period = playback, period
        self.buttons = {
            name: self._button(icon, tip, act)
            for name, icon, tip, act in (
                ("skip back", _ICONS.SP_MediaSkipBackward, "Back an hour ([)", lambda: playback.advance(-SKIP_MINUTES)),
                ("step back", _ICONS.SP_MediaSeekBackward, "Back a minute (,)", lambda: playback.step(-1)),
                (
                    "play",
                    _ICONS.SP_MediaPause,
                    "Play or pause (Space)",
                    lambda: playback.set_playing(not playback.is_playing),
                ),
                ("step", _ICONS.SP_MediaSeekForward, "Forward a minute (.)", lambda: playback.step(1)),
                ("skip", _ICONS.SP_MediaSkipForward, "Forward an hour (])", lambda: playback.advance(SKIP_MINUTES)),
            )
        }
        self.speed = choice(
            SPEEDS.items(), "The speed of the animation", lambda: playback.set_speed(self.speed.currentData())
        )
        self.clock = label(role="clock")
        self.clock.ensurePolished()
        self.clock.setFixedWidth(self.clock.fontMetrics().horizontalAdvance("Wed 28 May 2008  08:08 AKDT") + 8)
        self.slider = _JumpingSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, period.minutes)
        self.slider.setPageStep(min(1440, period.minutes // 10 + 1))
        self.slider.setToolTip("Jump to any time. The counts start afresh there.")
        self.slider.valueChanged.connect(playback.jump_to)
        self.exposure = ExposureStrip()
        self.setLayout(
            row(*self.buttons.values(), self.speed, self.clock, self.slider, self.exposure, margin=6, grow=self.slider)
        )
        playback.state_changed.connect(self._show_state)
        self._show_state()
        self.show_time()

    def _button(self, icon: QStyle.StandardPixmap, tip: str, act: Callable[[], None]) -> QToolButton:
        result = QToolButton(autoRaise=True)
        result.setToolTip(tip)
        result.setIcon(self.style().standardIcon(icon))
        result.setIconSize(QSize(22, 22))
        result.setAccessibleName(tip)
        result.clicked.connect(lambda: act())
        return result

    def _show_state(self) -> None:
        icon = _ICONS.SP_MediaPause if self._playback.is_playing else _ICONS.SP_MediaPlay
        self.buttons["play"].setIcon(self.style().standardIcon(icon))
        self.speed.setCurrentIndex(list(SPEEDS.values()).index(self._playback.speed))

    def show_time(self) -> None:
        self.clock.setText(clock_text(self._period.local(self._playback.minute)))
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(int(self._playback.minute))
            self.slider.blockSignals(False)
