"""Unsaved work, kept beside its drafted files so that it outlives a crash."""

import json
from pathlib import Path

from simcore.errors import InputError
from simcore.saving import replacing
from simcore.study.settings import StudySettings
from simcore.study.study import Study
from simcore.study.toml_text import parse_settings

_FILE = "unsaved.json"


def keep_unsaved(study: Study) -> None:
    assert study.drafts
    record = {"folder": str(study.folder), "saved": study.text, "unsaved": study.settings.model_dump(mode="json")}
    with replacing(study.drafts / _FILE, make_folder=True) as draft:
        draft.write_text(json.dumps(record), encoding="utf-8")


def forget_unsaved(study: Study) -> None:
    if study.drafts:
        (study.drafts / _FILE).unlink(missing_ok=True)


def unsaved_in(drafts: Path) -> tuple[Study, StudySettings] | None:
    """The study as it was last saved, and its settings as they were last edited."""
    try:
        record = json.loads((drafts / _FILE).read_text(encoding="utf-8"))
        saved = Study(Path(record["folder"]), parse_settings(record["saved"], drafts / _FILE), record["saved"], drafts)
        return saved, StudySettings.model_validate(record["unsaved"])
    except (OSError, ValueError, KeyError, TypeError, AttributeError, InputError):
        return None
