"""Starting Qt where there may be no display, and checking that it can write text."""

import sys
from typing import TYPE_CHECKING

from maritime_gui.installation.desktop import MissingRequirement
from maritime_gui.installation.system_packages import font_cure
from simcore.folders import ASSETS

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


def start_offscreen() -> "QApplication | None":
    """Start a Qt application that needs no display and return it, or return None if one is already running."""
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is not None:
        return None
    # Elsewhere the native platform needs no screen, and it alone finds the system's fonts.
    return QApplication(["searoom", *(["-platform", "offscreen"] if sys.platform.startswith("linux") else [])])


def has_font() -> bool:
    """Where Qt finds none of the system's, as off screen on Windows, it is given the one that comes with Searoom."""
    from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics, QGuiApplication

    # With no font at all, Qt still lists three families.
    if not QFontMetrics(QFont()).inFont("A"):
        for path in sorted((ASSETS / "fonts").glob("*.ttf")):
            QFontDatabase.addApplicationFont(str(path))
        QGuiApplication.setFont(QFont("DejaVu Sans", 9))
    return QFontMetrics(QFont()).inFont("A")


def require_font() -> None:
    if not has_font():
        raise MissingRequirement("No font is installed to write with.", font_cure())
