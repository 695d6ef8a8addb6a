"""What `searoom doctor` checks. Each check imports what it needs, so that a broken library fails that one alone."""

import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from maritime_gui.installation.desktop import MissingRequirement, NoDisplay, require_desktop, require_libraries
from maritime_gui.installation.offscreen import require_font, start_offscreen

_MODULES = "numpy scipy.spatial numba shapely pyproj polars pyogrio fastexcel xlsxwriter docx pyais zstandard"
_STUDIES = ("salish-sea", "washington-ferries", "san-francisco-ferries")
_ASSETS = """
CREDITS.md experts/ferry.toml experts/generated_answers.xlsx icons/searoom.svg tides/constituent_years.csv
published/atsb_occurrences.csv published/tanker_beta.csv published/tug_beta.csv published/tanker_design_matrix.csv
published/tanker_propulsion_experts.csv
"""
_ENCODER_PATIENCE_S = 60


class Finding(NamedTuple):
    name: str
    status: Literal["ok", "warning", "failed"]
    detail: str
    cure: str = ""


class _NotChecked(MissingRequirement):
    def __init__(self) -> None:
        super().__init__("Not checked, since Qt cannot start.", "Install Qt's libraries, as above.")


def _is_frozen() -> bool:
    return hasattr(sys, "frozen")


def _reinstall() -> str:
    if _is_frozen():
        return "Unpack a fresh copy of Searoom's folder, whole. A virus scanner may have removed a file."
    return f'Reinstall from the wheel or the source folder: "{sys.executable}" -m pip install --force-reinstall PATH'


def _versions() -> str:
    from maritime_gui.installation.libraries import requirements

    needs = list(requirements())
    if unmet := [
        f"{need} ({library.version if library else 'none'} is installed)"
        for need, library in needs
        if not (library and need.specifier.contains(library.version, prereleases=True))
    ]:
        raise MissingRequirement(f"Searoom needs {', '.join(unmet)}.", _reinstall())
    for module in _MODULES.split():
        import_module(module)
    named = ", ".join(f"{name} {version(name)}" for name in ("searoom", "numpy", "numba", "PySide6-Essentials"))
    return f"{named}; Python {platform.python_version()} on {platform.system()} {platform.machine()}"


def _assets() -> str:
    from simcore.folders import ASSETS, DOCS
    from simcore.study.study import open_study

    if missing := [name for name in _ASSETS.split() if not (ASSETS / name).is_file()]:
        raise MissingRequirement(f"{ASSETS} lacks {', '.join(missing)}.", _reinstall())
    if not (DOCS / "installing.md").is_file():
        raise MissingRequirement(f"The manual is missing from {DOCS}.", _reinstall())
    for name in _STUDIES:
        study = open_study(name)
        for file in study.settings.files.model_dump().values():
            if file and not (study.folder / file).is_file():
                raise MissingRequirement(f"{study.folder} lacks {file}.", _reinstall())
    return f"{', '.join(_STUDIES)}, the published tables and the manual"


def _map_data() -> str:
    import pyogrio
    import pyproj

    from simcore.readers.gshhg import land_within
    from simcore.waterway.time_zones import time_zone

    time_zone("America/Vancouver")
    pyproj.CRS.from_epsg(32610)
    if not (Path(pyogrio.get_gdal_data_path() or "") / "s57objectclasses.csv").is_file():
        raise MissingRequirement("GDAL's data files are missing, so charts cannot be read.", _reinstall())
    if not all(len(land_within((-5.5, 36, -5.3, 36.2), coarse)) for coarse in (False, True)):
        raise MissingRequirement("The world's shoreline has no land at Gibraltar.", _reinstall())
    return f"World shoreline, time zones, PROJ {pyproj.proj_version_str}, GDAL {pyogrio.__gdal_version_string__}"


def _writable(folder: Path, variable: str, loss: str) -> str:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            file.write(bytes(4096))
    except OSError as error:
        raise MissingRequirement(
            f"{folder} cannot be written ({error.strerror}), so {loss}.",
            f"Set the environment variable {variable} to a folder of your own with free space.",
        ) from None
    return str(folder)


def _cache() -> str:
    from simcore.folders import cache_folder

    return _writable(cache_folder(), "SEAROOM_CACHE", "every launch will be slow")


def _state() -> str:
    from simcore.folders import state_folder

    return _writable(state_folder(), "SEAROOM_STATE", "unsaved work cannot be recovered after a crash")


def _compiler() -> str:
    import numba

    if numba.config.DISABLE_JIT:
        raise MissingRequirement(
            "Compiling is switched off, so a run would take hours.", "Remove the variable NUMBA_DISABLE_JIT."
        )
    try:
        numba.njit("float64(float64)")(lambda x: x * x)(3.0)
    except OSError as error:
        raise MissingRequirement(
            f"Compiled code cannot run: {error}",
            f"Ask your administrator to let {sys.executable} run code that it compiles in memory.",
        ) from None
    return f"numba {numba.__version__} compiles for this processor"


def _trial() -> str:
    from maritime_gui.installation.trial import run_trial

    comparisons = run_trial()
    if wrong := [f"{c.name} {c.found:.6g}, not {c.expected:.6g}" for c in comparisons if not c.agrees]:
        from simcore.folders import cache_folder

        raise MissingRequirement(
            f"A run with a known answer gave {'; '.join(wrong)}. Do not trust this installation's results.",
            f"Delete {cache_folder() / 'kernels'} and check again. If it still fails: {_reinstall()}",
        )
    return "As the closed form: " + ", ".join(f"{c.found:.3g} {c.name}" for c in comparisons)


def _qt() -> str:
    require_libraries()
    import_module("pyqtgraph")
    import_module("PySide6.QtSvg")
    return f"Qt {import_module('PySide6.QtCore').qVersion()}"


def _fonts() -> str:
    try:
        _qt()
    except (MissingRequirement, ImportError):
        raise _NotChecked from None
    from PySide6.QtGui import QFontDatabase

    start_offscreen()
    require_font()
    return f"{len(QFontDatabase.families())} families"


def _video() -> str:
    from imageio_ffmpeg import get_ffmpeg_exe

    cure = "Set the environment variable IMAGEIO_FFMPEG_EXE to an ffmpeg with libx264 that you are allowed to run."
    one_frame = "-v error -f rawvideo -pix_fmt gray -s 16x16 -i pipe:0 -pix_fmt yuv420p -c:v libx264 -f h264 pipe:1"
    try:
        command = [get_ffmpeg_exe(), *one_frame.split()]
        encoded = subprocess.run(command, input=bytes(256), capture_output=True, timeout=_ENCODER_PATIENCE_S)
    except (RuntimeError, OSError, subprocess.TimeoutExpired):
        raise MissingRequirement(
            "The program ffmpeg is missing or may not run, so videos cannot be saved.", cure
        ) from None
    if encoded.returncode or not encoded.stdout:
        raise MissingRequirement(f"{command[0]} cannot write H.264, so videos cannot be saved.", cure)
    return f"{Path(command[0]).name} writes H.264"


def _cluster() -> str:
    try:
        import_module("distributed")
    except ModuleNotFoundError:
        how = "install Searoom with pip and its cluster extra" if _is_frozen() else 'pip install "dask[distributed]"'
        return f"Optional, and not installed. For --scheduler: {how}"
    return f"dask.distributed {version('distributed')}"


CHECKS: dict[str, Callable[[], str]] = {
    "versions": _versions,
    "assets": _assets,
    "map_data": _map_data,
    "cache_folder": _cache,
    "state_folder": _state,
    "compiler": _compiler,
    "trial_run": _trial,
    "qt": _qt,
    "display": require_desktop,
    "fonts": _fonts,
    "video": _video,
    "cluster": _cluster,
}


def finding_of(name: str) -> Finding:
    try:
        return Finding(name, "ok", CHECKS[name]())
    except MissingRequirement as missing:
        # A server needs no display, and nothing is wrong with its installation.
        return Finding(
            name, "warning" if isinstance(missing, NoDisplay | _NotChecked) else "failed", missing.cause, missing.cure
        )
    except Exception as error:
        return Finding(name, "failed", f"{type(error).__name__}: {error}", _reinstall())


def findings() -> Iterator[Finding]:
    return map(finding_of, CHECKS)
