"""Where bundled files and caches live."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent
# A wheel holds the assets inside the package; a checkout holds them beside it.
ASSETS = PACKAGE / "_assets" if (PACKAGE / "_assets").is_dir() else PACKAGE.parent / "assets"
DOCS = ASSETS.with_name(ASSETS.name.replace("assets", "docs"))
ICON = ASSETS / "icons" / "searoom.svg"


def state_folder() -> Path:
    """For unsaved work and the list of recent studies, which unlike a cache must not vanish."""
    return Path(os.environ.get("SEAROOM_STATE") or platformdirs.user_state_dir("searoom", appauthor=False))


def cache_folder() -> Path:
    return Path(os.environ.get("SEAROOM_CACHE") or platformdirs.user_cache_dir("searoom", appauthor=False))
