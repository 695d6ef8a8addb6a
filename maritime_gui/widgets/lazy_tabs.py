"""Tabs whose pages are built when they are first wanted."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

Page = TypeVar("Page", bound=QWidget)


class _Placeholder(QWidget):
    """Keeps a page's place. `fetch` builds the page and gives it to `LazyTabs.place`."""

    def __init__(self, fetch: Callable[[], object]) -> None:
        super().__init__()
        self.fetch = fetch


class LazyTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self._indices: dict[str, int] = {}
        self.currentChanged.connect(self._build_current)

    def reserve(self, name: str, title: str, owner: object) -> int:
        """For the page that is the owner's attribute of that name."""
        self._indices[name] = self.addTab(_Placeholder(lambda: getattr(owner, name)), title)
        return self._indices[name]

    def is_built(self, name: str) -> bool:
        return not isinstance(self.widget(self._indices[name]), _Placeholder)

    def place(self, name: str, page: Page) -> Page:
        index, current = self._indices[name], self.currentIndex()
        unbuilt = self.widget(index)
        assert isinstance(unbuilt, _Placeholder)
        # In this order no other page comes into sight on the way.
        with QSignalBlocker(self):
            self.insertTab(index + 1, page, self.tabText(index))
            if not self.isTabVisible(index):
                self.setTabVisible(index + 1, False)
            if current == index:
                self.setCurrentIndex(index + 1)
            self.removeTab(index)
        unbuilt.deleteLater()
        return page

    def current_page(self) -> QWidget:
        if isinstance(page := self.currentWidget(), _Placeholder):
            page.fetch()
        return self.currentWidget()

    def showEvent(self, event: QShowEvent) -> None:
        self.current_page()
        super().showEvent(event)

    def _build_current(self) -> None:
        if self.isVisible():
            self.current_page()
