"""Choosing a video's period, speed and size, with a preview of its first frame."""

from datetime import UTC, datetime

from PySide6.QtCore import QDateTime, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit, QDialog, QWidget

from maritime_gui.export.picture_dialog import Preview
from maritime_gui.export.video import SceneRenderer, VideoSettings
from maritime_gui.state.playback import SPEEDS, nearest_speed
from maritime_gui.widgets.basic import STRETCH, button, choice, column, label, panel, row
from maritime_gui.widgets.forms import Form, NumberBox
from simcore.errors import InputError
from simcore.waterway.period import Period
from simcore.waterway.time_zones import time_zone

VIDEO_FORMATS = {"MP4": ".mp4", "GIF": ".gif"}
_SIZES = {"1280 × 720": (1280, 720), "1920 × 1080": (1920, 1080), "960 × 540": (960, 540), "1080 × 1080": (1080, 1080)}
_USUAL_SECONDS = 24


class VideoDialog(QDialog):
    def __init__(self, parent: QWidget, renderer: SceneRenderer, period: Period, minute: float, speed: float) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save a video")
        self._renderer, self._period = renderer, period
        # The field holds the port's clock time as if it were UTC, since Qt's own zone rules may be of another age.
        zone = QTimeZone.utc()

        def moment(minute: float) -> QDateTime:
            return QDateTime.fromSecsSinceEpoch(round(period.local(minute).replace(tzinfo=UTC).timestamp()), zone)

        minute = int(min(minute, period.minutes - 1))
        # Which of the two, if the clocks show this hour twice.
        self._fold = period.local(minute).fold
        self.start = QDateTimeEdit(displayFormat="d MMM yyyy  HH:mm", calendarPopup=True)
        self.start.setKeyboardTracking(False)
        self.start.setTimeZone(zone)
        self.start.setDateTimeRange(moment(0), moment(period.minutes))
        self.start.setDateTime(moment(minute))
        self.start.setToolTip(f"In the time of {period.timezone}. The cells count from then.")
        hours = int(100 * min(speed * _USUAL_SECONDS, period.minutes - minute) / 60) / 100
        self.hours = NumberBox(hours, 0.01, period.minutes / 60, "hours", "How much of the traffic it shows.")
        self.speed = choice(SPEEDS.items(), "How fast the clock runs")
        self.speed.setCurrentIndex(self.speed.findData(nearest_speed(speed)))
        self.pixels = choice([(name, name) for name in _SIZES], "Its width and height in pixels")
        self.format = choice(VIDEO_FORMATS.items(), "MP4 is for slides. A GIF loops in a web page, and is larger.")
        form = Form()
        fields = {
            "From": self.start,
            "For": self.hours,
            "Speed": self.speed,
            "Size": self.pixels,
            "Format": self.format,
        }
        for title, widget in fields.items():
            form.addRow(label(title), widget)
        self.preview, self.outcome = Preview(), label(wrap=True)
        self.save_button = button("Save…", self.accept, "It is drawn in the background.", "primary")
        hint = label("The view, the layers and the case are those of the Watch page.", "muted", wrap=True)
        side = panel(
            column(form, self.outcome, hint, STRETCH, row(button("Close", self.reject), STRETCH, self.save_button))
        )
        side.setFixedWidth(300)
        self.setLayout(row(self.preview, side, margin=10, grow=self.preview))
        self.save_button.setDefault(True)
        for signal in (
            self.start.dateTimeChanged,
            self.hours.valueChanged,
            self.speed.currentIndexChanged,
            self.pixels.currentIndexChanged,
        ):
            signal.connect(self._refresh)
        self.resize(1080, 500)
        self._refresh()

    @property
    def video_settings(self) -> VideoSettings:
        clock = datetime.fromtimestamp(self.start.dateTime().toSecsSinceEpoch(), UTC)
        start = self._period.minute_of(clock.replace(tzinfo=time_zone(self._period.timezone), fold=self._fold))
        return VideoSettings(
            max(start, 0), 60 * self.hours.number(), self.speed.currentData(), *_SIZES[self.pixels.currentData()]
        )

    def _refresh(self) -> None:
        video_settings = self.video_settings
        try:
            video_settings.check(self._period.minutes)
        except InputError as error:
            self.outcome.setText(str(error))
            self.save_button.setEnabled(False)
        else:
            self.outcome.setText(
                f"It will last {video_settings.seconds:,.3g} seconds."
                if video_settings.seconds < 100
                else f"It will last {video_settings.seconds / 60:.1f} minutes."
            )
            self.save_button.setEnabled(True)
        self.preview.show_figure(
            self._renderer.still(video_settings.start_minute, video_settings.start_minute), video_settings.size
        )
