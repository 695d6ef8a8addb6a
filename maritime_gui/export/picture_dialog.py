"""Choosing a figure's size and format, with a preview."""

from dataclasses import replace

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from maritime_gui.export.destination import ask_path
from maritime_gui.export.figure import MM_PER_INCH, PIXELS_PER_INCH, Figure
from maritime_gui.export.pictures import PAGE_WIDTH_MM, Size, image_of_figure, save_figure
from maritime_gui.widgets.basic import STRETCH, button, check_box, choice, column, label, panel, row
from maritime_gui.widgets.forms import Form, NumberBox
from maritime_gui.widgets.theme import RULE
from simcore.errors import InputError

PICTURE_FORMATS = {"PNG": ".png", "SVG": ".svg", "PDF": ".pdf"}
_PRESETS = {
    "A report's width": Size(),
    "A whole page": Size(PAGE_WIDTH_MM, 220),
    "A page on its side": Size(240, 160),
    "A slide, 16:9": Size(338.67, 190.5, 144, 1.4),
}


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self._shown: tuple[Figure, Size] | None = None
        self._pause = QTimer(self, interval=60, singleShot=True)
        self._pause.timeout.connect(self._draw)
        self.setMinimumSize(480, 360)
        self.setAccessibleName("Preview")

    def show_figure(self, figure: Figure, size: Size) -> None:
        self._shown = figure, size
        self._pause.start()

    def _draw(self) -> None:
        if self._shown:
            figure, size = self._shown
            rect, ratio = size.rect(figure), self.devicePixelRatioF()
            fit = min((self.width() - 16) / rect.width(), (self.height() - 16) / rect.height())
            self.image = image_of_figure(figure, replace(size, dpi=PIXELS_PER_INCH * fit * ratio))
            self.image.setDevicePixelRatio(ratio)
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._pause.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        rect = QRectF(self.rect().topLeft(), self.image.deviceIndependentSize())
        rect.moveCenter(QRectF(self.rect()).center())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(RULE))
            painter.drawImage(rect.topLeft().toPoint(), self.image)


class SizeForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.preset = choice([(name, name) for name in _PRESETS], "Common sizes", self._take_preset)
        self.width_mm = NumberBox(PAGE_WIDTH_MM, 40, 1200, "mm", "The width on paper.")
        self.fits = check_box("Height to suit the figure", "Untick it to give a height.", True)
        self.height_mm = NumberBox(120, 30, 1200, "mm", "The height on paper.")
        self.dpi = NumberBox(300, 50, 1200, "dpi", "Of a PNG. Print needs 300.", whole=True)
        self.text = NumberBox(
            85, 40, 400, "%", "At 100% text is 9 points. It shrinks if the figure would not fit.", True
        )
        self.format = choice(PICTURE_FORMATS.items(), "PNG goes anywhere. SVG and PDF stay sharp at any size.")
        for box in (self.width_mm, self.height_mm):
            box.setDecimals(2)
        self.add("preset", "Size", self.preset, self.preset.currentData)
        self.add_number("width", "Width", self.width_mm)
        self.add("fits", "", self.fits, self.fits.isChecked)
        self.add_number("height", "Height", self.height_mm)
        self.add_number("dpi", "Resolution", self.dpi)
        self.add_number("text", "Text and lines", self.text)
        self.add("format", "Format", self.format, self.format.currentData)
        self.fits.toggled.connect(self.height_mm.setDisabled)
        self._take_preset()
        self.height_mm.setDisabled(True)

    def _take_preset(self) -> None:
        size = _PRESETS[self.preset.currentData()]
        self.width_mm.setValue(size.width_mm)
        self.fits.setChecked(size.height_mm is None)
        self.height_mm.setValue(size.height_mm or self.height_mm.value())
        self.dpi.setValue(size.dpi)
        self.text.setValue(100 * size.text_scale)

    @property
    def chosen(self) -> Size:
        height = None if self.fits.isChecked() else self.height_mm.number()
        return Size(self.width_mm.number(), height, self.dpi.number(), self.text.number() / 100)


class PictureDialog(QDialog):
    def __init__(self, parent: QWidget, figures: list[Figure]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save or copy a picture")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._figures = figures
        self.which = choice(
            [(each.title, n) for n, each in enumerate(figures)], "The page's figures", self._take_figure
        )
        self.which.setSizeAdjustPolicy(self.which.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.title, self.form, self.preview = QLineEdit(), SizeForm(), Preview()
        self.title.setToolTip("Leave it empty for a figure that gets its title from a document's caption.")
        self.form.insertRow(0, label("Figure"), self.which)
        self.form.insertRow(1, label("Title"), self.title)
        self.measures, self.problem = label(role="muted", wrap=True), label(role="warning", wrap=True)
        self.save_button = button("Save…", self.save, "To a file.", "primary")
        self.copy_button = button("Copy", self.copy, "To the clipboard, to paste into a document.")
        buttons = row(button("Close", self.reject), STRETCH, self.copy_button, self.save_button)
        side = panel(column(self.form, self.measures, self.problem, STRETCH, buttons))
        side.setFixedWidth(330)
        self.setLayout(row(self.preview, side, margin=10, grow=self.preview))
        self.save_button.setDefault(True)
        self.title.textChanged.connect(self._refresh)
        self.form.fits.toggled.connect(self._refresh)
        for box in (self.form.width_mm, self.form.height_mm, self.form.dpi, self.form.text):
            box.valueChanged.connect(self._refresh)
        self.resize(1080, 620)
        self._take_figure()

    @property
    def figure(self) -> Figure:
        return replace(self._figures[self.which.currentIndex()], title=self.title.text())

    def _take_figure(self) -> None:
        self.title.setText(self._figures[self.which.currentIndex()].title)
        self.title.setCursorPosition(0)
        self._refresh()

    def _refresh(self) -> None:
        figure, size = self.figure, self.form.chosen
        inches, dots = size.rect(figure).size() / PIXELS_PER_INCH, size.dots(figure)
        self.measures.setText(
            f"{size.width_mm:.0f} × {inches.height() * MM_PER_INCH:.0f} mm, or {inches.width():.1f} × "
            f"{inches.height():.1f} inches. As PNG, {dots.width():,} × {dots.height():,} pixels."
        )
        self.problem.hide()
        self.preview.show_figure(figure, size)

    def _complain(self, error: InputError) -> None:
        self.problem.setText(str(error))
        self.problem.show()

    def copy(self) -> None:
        try:
            QGuiApplication.clipboard().setImage(image_of_figure(self.figure, self.form.chosen))
        except InputError as error:
            self._complain(error)
        else:
            self.accept()

    def save(self) -> None:
        formats = {self.form.format.currentText(): self.form.format.currentData()} | PICTURE_FORMATS | {"JPEG": ".jpg"}
        try:
            if path := ask_path(self, "Save a picture", self.figure.title or "figure", formats):
                save_figure(self.figure, self.form.chosen, path)
                self.accept()
        except InputError as error:
            self._complain(error)
