"""Qt for the commands that draw, with or without a display."""

import sys

from maritime_gui.cli.window import require_libraries
from simcore.errors import InputError


def start_qt() -> None:
    require_libraries()
    from PySide6.QtGui import QFontDatabase
    from PySide6.QtWidgets import QApplication

    from maritime_gui.theme import apply_theme

    if QApplication.instance() is None:
        # Elsewhere the native platform needs no screen, and it alone finds the system's fonts.
        apply_theme(
            QApplication(["searoom", *(["-platform", "offscreen"] if sys.platform.startswith("linux") else [])])
        )
    if not QFontDatabase.families():
        raise InputError(
            "No font is installed to write with. On Debian or Ubuntu: sudo apt-get install fonts-dejavu-core"
        )
