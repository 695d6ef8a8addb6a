"""Names such as *.csv, which Windows' shells pass on as they were typed."""

import glob
import os
from pathlib import Path

from simcore.errors import InputError


def matching_files(name: str | os.PathLike[str]) -> list[Path]:
    """The files that a name stands for, in order. A file that has that very name is no pattern."""
    text = os.fspath(name)
    if os.path.lexists(text):
        return [Path(text)]
    text = os.path.expanduser(text)  # noqa: PTH111 (pathlib raises for an unknown user)
    if "*" not in text and "?" not in text:
        return [Path(text)]
    # Brackets are common in folders' names, and Windows gives them no meaning.
    if found := sorted(glob.glob(text.replace("[", "[[]"), recursive=True)):  # noqa: PTH207
        return [Path(path) for path in found]
    raise InputError(f"{text}: no file has such a name. Check the folder and the pattern.")
