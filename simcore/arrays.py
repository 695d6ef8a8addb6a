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


def offsets(sizes: Array) -> Array:
    """Where each of several runs starts when they are laid end to end, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def ranges(starts: Array, sizes: Array) -> Array:
    """`range(start, start + size)` for each pair, end to end."""
    bounds = offsets(sizes)
    indices: Array = np.repeat(starts - bounds[:-1], sizes) + np.arange(bounds[-1])
    return indices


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
    """`np.unique` with its inverse, for whole numbers from 0. Where they lie close together it needs no sorting."""
    if not len(keys) or keys.max() > 128 * len(keys):
        return np.unique(keys, return_inverse=True)
    is_used = np.zeros(keys.max() + 1, bool)
    is_used[keys] = True
    values = np.flatnonzero(is_used)
    if len(is_used) > 4 * len(keys):
        return values, np.searchsorted(values, keys)
    index = np.empty(len(is_used), np.intp)
    index[values] = np.arange(len(values))
    return values, index.take(keys)
