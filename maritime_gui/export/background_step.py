"""One slow step of an export that otherwise needs the window's thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Value = TypeVar("Value")
_POLL_S = 0.005


def in_background(work: Callable[[], Value], meanwhile: Callable[[], object]) -> Value:
    """A worker does `work`, which may paint on images but touch no QObject. `meanwhile` keeps the window alive."""
    with ThreadPoolExecutor(1, "searoom-export") as pool:
        outcome = pool.submit(work)
        while wait([outcome], _POLL_S).not_done:
            meanwhile()
        return outcome.result()
