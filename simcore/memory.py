"""Giving freed memory back to the system."""

import ctypes
import sys
from contextlib import suppress


def give_back_memory() -> None:
    """Linux's C library keeps what each thread has freed, which after a few replays is a gigabyte."""
    if sys.platform == "linux":
        # Only the GNU library has the function.
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
