"""Slides as a PowerPoint file. Text, tables and bar charts stay editable, and only the maps are pictures."""

import io
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pptx
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Mm, Pt

from maritime_gui.export.background_step import in_background
from maritime_gui.export.figure import Figure
from maritime_gui.export.page_contents import marks_of_all
from maritime_gui.export.pictures import Size, image_bytes, image_of_figure
from maritime_gui.export.report.composing import subtitle_of
from maritime_gui.export.report.word import in_xml
from maritime_gui.export.slides.composing import Bars, Slide, slides_of
from maritime_gui.export.table_body import STRIPE, TableBody, is_prose
from maritime_gui.text.tables import Table
from maritime_gui.widgets.theme import ACCENT, INK, MUTED, ORANGE
from simcore.analysis.findings import Findings
from simcore.progress import SILENT, Progress
from simcore.saving import require_writable, save_bytes

SLIDE_SUFFIXES = (".pptx",)
_WIDTH, _HEIGHT, _MARGIN, _GAP = 338.7, 190.5, 14.0, 8.0
_TITLE_LAYOUT, _TITLE_ONLY_LAYOUT = 0, 5
_MM_PER_POINT, _ROW_MM, _MAIN_SHARE = 0.353, 10.0, 0.57
_MEASURED_AT_PIXELS = 11


class _Box(NamedTuple):
    """In millimetres."""

    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> list[Any]:
        return [Mm(side) for side in self]


_TITLE = _Box(_MARGIN, 6, _WIDTH - 2 * _MARGIN, 26)
_BODY = _Box(_MARGIN, 35, _WIDTH - 2 * _MARGIN, 143)
_FOOTER = _Box(_MARGIN, 180, _WIDTH - 2 * _MARGIN, 7)


def _style(font: Any, points: float, colour: str = INK, bold: bool = False) -> None:
    font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(points), bold, RGBColor.from_string(colour[1:])


def _write(
    frame: Any, lines: list[str], points: float, colour: str = INK, bold: bool = False, is_left: bool = True
) -> None:
    frame.word_wrap = True
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = (
            PP_ALIGN.LEFT if is_left else PP_ALIGN.RIGHT,
            Pt(0.6 * points * bool(index)),
        )
        run = paragraph.add_run()
        run.text = in_xml(" ".join(line.split()))
        _style(run.font, points, colour, bold)


def _fitting(lines: list[str], box: _Box, most_points: int) -> int:
    """The largest type in which the lines should fit, since viewers do not shrink text until it is edited."""

    def height_mm(points: int) -> float:
        across = (box.width - 5) / (0.54 * points * _MM_PER_POINT)
        return _MM_PER_POINT * points * sum(1.2 * math.ceil(len(line) / across) + 0.6 for line in lines)

    return next((points for points in range(most_points, 9, -1) if height_mm(points) <= box.height), 9)


def _place(shape: Any, box: _Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.lengths


def _add_table(shapes: Any, table: Table, box: _Box) -> float:
    """Returns its height."""
    lines = [
        [table.title, *table.columns],
        *([name, *cells] for name, cells in zip(table.rows, table.cells, strict=True)),
    ]
    row_mm, points = min(_ROW_MM, box.height / (len(lines) + 1)), 15 if box.width > _BODY.width / 2 else 12
    grid = shapes.add_table(len(lines), len(lines[0]), *box._replace(height=row_mm * len(lines)).lengths).table
    widths = TableBody(table).widths(box.width / (points * _MM_PER_POINT) * _MEASURED_AT_PIXELS)
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Mm(box.width * width / sum(widths))
    for row, texts in enumerate(lines):
        for index, text in enumerate(texts):
            cell, is_left = grid.cell(row, index), not index or is_prose(table, index - 1)
            cell.vertical_anchor, cell.margin_left, cell.margin_right = MSO_ANCHOR.MIDDLE, Mm(1), Mm(1)
            cell.fill.solid()
            cell.fill.fore_color.rgb = RGBColor.from_string(
                (STRIPE if row % 2 == 0 else "#ffffff")[1:] if row else ACCENT[1:]
            )
            _write(
                cell.text_frame,
                [text],
                points,
                INK if row else "#ffffff",
                not row or row - 1 in table.bold_rows,
                is_left,
            )
    return row_mm * (len(lines) + 1.2)


def _add_bars(shapes: Any, bars: Bars, box: _Box) -> None:
    data = CategoryChartData(number_format=bars.number_format)
    # The chart's own workbook would run a name that begins like a formula.
    data.categories = [" " * row.startswith("=") + in_xml(row) for row in bars.rows or ["None"]]
    for name, values in bars.series.items():
        data.add_series(" " * name.startswith("=") + in_xml(name), values or [0])
    box = box._replace(height=min(box.height, 50 + 16 * len(bars.rows) * len(bars.series)))
    chart = shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *box.lengths, data).chart
    _style(chart.font, 13)
    chart.has_title, chart.has_legend = True, len(bars.series) > 1
    _write(chart.chart_title.text_frame, [bars.axis], 14, MUTED)
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    chart.category_axis.reverse_order, chart.category_axis.tick_label_position = True, XL_TICK_LABEL_POSITION.LOW
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    if all(value >= 0 for values in bars.series.values() for value in values):
        chart.value_axis.minimum_scale = 0
    else:
        # Room for the labels of the bars that point left.
        values = [value for own in bars.series.values() for value in own]
        chart.value_axis.minimum_scale = min(values) - 0.25 * (max(*values, 0) - min(values))
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 50, False
    for series, colour in zip(chart.plots[0].series, (ACCENT, ORANGE), strict=False):
        series.format.fill.solid()
        series.format.fill.fore_color.rgb, series.invert_if_negative = RGBColor.from_string(colour[1:]), False
        labels = series.data_labels
        labels.show_value, labels.number_format, labels.number_format_is_linked = True, bars.number_format, False
        _style(labels.font, 11 if chart.has_legend else 13)


def _picture(figure: Figure, box: _Box) -> bytes:
    return image_bytes(image_of_figure(replace(figure, subtitle=""), Size(box.width, box.height, 170, 1.0)))


def _fill(page: Any, slide: Slide, progress: Progress) -> None:
    shapes, main, rest = page.shapes, _BODY, _BODY
    _place(shapes.title, _TITLE)
    _write(shapes.title.text_frame, [slide.title], _fitting([slide.title], _TITLE, 26), ACCENT, True)
    if isinstance(slide.main, Table):
        taken = _add_table(shapes, slide.main, _BODY._replace(height=_BODY.height - 30)) + _GAP / 2
        rest = _BODY._replace(top=_BODY.top + taken, height=_BODY.height - taken)
    elif slide.main and (slide.table or slide.lines):
        main = _BODY._replace(width=_MAIN_SHARE * _BODY.width)
        rest = _BODY._replace(left=main.left + main.width + _GAP, width=_BODY.width - main.width - _GAP)
    if isinstance(slide.main, Bars):
        _add_bars(shapes, slide.main, main)
    elif isinstance(slide.main, Figure):
        picture = in_background(partial(_picture, slide.main, main), partial(progress, 0, "Drawing the maps"))
        shapes.add_picture(io.BytesIO(picture), *main.lengths)._element.nvPicPr.cNvPr.set("descr", in_xml(slide.title))
    if slide.table:
        _add_table(shapes, slide.table, rest)
    elif slide.lines:
        _write(shapes.add_textbox(*rest.lengths).text_frame, slide.lines, _fitting(slide.lines, rest, 17))


def save_slides(findings: Findings, path: Path, progress: Progress = SILENT) -> None:
    require_writable(path, SLIDE_SUFFIXES)
    deck: Any = pptx.Presentation()
    name, marks = findings.settings.name, marks_of_all([*findings.results, *filter(None, [findings.other])])
    deck.slide_width, deck.slide_height = Mm(_WIDTH), Mm(_HEIGHT)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = in_xml(name)[:255], "Searoom", "", ""
    for layout in deck.slide_layouts:
        for shape in layout.placeholders:
            shape.left, shape.top, shape.width, shape.height = (
                shape.left * 4 // 3,
                shape.top,
                shape.width * 4 // 3,
                shape.height,
            )
    title, subtitle = deck.slides.add_slide(deck.slide_layouts[_TITLE_LAYOUT]).placeholders
    _place(title, _Box(30, 50, _WIDTH - 60, 40))
    _place(subtitle, _Box(30, 92, _WIDTH - 60, 50))
    _write(title.text_frame, [name], 40, ACCENT, True)
    _write(subtitle.text_frame, [subtitle_of(findings), " · ".join(marks)], 20, MUTED)
    slides = slides_of(findings)
    for number, slide in enumerate(slides, 2):
        step = progress.part((number - 2) / len(slides), (number - 1) / len(slides))
        step(0, "Making the slides")
        _fill(page := deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY_LAYOUT]), slide, step)
        _write(
            page.shapes.add_textbox(*_FOOTER.lengths).text_frame, [" · ".join((str(number), name, *marks))], 10, MUTED
        )
    deck.save(data := io.BytesIO())
    save_bytes(data.getvalue(), path)
