"""The log of unexpected errors, and what the user is told of them. It needs no Qt, so the commands share it."""

import platform
import sys
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from threading import Lock

from simcore.errors import InputError
from simcore.folders import state_folder

MOST_LOG_BYTES = 500_000
_MOST_ENTRY_BYTES, _MOST_SHOWN_LETTERS = 50_000, 300
_WRITING = Lock()


def log_path() -> Path:
    return state_folder() / "errors.log"


def _entry(error: BaseException) -> bytes:
    from importlib import metadata

    version = "(not installed)"
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("searoom")
    heading = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC, Searoom {version}, Python {platform.python_version()}"
    trace = "".join(traceback.format_exception(error)).encode(errors="backslashreplace")
    if len(trace) > _MOST_ENTRY_BYTES:
        trace = trace[: _MOST_ENTRY_BYTES // 2] + b"\n[cut]\n" + trace[-_MOST_ENTRY_BYTES // 2 :]
    return f"--- {heading}, {sys.platform} {platform.machine()}\n".encode() + trace + b"\n"


def log_error(error: BaseException) -> bool:
    """Once, however many places show it. A full log replaces the one before. False if it cannot be written."""
    with _WRITING:
        if not getattr(error, "is_logged", False):
            path, entry = log_path(), _entry(error)
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                if path.exists() and path.stat().st_size + len(entry) > MOST_LOG_BYTES:
                    path.replace(path.with_suffix(".old.log"))
                with path.open("ab") as file:
                    file.write(entry)
            except OSError:
                return False
            vars(error)["is_logged"] = True
    return True


def told(error: BaseException) -> str:
    """What to tell the user. An unexpected error is logged, and the text says where."""
    if isinstance(error, InputError):
        return str(error)
    cause = f"{type(error).__name__}: {error}".partition("\n")[0][:_MOST_SHOWN_LETTERS].rstrip(":. ")
    what = (
        "The computer ran out of memory. Close other programs, or use a shorter period or a smaller area."
        if isinstance(error, MemoryError)
        else f"Something unexpected went wrong ({cause})."
    )
    where = "The details are in" if log_error(error) else "The details could not be written to"
    return f"{what} {where} {log_path()}"
