"""The short cuts that keep the window quick must not change what it shows."""

import gc
import weakref

import numpy as np
import pyqtgraph as pg
import shapely
from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication

from maritime_gui.chart import vessels
from maritime_gui.chart.drawing import hairline, path_of, placed, thinned
from maritime_gui.chart.view import Frame
from maritime_gui.workspace import PAGES

FRAME = Frame(0, 0, 1, 600, 400)


def test_paths_are_those_of_pyqtgraph(qapp):
    (x, y), part = np.random.default_rng(0).random((2, 50)), np.arange(50) // 7
    assert path_of(x, y, part) == pg.arrayToQPath(x, y, np.append(part[1:] == part[:-1], False))


def test_thinned_lines_stay_within_a_tenth_of_a_pixel():
    random, part = np.random.default_rng(0), np.arange(4000) // 40
    turns = random.normal(0, 0.02, 4000) + np.pi * (random.random(4000) < 0.02)
    x, y = (np.cumsum(wave(np.cumsum(turns))) for wave in (np.sin, np.cos))
    thin = thinned(FRAME, x, y, part)
    before, after = (shapely.linestrings(x, y, indices=part) for x, y, part in ((x, y, part), thin))
    assert len(thin[0]) < 2000 and shapely.hausdorff_distance(before, after).max() < 0.1


def test_a_crowd_drawn_in_strips_looks_the_same(qapp, monkeypatch):
    x, y = (part.ravel() * 20.3 for part in np.mgrid[1:29, 1:19])
    course = np.random.default_rng(0).uniform(0, 7, len(x))

    def pixels():
        image = QImage(600, 400, QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(hairline("black"))
            painter.setBrush(QColor("red"))
            vessels._draw_symbols(
                painter, FRAME, *placed(vessels._DART, x, y, 12 * np.sin(course), 12 * np.cos(course))
            )
        return np.frombuffer(image.constBits(), np.uint8).astype(int)

    in_strips = pixels()
    monkeypatch.setattr(vessels, "_SYMBOLS_AT_ONCE", len(x))
    assert in_strips.min() < 100 and np.abs(in_strips - pixels()).max() <= 1


def test_a_page_is_built_in_its_place_when_it_is_shown_or_named(window):
    workspace, pages = window.workspace, window.workspace.pages
    assert not pages.is_built("results") and not pages.is_built("traffic")
    assert pages.indexOf(workspace.results) == 5 and pages.currentWidget() is workspace.watch
    window.commands["Traffic"].trigger()
    assert pages.currentWidget() is workspace.traffic and workspace.chart is workspace.traffic.chart
    assert [pages.tabText(index) for index in range(pages.count())] == [page.replace("&", "") for page in PAGES]


def test_another_case_keeps_the_base_and_a_closed_study_lets_go_of_it(
    window, settle, qtbot, strait_folder, monkeypatch
):
    window.workspace.show_map()
    settle(window)
    base = weakref.ref(window.workspace.analysis.base.value)
    window.workspace.show_case("no escorts")
    assert window.workspace.analysis.base.value is base() and window.workspace.analysis.result.value is None
    settle(window)
    gc.collect()
    monkeypatch.setattr(window, "_may_leave", lambda: True)
    window.open(str(strait_folder))
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qtbot.waitUntil(lambda: base() is None)
