"""What the window remembers between launches: recent studies, and work that was never saved."""

import json
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from simcore.errors import InputError
from simcore.folders import state_folder
from simcore.saving import replacing
from simcore.study.recovery import unsaved_in
from simcore.study.study import STUDY_FILE

_MOST_RECENT = 8


def recent_studies() -> list[Path]:
    try:
        folders = [Path(name) for name in json.loads((state_folder() / "recent.json").read_text(encoding="utf-8"))]
        return [folder for folder in folders if (folder / STUDY_FILE).is_file()]
    except (OSError, ValueError, TypeError):
        return []


def remember(folder: Path) -> None:
    names = [str(each) for each in dict.fromkeys([folder, *recent_studies()])][:_MOST_RECENT]
    with suppress(InputError), replacing(state_folder() / "recent.json", make_folder=True) as draft:
        draft.write_text(json.dumps(names), encoding="utf-8")


class Drafts:
    """A folder for one open study's unsaved work. Its lock tells other windows that it is in use."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or state_folder() / "unsaved" / uuid.uuid4().hex
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._lock = QLockFile(str(self.folder / "lock"))
        # Stale only once its process is gone, however long ago it was taken.
        self._lock.setStaleLockTime(0)
        self.is_held = self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        self.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def abandoned_drafts() -> Drafts | None:
    """The unsaved work of a window that crashed. Folders with nothing to recover are cleared away."""
    for folder in sorted((state_folder() / "unsaved").glob("*")):
        drafts = Drafts(folder)
        if drafts.is_held and unsaved_in(folder):
            return drafts
        if drafts.is_held:
            drafts.discard()
    return None
