"""Whether Qt can start. It must be asked first, since Qt aborts and often blames the wrong library."""

import ctypes
import os
import socket
import sys
from pathlib import Path
from threading import Thread

from maritime_gui.installation.system_packages import PLUGIN_LIBRARIES, QT_LIBRARIES, library_cure, missing_libraries
from simcore.errors import InputError

_PATIENCE_S = 10
_WITHOUT_A_WINDOW = "Commands such as 'searoom run STUDY' need no display."


class MissingRequirement(InputError):
    """Something that the machine or the installation lacks."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(f"{cause} {cure}")
        self.cause, self.cure = cause, cure


class NoDisplay(MissingRequirement):
    """None is named, as on a server."""


def _is_linux() -> bool:
    return sys.platform.startswith("linux")


def require_libraries(plugin: str = "offscreen") -> None:
    if _is_linux() and (missing := missing_libraries(QT_LIBRARIES | PLUGIN_LIBRARIES.get(plugin, {}))):
        raise MissingRequirement(
            f"Drawing needs system libraries that are missing: {', '.join(missing)}.", library_cure(missing)
        )


def _x_answers(display: str) -> bool:
    xcb, errors = ctypes.CDLL("libxcb.so.1"), []
    xcb.xcb_connect.restype = ctypes.c_void_p

    def connect() -> None:
        connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
        # Left open if it is good: a server resets when its only client leaves, and would then refuse Qt.
        errors.append(xcb.xcb_connection_has_error(connection))

    # A display on a machine that has gone never answers.
    attempt = Thread(target=connect, daemon=True)
    attempt.start()
    attempt.join(_PATIENCE_S)
    return errors == [0]


def _require_x11() -> str:
    if not (display := os.environ.get("DISPLAY")):
        raise NoDisplay(
            "There is no display for the window.", f"Run it on a desktop, or connect with 'ssh -X'. {_WITHOUT_A_WINDOW}"
        )
    require_libraries("xcb")
    if not _x_answers(display):
        raise MissingRequirement(
            f"The display {display}, which DISPLAY names, does not answer or does not let you in.",
            "Start Searoom from a new terminal on your desktop, as yourself and without sudo; or connect again with "
            f"'ssh -X'. {_WITHOUT_A_WINDOW}",
        )
    return f"X11 display {display}"


def _require_wayland() -> str:
    display = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    require_libraries("wayland")
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(_PATIENCE_S)
            connection.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", "")) / display))
    except OSError:
        raise MissingRequirement(
            f"The Wayland display {display} does not answer.",
            f"Start Searoom from a new terminal on your desktop, or set QT_QPA_PLATFORM=xcb. {_WITHOUT_A_WINDOW}",
        ) from None
    return f"Wayland display {display}"


def _plugins() -> list[str]:
    """Those that Qt would try, in its order."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return [each.partition(":")[0].lower() for each in chosen.split(";") if each] or ["xcb"]
    is_wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return ["wayland", "xcb"] if is_wayland else ["xcb"]


def _require_plugin(plugin: str) -> str:
    if plugin == "xcb":
        return _require_x11()
    if plugin.startswith("wayland"):
        return _require_wayland()
    if plugin not in ("offscreen", "minimal", "minimalegl", "vnc", "eglfs", "linuxfb", "vkkhrdisplay"):
        raise MissingRequirement(
            f"QT_QPA_PLATFORM names '{plugin}', which Qt does not have.", "Run: unset QT_QPA_PLATFORM"
        )
    require_libraries()
    return f"Qt's platform '{plugin}'"


def require_desktop() -> str:
    """Where the window will show."""
    if not _is_linux():
        return "The system's own"
    failures = []
    for plugin in _plugins():
        try:
            return _require_plugin(plugin)
        except MissingRequirement as missing:
            failures.append(missing)
    raise failures[0]
