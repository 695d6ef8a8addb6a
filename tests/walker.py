"""A user who works the window at random: whatever is in sight and enabled, and only the dialog in front if one is."""

import random
import time
from functools import partial

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QMenu,
    QScrollBar,
    QTabBar,
    QWidget,
)

from maritime_gui.chart.chart import Chart

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
TEXTS = ("", " ", "0", "2", "0,5", "-1", "1e99", "nan", "base", "Ærø <b>&x", "a.b/'c\"", "0 0.3 0.5 1")
KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Delete, Qt.Key.Key_Tab, Qt.Key.Key_Backspace)
# These would reach outside the test: to a cluster, a browser, or the end of the walk.
UNTOUCHED = ("scheduler", "cluster", "quit", "browser")
_LONGEST_WAIT_S = 3


def is_untouched(*texts):
    return any(word in text.replace("&", "").lower() for word in UNTOUCHED for text in texts)


def actions_of(menu):
    menu.aboutToShow.emit()
    # PySide 6.9's QAction.menu() hands the menu to Python, which then deletes it.
    submenus = {each.title(): each for each in menu.findChildren(QMenu)}
    for action in menu.actions():
        if action.isEnabled() and action.isVisible() and not action.isSeparator() and not is_untouched(action.text()):
            yield from actions_of(submenus[action.text()]) if action.text() in submenus else [action]


class Walker:
    """Steps come from a timer, so that they go on inside the event loop of a real dialog."""

    def __init__(self, window, seed, check):
        self.window, self.random, self.check = window, random.Random(seed), check
        self.trail, self._left, self._depth, self._wait_until = [], 0, 0, 0.0
        self._loop, self._tried = QEventLoop(), {}

    def walk(self, steps):
        self._left = steps
        QTimer.singleShot(0, self._step)
        self._loop.exec()

    def stop(self):
        self._left = 0

    def _step(self):
        front = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        if self._left <= 0 and not front and not self._depth:
            self._loop.quit()
            return
        QTimer.singleShot(5, self._step)
        if self._left > 0 and time.monotonic() < self._wait_until and self.window.workspace.jobs.running:
            return
        self._left, self._wait_until = self._left - 1, 0.0
        self._depth += 1
        try:
            if front and (self._left < 0 or isinstance(front, QFileDialog) or self.random.random() < 0.12):
                self.trail.append(f"close {type(front).__name__}")
                front.close()
            elif self._left >= 0:
                self._act(front)
                self.check()
        finally:
            self._depth -= 1

    def _act(self, front):
        if self.random.random() < 0.5:
            self._wait_until = time.monotonic() + _LONGEST_WAIT_S * self.random.random()
        dialogs = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        scope = front or self.random.choice([self.window] * 2 + dialogs)
        moves = list(self._moves_in(scope))
        if not front and self.random.random() < 0.25:
            menus = self.window.menus.values()
            moves = [(action.text(), action.trigger) for menu in menus for action in actions_of(menu)]
        if moves:
            # What has been tried least comes first, so that a short walk still goes far.
            weights = [1 / (1 + self._tried.get(name, 0)) for name, _ in moves]
            ((name, move),) = self.random.choices(moves, weights)
            self._tried[name] = self._tried.get(name, 0) + 1
            self.trail.append(name)
            move()

    def _moves_in(self, scope):
        if scope is not self.window:
            for shortcut in scope.findChildren(QShortcut):
                yield f"key {shortcut.key().toString()}", shortcut.activated.emit
        for widget in scope.findChildren(QWidget):
            if widget.isVisible() and widget.isEnabled() and widget.window() is scope:
                name = f"{type(widget).__name__} {widget.toolTip()[:40]}"
                if not isinstance(widget, QLineEdit) or not is_untouched(widget.toolTip(), widget.placeholderText()):
                    yield from ((f"{name} {detail}", move) for detail, move in self._moves_of(widget))

    def _moves_of(self, widget):
        if isinstance(widget, QAbstractButton):
            if not is_untouched(widget.text()) and not getattr(widget, "menu", lambda: None)():
                yield widget.text(), widget.click
        elif isinstance(widget, QTabBar):
            for index in filter(widget.isTabVisible, range(widget.count())):
                yield widget.tabText(index), partial(widget.setCurrentIndex, index)
        elif isinstance(widget, QComboBox) and widget.count():
            yield "", partial(self._choose, widget)
        elif isinstance(widget, QAbstractSpinBox):
            yield "", partial(widget.stepBy, self.random.choice((-10, -1, 1, 10)))
        elif isinstance(widget, QLineEdit) and not isinstance(widget.parent(), QAbstractSpinBox):
            yield "", partial(self._type, widget)
        elif isinstance(widget, QAbstractSlider) and not isinstance(widget, QScrollBar):
            yield "", partial(self._point, widget)
        elif isinstance(widget, QAbstractItemView | QGraphicsView) and not isinstance(widget, QHeaderView):
            yield "", partial(self._point, widget.viewport())
        elif isinstance(widget, Chart):
            yield from ((str(number), partial(self._point, widget)) for number in range(4))

    def _choose(self, box):
        box.setCurrentIndex(index := self.random.randrange(box.count()))
        self.trail[-1] += box.currentText()
        box.activated.emit(index)

    def _type(self, field):
        if not field.isReadOnly():
            field.selectAll()
            field.insert(text := self.random.choice(TEXTS))
            self.trail[-1] += repr(text)
            field.editingFinished.emit()

    def _point(self, widget):
        def somewhere():
            across, down = (self.random.triangular(0, size) for size in widget.size().toTuple())
            return QPoint(int(across), int(down))

        how = self.random.choice(("click",) * 4 + ("right click", "drag", "key"))
        self.trail[-1] += f" {how}"
        if how == "key":
            QTest.keyClick(widget, self.random.choice(KEYS))
        elif how == "drag":
            QTest.mousePress(widget, LEFT, pos=somewhere())
            QTest.mouseMove(widget, end := somewhere())
            QTest.mouseRelease(widget, LEFT, pos=end)
        else:
            QTest.mouseClick(widget, LEFT if how == "click" else RIGHT, pos=somewhere())
