"""`searoom-window`: the window from an icon, with no console for a message to go to."""

import ctypes
import io
import shutil
import subprocess
import sys
import traceback
from argparse import Namespace

from simcore.errors import InputError

_WARNING_ICON = 0x30
_DIALOGS = (
    ("osascript", "-e", "on run argv", "-e", 'display alert "Searoom" message (item 1 of argv)', "-e", "end run"),
    ("zenity", "--error", "--no-markup", "--title=Searoom", "--text"),
    ("kdialog", "--title", "Searoom", "--error"),
    ("notify-send", "Searoom"),
    ("xmessage", "-center"),
)


def _tell(message: str) -> None:
    """With the system's own dialog, since it may be Qt that cannot start."""
    print(f"searoom: {message}", file=sys.stderr)
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, message, "Searoom", _WARNING_ICON)
    elif not sys.stderr.isatty() and (dialog := next((each for each in _DIALOGS if shutil.which(each[0])), None)):
        subprocess.run([*dialog, message], check=False)


def main() -> int:
    # Windows gives a program without a console no streams at all.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.StringIO())
    try:
        from maritime_gui.cli import window

        return window.main(Namespace(study=sys.argv[1] if sys.argv[1:] else None, method=None))
    except InputError as error:
        _tell(str(error))
        return 2
    except Exception as error:
        traceback.print_exc()
        _tell(f"Searoom could not start: {error!r}. Run 'searoom doctor' in a terminal to find the cure.")
        return 1
