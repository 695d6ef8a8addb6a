"""Runs first in both frozen programs."""

import os
import sys

os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = "kernel_locator.KernelLocator"
if sys.platform.startswith("linux"):
    # The loader has read it by now. Programs that we start must find the system's libraries, not ours.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", ""):
        os.environ["LD_LIBRARY_PATH"] = original
