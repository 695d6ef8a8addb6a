"""Sharing work out among threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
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


def a_few_ahead(function: Callable[[Item], Value], items: Iterable[Item], threads: int) -> Iterator[Value]:
    """The values in the items' order, with few of them waiting. Each is made in the caller's context."""
    with ThreadPoolExecutor(threads, "searoom-ahead") as pool:
        begun: deque[Future[Value]] = deque()
        for item in items:
            begun.append(pool.submit(copy_context().run, function, item))
            if len(begun) > threads:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
