"""Sharing work out among threads."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


@contextmanager
def shared_stream(
    function: Callable[[Item], Value], items: Iterable[Item], threads: int | None
) -> Iterator[Iterator[Value]]:
    """The values as they come, in the items' order. None is a thread for each core. Leaving drops the rest."""
    if threads == 1:
        yield map(function, items)
        return
    pool = ThreadPoolExecutor(threads or os.cpu_count(), "searoom-shared")
    try:
        yield pool.map(function, items)
    finally:
        pool.shutdown(cancel_futures=True)


def shared_map(function: Callable[[Item], Value], items: Iterable[Item], threads: int | None) -> list[Value]:
    with shared_stream(function, items, threads) as values:
        return list(values)
