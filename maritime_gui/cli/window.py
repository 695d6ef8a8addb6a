"""`searoom [STUDY]`."""

import ctypes
import os
import sys
from argparse import Namespace

from simcore.errors import InputError

# Each library that Qt loads, with its Debian package. Qt itself aborts, and blames the wrong one.
_QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
}
_X11_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def _is_installed(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def require_desktop() -> None:
    if not sys.platform.startswith("linux"):
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        raise InputError("There is no display for the window. Run it on a desktop, or use 'searoom run STUDY' here.")
    require_libraries(platform)


def require_libraries(platform: str = "offscreen") -> None:
    if not sys.platform.startswith("linux"):
        return
    needed = _QT_LIBRARIES | (_X11_LIBRARIES if platform == "xcb" else {})
    if missing := [package for library, package in needed.items() if not _is_installed(library)]:
        raise InputError(
            f"Drawing needs system libraries. On Debian or Ubuntu: sudo apt-get install {' '.join(missing)}"
        )


def main(arguments: Namespace) -> int:
    from simcore.study.study import open_study

    study = open_study(arguments.study or "salish-sea")
    require_desktop()
    from maritime_gui.application import show

    return show(study, welcome=arguments.study is None)
