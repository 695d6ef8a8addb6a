"""Giving memory back to Linux, or keeping it for reuse. Other systems are left to their own ways."""

import ctypes
import mmap
import sys
from contextlib import suppress
from threading import Lock
from weakref import WeakSet

# The numbers that `mallopt` gives its settings.
_TRIM_THRESHOLD, _TOP_PAD, _MMAP_MAX, _ARENA_MAX = -1, -2, -4, -8
_MAPPED: WeakSet[mmap.mmap] = WeakSet()
_LISTING = Lock()


def _call(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        # Only the GNU library has them.
        with suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), function)(*arguments)


def share_one_heap() -> None:
    """Before a thread is started. Threads' own heaps would keep half a gigabyte."""
    _call("mallopt", _ARENA_MAX, 1)


def mapped(file_number: int) -> memoryview:
    """A file's bytes, which are read as they are used. They must not be changed."""
    # Writable all the same, or the kernels would be compiled again for read-only arrays.
    pages = mmap.mmap(file_number, 0, access=mmap.ACCESS_COPY)
    with _LISTING:
        _MAPPED.add(pages)
    return memoryview(pages)


def give_back_memory() -> None:
    """The library keeps much of what was freed, which after a few replays is a gigabyte. So do `mapped` files."""
    _call("malloc_trim", 0)
    if sys.platform == "linux":
        with _LISTING:
            for pages in _MAPPED:
                pages.madvise(mmap.MADV_DONTNEED)


def reuse_large_blocks() -> None:
    """For a command that reads gigabytes of text. Fresh pages for each block would take a fifth of its time."""
    share_one_heap()
    for setting, value in ((_TRIM_THRESHOLD, 1 << 30), (_TOP_PAD, 32 << 20), (_MMAP_MAX, 0)):
        _call("mallopt", setting, value)
