"""Finding the charts, plots and tables of any page, and what must be said of them. A page needs no code for it."""

from collections.abc import Generator, Iterator
from datetime import datetime
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QTabWidget, QWidget

from maritime_gui.chart.cells import CellsLegend
from maritime_gui.chart.chart import Chart
from maritime_gui.export.chart_body import ChartBody, credits_of
from maritime_gui.export.figure import Figure
from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.table_body import TableBody
from maritime_gui.state.analysis import Analysis
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.table_view import TableView
from simcore.risk.result import Result
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period

_HEADING_GAP = 16


def period_text(period: Period) -> str:
    def day(moment: datetime) -> str:
        return f"{moment.day} {moment:%b %Y}"

    first, last = period.local(0), period.local(period.minutes - 1)
    if period.minutes < MINUTES_PER_DAY:
        end = period.local(period.minutes)
        return f"{day(first)} {first:%H:%M} to {f'{day(end)} ' * (end.date() != first.date())}{end:%H:%M %Z}"
    return day(first) if first.date() == last.date() else f"{day(first)} to {day(last)}"


def marks_of_all(results: list[Result]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(mark for result in results for mark in result.marks))


def _ancestors(widget: QWidget) -> Iterator[QWidget]:
    while parent := widget.parentWidget():
        yield (widget := parent)


def _page_of(widget: QWidget) -> tuple[QWidget, list[str]]:
    """The innermost tab that holds it, and the tabs' names from the outside in."""
    tabs = [each for each in _ancestors(widget) if isinstance(each, QTabWidget)]
    names = [each.tabText(each.currentIndex()).replace("&&", "&") for each in reversed(tabs)]
    return (tabs[0].currentWidget() if tabs else widget.window()), names


def _is_current(widget: QWidget) -> bool:
    """A page greys out what is out of date."""
    if isinstance(widget, Chart) and (widget.geography is None or widget.message):
        return False
    return widget.isVisible() and widget.isEnabled() and (not isinstance(widget, TableView) or bool(widget.table))


def _plain(rich_text: str) -> str:
    return QTextDocumentFragment.fromHtml(rich_text).toPlainText().strip()


def _plot_title(plot: Any) -> str:
    item = plot.getPlotItem()
    top, left, bottom = (_plain(item.getAxis(side).labelText) for side in ("top", "left", "bottom"))
    of_axes = f"{left}, by {bottom[:1].lower()}{bottom[1:]}" if left and bottom else left or bottom
    return str(plot.accessibleName()) or _plain(item.titleLabel.text) or top or of_axes


def _key_beside(plot: QWidget) -> str:
    """The rich text in a widget that holds just it and the plot."""
    holder = plot.parentWidget()
    others = [each for each in holder.children() if isinstance(each, QWidget) and each is not plot] if holder else []
    keys = [each.text() for each in others if isinstance(each, QLabel) and each.textFormat() == Qt.TextFormat.RichText]
    return "<br>".join(keys) if len(keys) == len(others) else ""


def _heading_over(plot: QWidget, page: QWidget) -> str:
    """It may be that of a row of plots."""
    above = QRect(plot.mapTo(page, QPoint(0, -_HEADING_GAP)), QSize(plot.width(), _HEADING_GAP))
    headings = (each for each in page.findChildren(QLabel) if each.property("role") == "heading" and each.isVisible())
    return next((h.text() for h in headings if above.intersects(QRect(h.mapTo(page, QPoint()), h.size()))), "")


def _remarks(page: QWidget) -> tuple[str, ...]:
    """The page's warnings and its `caption`: a figure must not leave without them."""
    labels = [each for each in page.findChildren(QLabel) if each.isVisible() and each.text()]
    caption = getattr(page, "caption", None)
    return tuple(each.text() for each in labels if each.property("role") == "warning" or each is caption)


def _subtitle_and_marks(widget: QWidget, page: QWidget, analysis: Analysis) -> tuple[str, tuple[str, ...]]:
    """The subtitle and the marks. A page that shows nothing of the study's traffic has neither."""
    document = analysis.document
    name, period = document.settings.name, period_text(document.workflow.period)
    if awaiting := next((each for each in _ancestors(widget) if isinstance(each, ComputedView)), None):
        if not awaiting.is_of_traffic:
            return "", ()
        return " · ".join(filter(None, (name, awaiting.case_name, period))), marks_of_all(awaiting.results)
    if charts := [chart for chart in page.findChildren(Chart) if chart.isVisible()]:
        return f"{name} · {period}", tuple(charts[0].margins.marks)
    return f"{name} · {period}" * getattr(page, "is_of_traffic", False), ()


def _chart_figure(charts: list[Chart], analysis: Analysis) -> Figure:
    """The case and the marks stand on each chart itself."""
    document, page = analysis.document, _page_of(charts[0])[0]
    legends = [layer for layer in charts[0].layers if isinstance(layer, CellsLegend) and layer.scale]
    is_result = any(isinstance(each, ComputedView) for each in _ancestors(charts[0]))
    title = legends[0].title if legends and is_result else "Vessel traffic"
    subtitle = f"{document.settings.name} · {period_text(document.workflow.period)}"
    notes = (*_remarks(page), credits_of(document.settings))
    return Figure(title, ChartBody([chart.still_chart for chart in charts]), subtitle, notes=notes)


def figures_in(root: QWidget, analysis: Analysis) -> list[Figure]:
    """Those in sight and up to date: the one with the keyboard's focus, then charts, then the rest from the top."""
    widgets = [
        widget
        for widget in root.findChildren(QWidget)
        if isinstance(widget, Chart | TableView | pg.PlotWidget)
        and widget.window() is root.window()
        and _is_current(widget)
    ]
    focus = root.window().focusWidget()

    def order(widget: QWidget) -> tuple[bool, bool, int, int]:
        corner = widget.mapTo(root, QPoint())
        has_focus = focus is not None and (widget is focus or widget.isAncestorOf(focus))
        return not has_focus or isinstance(widget, Chart), not isinstance(widget, Chart), corner.y(), corner.x()

    figures, views = [], []
    for widget in sorted(widgets, key=order):
        if isinstance(widget, Chart):
            # Charts that move together make one figure.
            if widget.view not in views:
                views.append(widget.view)
                together = [each for each in widgets if isinstance(each, Chart) and each.view is widget.view]
                figures.append(_chart_figure(together, analysis))
            continue
        page, tabs = _page_of(widget)
        subtitle, marks = _subtitle_and_marks(widget, page, analysis)
        if isinstance(widget, TableView) and widget.table:
            figures.append(Figure(widget.table.title, TableBody(widget.table), subtitle, marks, _remarks(page)))
        else:
            title = _plot_title(widget) or ": ".join(tabs)
            subtitle = "\n".join(filter(None, (_heading_over(widget, page), subtitle)))
            figures.append(Figure(title, PlotBody(widget, _key_beside(widget)), subtitle, marks, _remarks(page)))
    return figures


def shows_results(root: QWidget) -> bool:
    """Whether the page in sight is one that has figures once something is computed."""
    return any(hasattr(each, "is_of_traffic") and each.isVisible() for each in root.findChildren(QWidget))


def each_page(tabs: QTabWidget, within: str = "") -> Generator[str, None, None]:
    """Brings each page into sight in turn and gives its name, then goes back to the one that was."""
    shown = tabs.currentIndex()
    try:
        for index in range(tabs.count()):
            if not (tabs.isTabVisible(index) and tabs.isTabEnabled(index)):
                continue
            tabs.setCurrentIndex(index)
            page, name = tabs.currentWidget(), tabs.tabText(index)
            inner = page if isinstance(page, QTabWidget) else page.findChild(QTabWidget)
            yield from each_page(inner, f"{within}{name}, ") if inner else (within + name,)
    finally:
        tabs.setCurrentIndex(shown)
