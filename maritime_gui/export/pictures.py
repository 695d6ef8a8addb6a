"""Figures as PNG, JPEG, SVG and PDF."""

import re
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFont, QFontInfo, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from maritime_gui.export.figure import MM_PER_INCH, PIXELS_PER_INCH, Figure, PaintTarget
from simcore.errors import InputError
from simcore.saving import require_writable, save_bytes

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
PAGE_WIDTH_MM = 165.0
VECTOR = PaintTarget(3, True)
"""Grid cells, and the finest detail of the shore, are at about 300 dpi."""
_MOST_PIXELS = 80_000_000


@dataclass(frozen=True)
class Size:
    width_mm: float = PAGE_WIDTH_MM
    height_mm: float | None = None
    """None is what suits the figure."""
    dpi: float = 300
    text_scale: float = 0.85
    """At 1, ordinary text is 9 points."""

    def rect(self, figure: Figure) -> QRectF:
        """In the drawing's pixels."""
        width = self.width_mm / MM_PER_INCH * PIXELS_PER_INCH
        if self.height_mm is None:
            return QRectF(0, 0, width, figure.best_height(width, self.text_scale))
        return QRectF(0, 0, width, self.height_mm / MM_PER_INCH * PIXELS_PER_INCH)

    def dots(self, figure: Figure) -> QSize:
        return (self.rect(figure).size() * (self.dpi / PIXELS_PER_INCH)).toSize()


def uses_letter_paper() -> bool:
    return QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)


def local_paper() -> QPageSize:
    return QPageSize(QPageSize.PageSizeId.Letter if uses_letter_paper() else QPageSize.PageSizeId.A4)


def open_buffer() -> QBuffer:
    """Qt's writers keep quiet about a full disk, so they write to memory."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def image_of_figure(figure: Figure, size: Size) -> QImage:
    dots, ratio = size.dots(figure), size.dpi / PIXELS_PER_INCH
    if dots.width() * dots.height() > _MOST_PIXELS:
        raise InputError(
            f"A picture of {dots.width():,} × {dots.height():,} pixels is too large. "
            "Lower its size or resolution, or save it as SVG or PDF."
        )
    image = QImage(dots, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(ratio, ratio)
        figure.paint(painter, size.rect(figure), size.text_scale, PaintTarget(ratio))
    dots_per_metre = round(1000 * size.dpi / MM_PER_INCH)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def image_bytes(image: QImage, kind: str = "png") -> bytes:
    buffer = open_buffer()
    writer = QImageWriter(buffer, kind.encode())
    if kind != "png":
        writer.setQuality(95)
    if not writer.write(image):
        raise InputError(f"The picture cannot be made ({writer.errorString()}). Try a smaller size.")
    return bytes(buffer.data().data())


def _svg_bytes(figure: Figure, size: Size) -> bytes:
    buffer, rect, writer = (
        open_buffer(),
        QRectF(size.rect(figure).toRect()),
        QSvgGenerator(QSvgGenerator.SvgVersion.Svg11),
    )
    writer.setOutputDevice(buffer)
    writer.setResolution(PIXELS_PER_INCH)
    writer.setSize(rect.size().toSize())
    writer.setViewBox(rect)
    writer.setTitle(figure.title)
    writer.setDescription(figure.subtitle or figure.title)
    with QPainter(writer) as painter:
        figure.paint(painter, rect, size.text_scale, VECTOR)
    # Qt names its own alias for the font, which other programs would replace by one with serifs.
    families = f"font-family=\"'{QFontInfo(QFont()).family()}', Verdana, sans-serif\""
    return re.sub(rb'(?<=\s)font-family="[^"]*"', families.encode(), bytes(buffer.data().data()))


def pdf_writer(buffer: QBuffer, page: QPageSize, title: str) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setResolution(PIXELS_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("Searoom")
    return writer


def _pdf_bytes(figure: Figure, size: Size) -> bytes:
    buffer, rect = open_buffer(), size.rect(figure)
    inches = QSizeF(rect.size()) / PIXELS_PER_INCH
    page = QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    writer = pdf_writer(buffer, page, figure.title)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        figure.paint(painter, rect, size.text_scale, VECTOR)
    return bytes(buffer.data().data())


def save_figure(figure: Figure, size: Size, path: Path) -> None:
    """In the format that the name ends in."""
    require_writable(path, PICTURE_SUFFIXES)
    kind = path.suffix.lower()[1:]
    if kind in ("svg", "pdf"):
        save_bytes((_svg_bytes if kind == "svg" else _pdf_bytes)(figure, size), path)
    else:
        save_bytes(image_bytes(image_of_figure(figure, size), kind), path)
