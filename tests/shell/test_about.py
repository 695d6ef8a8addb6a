from importlib.metadata import version

from maritime_gui.shell.about import AboutBox
from maritime_gui.widgets.theme import ACCENT


def test_the_about_box_has_the_version_the_credits_and_every_licence(window):
    window.commands["About Searoom"].trigger()
    box = window.findChild(AboutBox)
    assert box.isVisible() and version("searoom") in box.heading.text()
    assert all(word in box.credits.toPlainText() for word in ("GSHHG", "NOAA", "LGPL-3.0", "ffmpeg"))
    texts = {}
    for index in range(box.names.count()):
        box.names.setCurrentRow(index)
        texts[box.names.currentItem().text().split()[0].lower().replace("_", "-")] = box.licence.toPlainText()
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["pyside6-essentials"]
    assert "Redistribution and use" in texts["llvmlite"]  # It comes by way of numba.
    assert "pytest" not in texts and "dask" not in texts
    assert not [name for name, text in texts.items() if len(text) < 300]
    box.reject()


def test_the_window_has_the_icon(window):
    image = window.windowIcon().pixmap(64).toImage()
    assert image.pixelColor(0, 0).alpha() == 0 and image.pixelColor(20, 57).name() == ACCENT
