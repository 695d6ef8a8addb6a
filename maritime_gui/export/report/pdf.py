"""A report as PDF. Its text can be searched, and its figures are drawn as lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from maritime_gui.chart.drawing import wrapped, write
from maritime_gui.export.figure import MM_PER_INCH, PIXELS_PER_INCH, Line, height_of, lines_of, paint_lines
from maritime_gui.export.pictures import (
    PAGE_WIDTH_MM,
    VECTOR,
    Size,
    local_paper,
    open_buffer,
    pdf_writer,
)
from maritime_gui.export.report.blocks import ROWS_KEPT_WHOLE, Heading, Illustration, Paragraph, Report
from maritime_gui.export.table_body import TableBody
from maritime_gui.text.tables import Table
from maritime_gui.widgets.theme import ACCENT, INK, MUTED, WARNING
from simcore.progress import Progress

_WIDTH = PAGE_WIDTH_MM / MM_PER_INCH * PIXELS_PER_INCH
_TOP, _BOTTOM, _INDENT = 68, 76, 16
_LINES_KEPT_WHOLE = 12


@dataclass(frozen=True)
class _Piece:
    """What is never split between pages. It paints from the origin."""

    height: float
    paint: Callable[[QPainter], object]
    space_before: float = 0
    keeps_with_next: bool = False
    heading: "_Piece | None" = None
    """Repeated above it at the top of a page."""


def _text(lines: list[Line], space_before: float, keeps_with_next: bool = False) -> _Piece:
    return _Piece(height_of(lines), lambda painter: paint_lines(painter, lines, 0, 0), space_before, keeps_with_next)


def _paragraph(block: Paragraph, leads_on: bool) -> Iterator[_Piece]:
    inset, padding = {"bullet": (_INDENT, 0), "command": (_INDENT, 0), "warning": (8, 5)}.get(block.style, (0, 0))
    pixels, colour = {"note": (11, MUTED), "command": (12, ACCENT)}.get(block.style, (12, INK))
    lines = lines_of(block.text, _WIDTH - inset - 2 * padding, pixels, colour)

    def paint(painter: QPainter, own: list[Line], is_first: bool) -> None:
        if block.style == "warning":
            painter.fillRect(QRectF(0, 0, _WIDTH, height_of(own) + 2 * padding), QColor(WARNING))
        if block.style == "bullet" and is_first:
            write(painter, 3, 12.6, "•")
        paint_lines(painter, own, inset, padding)

    for first in range(0, len(lines), _LINES_KEPT_WHOLE):
        own, space = lines[first : first + _LINES_KEPT_WHOLE], 0 if first else 5 if block.style == "bullet" else 9
        yield _Piece(height_of(own) + 2 * padding, partial(paint, own=own, is_first=not first), space, leads_on)


def _table(table: Table, caption: str) -> Iterator[_Piece]:
    body, rows = TableBody(table), len(table.rows)
    scale = min(Size().text_scale, _WIDTH / body.least_width())

    def paint(painter: QPainter, row: int | None) -> None:
        painter.scale(scale, scale)
        body.paint_row(painter, row, 0, _WIDTH / scale)

    yield _text(lines_of(caption, _WIDTH, 11, INK, True), 14, True)
    yield (heading := _Piece(scale * body.row_height(None, _WIDTH / scale), partial(paint, row=None), 3, True))
    for row in range(rows):
        keeps = row < rows - 1 and (rows <= ROWS_KEPT_WHOLE or row < 2 or row >= rows - 3)
        yield _Piece(scale * body.row_height(row, _WIDTH / scale), partial(paint, row=row), 0, keeps, heading)


def _pieces(report: Report, index: int) -> Iterator[_Piece]:
    block = report.blocks[index]
    if isinstance(block, Heading):
        yield _text(lines_of(block.text, _WIDTH, 17, ACCENT, True), 22, True)
    elif isinstance(block, Paragraph):
        yield from _paragraph(block, report.leads_on(index))
    elif isinstance(block, Illustration):
        rect, scale = block.size.rect(block.figure), block.size.text_scale
        yield _Piece(rect.height(), lambda painter: block.figure.paint(painter, rect, scale, VECTOR), 8, True)
        yield _text(lines_of(report.caption(block), _WIDTH, 11, MUTED), 0)
    else:
        yield from _table(block, report.caption(block))


def _pages(pieces: list[_Piece], room: float) -> list[list[tuple[float, _Piece]]]:
    """Each page's pieces, with their tops."""
    pages: list[list[tuple[float, _Piece]]] = [[]]
    y = 0.0
    for index, piece in enumerate(pieces):
        last = next((n for n in range(index, len(pieces)) if not pieces[n].keeps_with_next), len(pieces) - 1)
        together = sum(each.space_before + each.height for each in pieces[index : last + 1])
        needed = together if together <= room else piece.space_before + piece.height
        if y and y + needed > room:
            pages.append([(0, piece.heading)] if piece.heading else [])
            y = piece.heading.height if piece.heading else 0
        y += piece.space_before * bool(y)
        pages[-1].append((y, piece))
        y += piece.height
    return pages


def pdf_bytes(report: Report, progress: Progress) -> bytes:
    buffer = open_buffer()
    writer = pdf_writer(buffer, local_paper(), report.title)
    left, foot = (writer.width() - _WIDTH) / 2, writer.height() - _BOTTOM / 2 - 4
    pieces = [_text(lines_of(report.title, _WIDTH, 28, INK, True) + lines_of(report.subtitle, _WIDTH, 15, MUTED), 0)]
    for index in range(len(report.blocks)):
        for piece in _pieces(report, index):
            progress(0, "Measuring the pages")
            pieces.append(piece)
    pages = _pages(pieces, writer.height() - _TOP - _BOTTOM)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for number, page in enumerate(pages, 1):
            keep_responsive = partial(progress, number / len(pages), f"Setting page {number} of {len(pages)}")
            if number > 1:
                keep_responsive()
                writer.newPage()
            for top, piece in page:
                keep_responsive()
                painter.save()
                painter.translate(left, _TOP + top)
                piece.paint(painter)
                painter.restore()
            for index, line in enumerate(wrapped(report.footer, _WIDTH - 90, 10)):
                write(painter, left, foot + 13 * index, line, 10, MUTED)
            write(painter, left + _WIDTH, foot, f"{number} of {len(pages)}", 10, MUTED, anchor=1)
    return bytes(buffer.data().data())
