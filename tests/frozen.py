"""The studies that are kept as each released format wrote them."""

import shutil
from pathlib import Path

DATA = Path(__file__).parent / "data"


def frozen_study(kind, folder, format=1):
    """A copy of the "oil" or the "ferry" study."""
    return shutil.copytree(DATA / f"format-{format}" / kind, folder)
