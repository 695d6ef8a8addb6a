"""The studies that are kept as format 1 wrote them."""

import shutil
from pathlib import Path


def frozen_study(kind, folder):
    """A copy of the "oil" or the "ferry" study."""
    return shutil.copytree(Path(__file__).parent / "data" / "format-1" / kind, folder)
