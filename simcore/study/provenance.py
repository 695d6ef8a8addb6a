"""What it takes to get the same numbers again."""

import hashlib
from dataclasses import dataclass
from importlib import metadata

from simcore.compiled import source_digest
from simcore.readers.text import named_faults, read_text
from simcore.study.study import STUDY_FILE, Study
from simcore.study.toml_text import settings_text


@dataclass(frozen=True)
class Provenance:
    version: str
    source_digest: str
    """Of the models' source, which tells apart builds of one version."""
    hashes: dict[str, str]
    """The SHA-256 of each input file."""
    is_saved: bool


def version() -> str:
    try:
        return metadata.version("searoom")
    except metadata.PackageNotFoundError:
        return "not installed"


def provenance_of(study: Study, is_modified: bool = False) -> Provenance:
    """Of a study with unsaved changes, `study.toml` is hashed as it would be saved."""
    file, hashes = study.folder / STUDY_FILE, {}
    is_saved = not is_modified and file.is_file() and read_text(file) == study.text
    if not is_saved:
        hashes[STUDY_FILE] = hashlib.sha256(settings_text(study.settings, study.text).encode()).hexdigest()
    for name in [STUDY_FILE] * is_saved + study.settings.data_files:
        with named_faults(path := study.path_of(name)), path.open("rb") as data:
            hashes[name] = hashlib.file_digest(data, "sha256").hexdigest()
    return Provenance(version(), source_digest(), hashes, is_saved)
