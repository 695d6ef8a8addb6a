"""What Linux's C library does with freed memory. Elsewhere these functions do nothing."""

import ctypes
import sys
from contextlib import suppress

# The numbers that `mallopt` gives its settings.
_TRIM_THRESHOLD, _TOP_PAD, _MMAP_MAX, _ARENA_MAX = -1, -2, -4, -8


def _call(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        # Only the GNU library has them.
        with suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), function)(*arguments)


def share_one_heap() -> None:
    """Before a thread is started. Threads' own heaps would keep half a gigabyte."""
    _call("mallopt", _ARENA_MAX, 1)


def give_back_memory() -> None:
    """The library keeps much of what was freed, which after a few replays is a gigabyte."""
    _call("malloc_trim", 0)


def reuse_large_blocks() -> None:
    """For a command that reads gigabytes of text. Fresh pages for each block would take a fifth of its time."""
    share_one_heap()
    for setting, value in ((_TRIM_THRESHOLD, 1 << 30), (_TOP_PAD, 32 << 20), (_MMAP_MAX, 0)):
        _call("mallopt", setting, value)
