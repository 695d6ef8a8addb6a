"""Qt for the commands that draw, with or without a display."""

import sys

from maritime_gui.installation.desktop import Lack, require_libraries
from maritime_gui.installation.system_packages import font_cure


def start_qt() -> None:
    require_libraries()
    from PySide6.QtGui import QFont, QFontMetrics
    from PySide6.QtWidgets import QApplication

    from maritime_gui.widgets.theme import apply_theme

    if QApplication.instance() is None:
        # Elsewhere the native platform needs no screen, and it alone finds the system's fonts.
        apply_theme(
            QApplication(["searoom", *(["-platform", "offscreen"] if sys.platform.startswith("linux") else [])])
        )
    # With no font at all, Qt still lists three families.
    if not QFontMetrics(QFont()).inFont("A"):
        raise Lack("No font is installed to write with.", font_cure())
