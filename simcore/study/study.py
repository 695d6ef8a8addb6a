"""A study: a folder with `study.toml` and its data."""

import os
import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from simcore.errors import InputError
from simcore.folders import ASSETS
from simcore.readers.text import named_faults, read_text
from simcore.saving import creating, replacing
from simcore.study.settings import BASE, Case, StudySettings
from simcore.study.toml_text import faithful_text, parse_settings, parse_toml

STUDY_FILE = "study.toml"
# Only such files are ever deleted: what was imported or made by hand stays in the folder.
_DRAFTED = re.compile(r"-[0-9a-f]{8}\.\w+$")
_BUNDLED = ASSETS / "studies"


@dataclass(frozen=True)
class Study:
    folder: Path
    settings: StudySettings
    text: str = ""
    """`study.toml` as last read or saved."""
    drafts: Path | None = None
    """Where edited data files wait until the study is saved."""

    def path_of(self, name: str) -> Path:
        self.require_inside(name)
        drafted = self.drafts / name if self.drafts else None
        is_drafted = drafted and os.path.exists(drafted) and not os.path.exists(self.folder / name)  # noqa: PTH110
        return drafted if drafted and is_drafted else self.folder / name

    def require_inside(self, name: str) -> None:
        """A study from elsewhere must not read, or copy along, the other files of this computer."""
        if "\0" in name:
            raise InputError(f"{self.folder / STUDY_FILE}: {name!r} is no file's name. Correct it.")
        target = Path(os.path.realpath(self.folder / name))
        # An installer may link each file of a bundled study from its own store.
        if not target.is_relative_to(os.path.realpath(self.folder)) and not self.is_bundled:
            raise InputError(
                f"{self.folder / STUDY_FILE}: '{name}' is a link to {target}, which lies outside the study. "
                "Put a copy of the file in its place."
            )

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def case_names(self) -> list[str]:
        """The base first."""
        base = self.settings.base
        return [base.name, *(case.name for case in self.settings.cases if case is not base)]

    @property
    def is_bundled(self) -> bool:
        return self.folder.parent == _BUNDLED.resolve()

    def case(self, name: str) -> Case:
        if case := self.settings.case(name):
            return case
        raise InputError(
            f"{self.folder / STUDY_FILE}: it has no case '{name}'. Its cases are {', '.join(self.case_names)}."
        )

    def cases_named(self, names: Sequence[str] | None) -> list[Case]:
        """The base, then those named, or all of them."""
        return [self.case(name) for name in dict.fromkeys([BASE, *(names or self.case_names)])]

    def with_settings(self, settings: StudySettings) -> "Study":
        return replace(self, settings=settings)


def bundled_studies() -> list[str]:
    """The names of the studies that come with Searoom."""
    return sorted(folder.name for folder in _BUNDLED.iterdir() if (folder / STUDY_FILE).is_file())


def bundled_titles() -> dict[str, tuple[str, str]]:
    """Each one's title and description, by its name."""
    files = {name: _BUNDLED / name / STUDY_FILE for name in bundled_studies()}
    heads = {name: parse_toml(read_text(path).partition("\n[")[0], path) for name, path in files.items()}
    return {name: (head["name"], head["description"]) for name, head in heads.items()}


def open_study(study: str | os.PathLike[str]) -> Study:
    """Open a folder, its `study.toml`, or a bundled study by name."""
    folder = Path(study)
    if folder.name == STUDY_FILE:
        folder = folder.parent
    with named_faults(study):
        is_there = (folder / STUDY_FILE).is_file()
    if not is_there:
        if str(study) not in bundled_studies():
            raise InputError(
                f"{study}: no study is there. Give a folder that holds {STUDY_FILE}, one of the bundled studies "
                f"({', '.join(bundled_studies())}), or make one with 'searoom new'."
            )
        folder = _BUNDLED / str(study)
    text = read_text(folder / STUDY_FILE)
    opened = Study(folder.resolve(), parse_settings(text, folder / STUDY_FILE), text)
    for name in opened.settings.data_files:
        opened.require_inside(name)
    return opened


def hold_data(study: Study) -> None:
    """Keep among the drafts the files that a save from another window would delete."""
    for name in filter(_DRAFTED.search, study.settings.data_files):
        with suppress(InputError, OSError):
            if study.drafts and not (study.drafts / name).exists():
                try:
                    (study.drafts / name).hardlink_to(study.path_of(name))
                except OSError:
                    with replacing(study.drafts / name, make_folder=True) as draft:
                        shutil.copyfile(study.path_of(name), draft)


def save_study(study: Study, folder: str | os.PathLike[str] | None = None) -> Study:
    """Save in place, or as a copy in a new folder."""
    text, target = faithful_text(study.settings, study.text), Path(folder or study.folder)
    if not study.folder.is_dir() and study.settings.data_files:
        raise InputError(f"{study.folder}: it has been moved or deleted. Put it back, and save again.")
    if target.resolve() != study.folder:
        for name in study.settings.data_files:
            with named_faults(study.path_of(name)):
                study.path_of(name).open("rb").close()
        with creating(target) as draft:
            for name in study.settings.data_files:
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(study.path_of(name), draft / name)
            (draft / STUDY_FILE).write_bytes(text.encode())
    elif study.is_bundled:
        raise InputError(f"'{study.name}' is bundled, and so read-only. Save it in a folder of your own.")
    elif (target / STUDY_FILE).exists() and read_text(target / STUDY_FILE) != study.text:
        raise InputError(
            f"{target / STUDY_FILE}: it has changed since it was opened. Save in another folder to keep both."
        )
    else:
        # Edited data have new names, so the study is whole, old or new, at every step.
        for name in study.settings.data_files:
            if study.path_of(name) != target / name:
                with replacing(target / name, make_folder=True) as draft:
                    shutil.copyfile(study.path_of(name), draft)
        with replacing(target / STUDY_FILE) as draft:
            draft.write_bytes(text.encode())
    _keep_for_undo(study, is_in_place=target.resolve() == study.folder)
    return Study(target.resolve(), study.settings, text, study.drafts)


def _keep_for_undo(study: Study, is_in_place: bool) -> None:
    """Keep the files that edits have replaced among the drafts, where undo can find them."""
    if not study.drafts or not study.text:
        return
    for name in set(parse_settings(study.text, study.folder).data_files) - set(study.settings.data_files):
        with suppress(InputError, OSError):
            with replacing(study.drafts / name, make_folder=True) as draft:
                shutil.copyfile(study.folder / name, draft)
            if is_in_place and _DRAFTED.search(name):
                (study.folder / name).unlink()
