"""The libraries that Searoom runs on, with their versions and licences, from their own metadata."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import Distribution, PackageNotFoundError, PackagePath, distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from simcore.folders import ASSETS

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_LONGEST_NAME = 60
# Their packages hold Qt and ffmpeg, but not the texts of those licences.
_SUPPLIED_TEXTS = {
    "pyside6-essentials": ("LGPL-3.0", "GPL-3.0"),
    "shiboken6": ("LGPL-3.0", "GPL-3.0"),
    "imageio-ffmpeg": ("GPL-3.0",),
}


@dataclass(frozen=True)
class Library:
    installed: Distribution

    @property
    def name(self) -> str:
        return self.installed.name

    @property
    def version(self) -> str:
        return self.installed.version

    def _field(self, name: str) -> list[str]:
        return self.installed.metadata.get_all(name) or []

    @property
    def licence(self) -> str:
        """Older packages name it in a classifier, or in a field that others fill with its whole text."""
        short = [text for text in self._field("License") if 0 < len(text) <= _LONGEST_NAME]
        classified = [each.rpartition(":: ")[2] for each in self._field("Classifier") if each.startswith("License")]
        return ", ".join(self._field("License-Expression") or short or classified) or "See its text"

    @property
    def addresses(self) -> list[str]:
        urls = [*self._field("Home-page"), *(each.partition(",")[2].strip() for each in self._field("Project-URL"))]
        return list(dict.fromkeys(urls))

    @property
    def licence_files(self) -> list[PackagePath]:
        return [
            file
            for file in self.installed.files or ()
            if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi")
            if Path(file.locate()).is_file()
        ]

    def licence_text(self) -> str:
        supplied = _SUPPLIED_TEXTS.get(canonicalize_name(self.name), ())
        paths = [Path(file.locate()) for file in self.licence_files]
        paths += [ASSETS / "licences" / f"{name}.txt" for name in supplied]
        texts = [f"── {path.name} ──\n\n{path.read_text(encoding='utf-8', errors='replace')}" for path in paths]
        heading = "\n".join([f"{self.name} {self.version}", self.licence, *self.addresses[:1]])
        return "\n\n".join([heading, *(texts or self._field("License"))])


def requirements(name: str = "searoom", seen: set[str] | None = None) -> Iterator[tuple[Requirement, Library | None]]:
    """All that it needs here, without extras, and what is installed of each."""
    seen = set() if seen is None else seen
    for requirement in map(Requirement, distribution(name).requires or ()):
        key = canonicalize_name(requirement.name)
        if key in seen or (requirement.marker and not requirement.marker.evaluate({"extra": ""})):
            continue
        seen.add(key)
        try:
            library = Library(distribution(key))
        except PackageNotFoundError:
            yield requirement, None
        else:
            yield requirement, library
            yield from requirements(key, seen)


def libraries() -> list[Library]:
    return sorted((library for _, library in requirements() if library), key=lambda library: library.name.lower())
