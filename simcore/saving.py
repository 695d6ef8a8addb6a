"""Writing files and folders whole or not at all."""

import os
import re
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simcore.errors import InputError

_LEFT_OVER = re.compile(r"\.[0-9a-f]{12}\.part(\.\w+)?")


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.part{path.suffix}")


def _cannot_write(path: Path, error: OSError) -> InputError:
    # Windows refuses to replace a file that Excel or Word has open.
    is_refused = isinstance(error, PermissionError)
    cure = (
        "Close it if another program has it open, or choose another place"
        if is_refused
        else "Choose another place, or make room"
    )
    kept = " The earlier file is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113 (it never raises)
    return InputError(f"{path}: it cannot be written ({error.strerror or error}). {cure}.{kept}")


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


@contextmanager
def replacing(path: Path, make_folder: bool = False) -> Iterator[Path]:
    """A file to write, which takes the place of `path` once it is complete."""
    draft = _beside(path)
    try:
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        _flush(draft)
        draft.replace(path)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save_bytes(data: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def require_writable(path: Path, suffixes: Collection[str]) -> None:
    """Before long work, so that a mistake in the name does not waste it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: give a name that ends in one of {', '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise IsADirectoryError("it is a folder")
        trial = _beside(path)
        trial.touch()
        trial.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from None


def require_unused(folder: Path) -> None:
    """What a killed save left in it does not count."""
    try:
        is_used = folder.exists() and not (
            folder.is_dir() and all(_LEFT_OVER.fullmatch(file.name) for file in folder.iterdir())
        )
    except OSError as error:
        raise _cannot_write(folder, error) from None
    if is_used:
        raise InputError(f"{folder}: it exists and is not an empty folder. Choose a new one.")


@contextmanager
def creating(folder: Path) -> Iterator[Path]:
    """A folder to fill, whose files go to the new or empty `folder` once all are written."""
    require_unused(folder)
    # An existing folder is filled from within: it may be the working directory, or its parent read-only.
    exists = folder.is_dir()
    draft = _beside(folder / "draft" if exists else folder.absolute())
    try:
        draft.mkdir(parents=True)
        yield draft
        for file in filter(Path.is_file, draft.rglob("*")):
            _flush(file)
        if exists:
            # A study's own file comes last, so that a folder which has it is whole.
            for file in sorted(draft.iterdir(), key=lambda file: file.suffix == ".toml"):
                file.rename(folder / file.name)
        else:
            draft.rename(folder)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
