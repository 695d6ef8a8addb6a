"""A report as a Word document, in Word's own styles, so that an agency's template can restyle it."""

import io
import re
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from maritime_gui.export.background_step import in_background
from maritime_gui.export.chart_body import ChartBody
from maritime_gui.export.figure import MM_PER_INCH, PIXELS_PER_INCH
from maritime_gui.export.pictures import PAGE_WIDTH_MM, Size, image_bytes, image_of_figure, uses_letter_paper
from maritime_gui.export.report.blocks import ROWS_KEPT_WHOLE, Heading, Illustration, Paragraph, Report
from maritime_gui.export.table_body import STRIPE, TableBody, is_prose
from maritime_gui.text.tables import Table
from maritime_gui.widgets.theme import ACCENT, INK, MUTED, WARNING
from simcore.progress import Progress

# Each style's points, colour, boldness, and points before and after.
_STYLES = {
    "Normal": (10, INK, False, 4, 4),
    "Title": (22, INK, True, 0, 2),
    "Subtitle": (12, MUTED, False, 0, 6),
    "Heading 1": (14, ACCENT, True, 16, 4),
    "List Bullet": (10, INK, False, 2, 2),
    "Caption": (9, INK, True, 10, 3),
    "Footer": (8, MUTED, False, 0, 0),
    "Note": (9, MUTED, False, 4, 4),
    "Warning": (10, INK, False, 6, 6),
    "Command": (10, ACCENT, False, 2, 4),
    "Table Text": (8.5, INK, False, 1.5, 1.5),
}
_STYLE_OF = {"body": "Normal", "bullet": "List Bullet", "note": "Note", "warning": "Warning", "command": "Command"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def in_xml(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _shading(colour: str) -> Any:
    return _element("shd", val="clear", color="auto", fill=colour[1:])


def _set_styles(document: Any) -> None:
    for name, (points, colour, bold, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, 1).base_style = document.styles["Normal"]
        style = document.styles[name]
        # The template's theme fonts, rules and letter spacing would outlast what is set here.
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        if name == "Warning":
            style.element.get_or_add_pPr().append(_shading(WARNING))
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = "Arial", Pt(points), bold, RGBColor.from_string(colour[1:])
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.1


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    field = _element("fldSimple", instr=instruction)
    field.append(paragraph.add_run(shown)._r)
    paragraph._p.append(field)


def _set_page(document: Any, footer: str) -> None:
    section, (width, height) = document.sections[0], (215.9, 279.4) if uses_letter_paper() else (210, 297)
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = Mm((width - PAGE_WIDTH_MM) / 2)
    section.top_margin, section.bottom_margin, section.footer_distance = Mm(18), Mm(20), Mm(10)
    stops = document.styles["Footer"].paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Mm(PAGE_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    paragraph = section.footer.paragraphs[0]
    paragraph.add_run(f"{in_xml(footer)}\t")
    _add_field(paragraph, "PAGE", "1")


def _add_caption(document: Any, caption: str) -> Any:
    """Its number is a field, so that Word renumbers it in a longer document."""
    kind, number, text = re.split(r"\.? ", in_xml(caption), maxsplit=2)
    paragraph = document.add_paragraph(f"{kind} ", "Caption")
    _add_field(paragraph, f"SEQ {kind} \\* ARABIC", number)
    paragraph.add_run(f". {text}")
    return paragraph


def _add_table(document: Any, table: Table, caption: str) -> None:
    _add_caption(document, caption).paragraph_format.keep_with_next = True
    body, style = TableBody(table), document.styles["Table Text"]
    widths = body.widths(max(PAGE_WIDTH_MM / MM_PER_INCH * PIXELS_PER_INCH / Size().text_scale, body.least_width()))
    widths = [Mm(PAGE_WIDTH_MM * width / sum(widths)) for width in widths]
    is_left = [True, *(is_prose(table, index) for index in range(len(table.columns)))]
    lines = [["", *table.columns], *([name, *cells] for name, cells in zip(table.rows, table.cells, strict=True))]
    grid = document.add_table(len(lines), len(widths))
    grid.autofit = False
    # Word's own margins would leave a narrow column too little room for its figures.
    margins = _element("tblCellMar")
    margins.extend(_element(side, w="40", type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = width
    for index, (row, texts) in enumerate(zip(grid.rows, lines, strict=True)):
        row._tr.get_or_add_trPr().extend(_element(tag) for tag in ("cantSplit", "tblHeader")[: 1 + (not index)])
        is_last = index == len(lines) - 1
        for cell, text, width, left in zip(row.cells, texts, widths, is_left, strict=True):
            cell.width, paragraph, properties = width, cell.paragraphs[0], cell._tc.get_or_add_tcPr()
            paragraph._p.style = style.style_id
            paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if left else WD_ALIGN_PARAGRAPH.RIGHT
            paragraph.paragraph_format.keep_with_next = not is_last and (
                len(table.rows) <= ROWS_KEPT_WHOLE or index < 3
            )
            paragraph.add_run(in_xml(text)).bold = not index or index - 1 in table.bold_rows or None
            if not index or is_last:
                properties.append(borders := _element("tcBorders"))
                borders.append(_element("bottom", val="single", sz="4", color=MUTED[1:]))
            if not index:
                properties.append(_element("vAlign", val="bottom"))
            elif index % 2 == 0:
                properties.append(_shading(STRIPE))


def _add_figure(document: Any, block: Illustration, caption: str, keep_responsive: Callable[[], None]) -> None:
    draw = partial(image_of_figure, block.figure, block.size)
    # A plot is a widget, and a chart is not.
    image = in_background(draw, keep_responsive) if isinstance(block.figure.body, ChartBody) else draw()
    paragraph, picture = document.add_paragraph(), in_background(partial(image_bytes, image), keep_responsive)
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_after, paragraph.paragraph_format.line_spacing = 0, 1
    shape = paragraph.add_run().add_picture(io.BytesIO(picture), Mm(PAGE_WIDTH_MM))
    shape._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
    shape._inline.docPr.set("descr", in_xml(f"{block.figure.title}. {block.caption}"))
    below = _add_caption(document, caption)
    below.paragraph_format.space_before, below.paragraph_format.space_after = 0, Pt(8)


def word_bytes(report: Report, progress: Progress) -> bytes:
    document = docx.Document()
    _set_styles(document)
    _set_page(document, report.footer)
    about = document.core_properties
    about.title, about.author, about.last_modified_by, about.comments = in_xml(report.title)[:255], "Searoom", "", ""
    about.created = about.modified = datetime.now(UTC)
    document.add_paragraph(in_xml(report.title), "Title")
    document.add_paragraph(report.subtitle, "Subtitle")
    for index, block in enumerate(report.blocks):
        keep_responsive = partial(progress, index / len(report.blocks), "Writing the document")
        keep_responsive()
        if isinstance(block, Heading):
            document.add_heading(in_xml(block.text), 1)
        elif isinstance(block, Paragraph):
            paragraph = document.add_paragraph(in_xml(block.text), _STYLE_OF[block.style])
            paragraph.paragraph_format.keep_with_next = report.leads_on(index) or None
            if isinstance(report.blocks[index - 1], Table):
                paragraph.paragraph_format.space_before = Pt(8)
        elif isinstance(block, Illustration):
            _add_figure(document, block, report.caption(block), keep_responsive)
        else:
            in_background(partial(_add_table, document, block, report.caption(block)), keep_responsive)
    data = io.BytesIO()
    in_background(partial(document.save, data), partial(progress, 1, "Writing the document"))
    return data.getvalue()
