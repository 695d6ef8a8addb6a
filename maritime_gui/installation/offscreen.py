"""Starting Qt where there may be no display, and checking that it can write text."""

import sys
from typing import TYPE_CHECKING

from maritime_gui.installation.desktop import MissingRequirement
from maritime_gui.installation.system_packages import font_cure

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


def start_offscreen() -> "QApplication | None":
    """Start a Qt application that needs no display and return it, or return None if one is already running."""
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is not None:
        return None
    # Elsewhere the native platform needs no screen, and it alone finds the system's fonts.
    return QApplication(["searoom", *(["-platform", "offscreen"] if sys.platform.startswith("linux") else [])])


def require_font() -> None:
    from PySide6.QtGui import QFont, QFontMetrics

    # With no font at all, Qt still lists three families.
    if not QFontMetrics(QFont()).inFont("A"):
        raise MissingRequirement("No font is installed to write with.", font_cure())
