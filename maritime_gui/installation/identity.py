"""How the desktop knows the window: its icon, and the name under which it is grouped."""

import ctypes
import sys

from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication, QIcon, QPixmap

from simcore.folders import ICON

ICON_SIZES = (16, 24, 32, 48, 64, 128, 256)


def icon_pixmap(pixels: int) -> QPixmap:
    return QIcon(str(ICON)).pixmap(QSize(pixels, pixels), 1.0)


def identify(application: QGuiApplication) -> None:
    icon = QIcon()
    for pixels in ICON_SIZES:
        icon.addPixmap(icon_pixmap(pixels))
    application.setWindowIcon(icon)
    application.setDesktopFileName("searoom")
    if sys.platform == "win32" and not hasattr(sys, "frozen"):
        # Or the taskbar shows Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Searoom")
