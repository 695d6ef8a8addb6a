"""Sharing work out among threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


def shared_map(function: Callable[[Item], Value], items: Iterable[Item], threads: int | None) -> list[Value]:
    """In the items' order. None is a thread for each core."""
    if threads == 1:
        return list(map(function, items))
    with ThreadPoolExecutor(threads or os.cpu_count()) as pool:
        return list(pool.map(function, items))
