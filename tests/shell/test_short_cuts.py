"""The short cuts that keep the window quick must not change what it shows."""

import gc
import weakref

import numpy as np
import pyqtgraph as pg
import pytest
import shapely
from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication

from maritime_gui.chart import sprites, vessels
from maritime_gui.chart.drawing import hairline, opaque_image, path_of, placed, thinned
from maritime_gui.chart.view import Frame
from maritime_gui.shell.workspace import PAGES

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
    window.workspace.show_summary()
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


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].astype(int)


def test_the_stored_backdrop_is_what_would_be_drawn_afresh_whatever_changes(window, settle):
    watch, playback, chart = window.workspace.watch, window.playback, window.workspace.watch.chart
    playback.set_playing(False)
    changes = (
        lambda: playback.advance(300),
        watch._show_panels,
        lambda: watch.layer_list.checks["zones"].toggle(),
        lambda: watch.layer_list.checks["places"].toggle(),
        lambda: chart.pan(1, 0),
        lambda: window.workspace.show_case("no escorts"),
    )
    for change in changes:
        change()
        settle(window)
        for _ in range(3):
            stored = pixels_of(chart.grab().toImage())
        assert chart._backdrop._drawn
        chart._backdrop, backdrop = None, chart._backdrop
        assert np.abs(stored - pixels_of(chart.grab().toImage())).max() <= 2
        chart._backdrop = backdrop


@pytest.mark.parametrize("pixel_ratio", [1, 1.5, 2])
def test_stored_symbols_lie_where_the_ships_do_even_when_their_sheet_overflows(qapp, monkeypatch, pixel_ratio):
    monkeypatch.setattr(sprites, "_SQUARES_ACROSS", 4)
    stored, random = sprites.Sprites(vessels._draw_sprite, 16, pixel_ratio), np.random.default_rng(0)
    x, y = (part.ravel() * 40.0 for part in np.mgrid[1:15, 1:10])

    def pixels(draw, *ships):
        image = opaque_image(600, 400, pixel_ratio)
        image.fill("white")
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw(painter, *ships)
        return pixels_of(image)

    def as_paths(painter, kinds, *places):
        for row, kind in enumerate(kinds):
            outline = placed(vessels._take_up(painter, kind), *(each[[row]] for each in places))
            vessels._draw_symbols(painter, FRAME, *outline)

    for _ in range(3):
        course, size = random.integers(0, 32, len(x)) * np.pi / 16, 2 * random.integers(4, 16, len(x))
        ships = (random.integers(0, 16, len(x)), x, y, size * np.sin(course), size * np.cos(course))
        exact = pixels(as_paths, *ships)
        assert exact.min() < 100 and np.abs(pixels(stored.paint, *ships) - exact).sum() < 0.03 * (255 - exact).sum()


def test_a_page_is_not_current_until_all_of_a_new_result_is_shown(window, settle):
    window.workspace.run()
    page, seen = window.workspace.results.zones, set()
    window.workspace.results.setCurrentWidget(page)
    settle(window)
    window.workspace.show_case("no escorts")
    window.workspace.jobs.changed.connect(lambda: seen.add((page.is_current, page.by_zone.table.columns[0])))
    settle(window)
    assert {name for is_current, name in seen if is_current} == {"no escorts"} and len(seen) > 1
