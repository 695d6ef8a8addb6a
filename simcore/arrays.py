"""Array helpers shared by the models."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.compiled import kernel

# What an array holds. Where it is declared, a docstring says what it has one entry for.
Floats = NDArray[np.floating[Any]]
Counts = NDArray[np.integer[Any]]
Indices = NDArray[np.integer[Any]]
"""Positions in another array, such as the transit of each moment."""
Mask = NDArray[np.bool_]
Records = NDArray[Any]
"""Rows of one of the record types, such as `MOMENT` or `TRANSIT`."""
Polygons = NDArray[Any]
"""Shapely's polygons."""
Array = NDArray[Any]
"""For code that takes any of them."""

# An odd number near 2^64 over the square of the golden ratio, which spreads neighbouring keys far apart.
_SCRAMBLER = 0x61C8864680B583EB


def offsets(sizes: Array) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def ranges(starts: Array, sizes: Array) -> Array:
    """`range(start, start + size)` for each pair, end to end."""
    bounds = offsets(sizes)
    indices: Array = np.repeat(starts - bounds[:-1], sizes) + np.arange(bounds[-1])
    return indices


def distances_along(points: Floats) -> Floats:
    """From the first of some rows of x and y to each of them, by way of those between."""
    return np.cumsum(np.r_[0.0, np.hypot(*np.diff(points, axis=0).T)])


def as_bytes(records: Array) -> Array:
    """Each record as one lump, for copying: numpy would copy them a field at a time."""
    return records.view(np.dtype((np.void, records.itemsize)))


def join_records(parts: list[Array], dtype: np.dtype[Any]) -> Array:
    return np.concatenate([as_bytes(part) for part in (np.empty(0, dtype), *parts)]).view(dtype)


def take_records(records: Array, chosen: Array) -> Array:
    return as_bytes(records).take(chosen).view(records.dtype)


@kernel
def place_of(value: int, ascending: Array, first: int, end: int) -> int:
    """Where it stands from `first` up to `end`, or -1."""
    low, high = first, end
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low if low < end and ascending[low] == value else -1


def distinct(keys: Array) -> tuple[Array, Array]:
    """`np.unique` with its inverse, for whole numbers from 0. It is many times quicker, since it sorts no repeats."""
    keys, slot_of_key, size = np.ascontiguousarray(keys, np.int64), np.empty(len(keys), np.int64), 1 << 12
    while not _hash_into(table := np.full(size, -1, np.int64), keys, slot_of_key):
        size *= 4
    used = np.flatnonzero(table >= 0)
    used = used[np.argsort(table[used])]
    values, table[used] = table[used], np.arange(len(used))
    return values, table.take(slot_of_key)


@kernel
def _hash_into(table: Array, keys: Array, slot_of_key: Array) -> bool:
    """Give each distinct key a slot of a table whose size is a power of two. Fail once it is half full."""
    last, free = len(table) - 1, len(table) // 2
    for row, key in enumerate(keys):
        slot = (key * _SCRAMBLER >> 32) & last
        while table[slot] != key:
            if table[slot] >= 0:
                slot = (slot + 1) & last
            elif not free:
                return False
            else:
                table[slot], free = key, free - 1
        slot_of_key[row] = slot
    return True
