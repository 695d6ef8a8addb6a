import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QListWidget,
    QMenu,
    QRadioButton,
    QWidget,
)

from maritime_gui.export.page_contents import each_page
from maritime_gui.shell.interventions_menu import KINDS, add_measure
from maritime_gui.shell.manual import Manual

FIELDS = (QAbstractSpinBox, QCheckBox, QComboBox, QLineEdit, QListWidget, QRadioButton)


def without_tooltip(parent):
    # Each plot owns pyqtgraph's menu, which is never shown.
    unseen = {each for menu in parent.findChildren(QMenu) for each in menu.findChildren(QWidget)}
    fields = [each for each in parent.findChildren(QWidget) if isinstance(each, FIELDS) and each not in unseen]
    return {
        f"{type(each.parent()).__name__}: "
        f"{each.accessibleName() or getattr(each, 'text', lambda: '')() or type(each).__name__}"
        for each in fields
        if not each.toolTip() and not isinstance(each.parent(), FIELDS)
    }


def test_each_page_opens_the_manual_at_its_own_topic(window):
    pages, seen = window.workspace.pages, set()
    for index in range(pages.count()):
        pages.setCurrentIndex(index)
        window.commands["Help on this page"].trigger()
        (manual,) = window.findChildren(Manual)
        seen.add(
            manual.text.textCursor().block().text()
            if manual.text.verticalScrollBar().value()
            else manual.contents.currentText()
        )
    assert len(seen) == pages.count()
    manual.text.anchorClicked.emit(QUrl("../assets/CREDITS.md#papers"))
    assert "Merrick" in manual.text.toPlainText()


@pytest.mark.parametrize("folder", ["strait_folder", "sound_folder"])
def test_every_field_has_a_tooltip(open_window, settle, folder, request):
    window = open_window(request.getfixturevalue(folder))
    workspace, bare = window.workspace, set()
    workspace.analysis.run()
    for _ in each_page(workspace.pages):
        settle(window)
    workspace.pages.setCurrentWidget(workspace.traffic)
    for index in range(workspace.traffic.what.count()):
        workspace.traffic.what.setCurrentIndex(index)
        bare |= without_tooltip(workspace.traffic)
    for kind in filter(workspace.document.settings.takes, KINDS):
        add_measure(workspace, kind)
        bare |= without_tooltip(workspace.watch.form)
    wizard = window.new_study([])
    assert "; ".join(sorted(bare | without_tooltip(window))) == ""
    wizard.reject()
