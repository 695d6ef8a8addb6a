"""How kernels are compiled: serial, without the GIL, and cached for this version of their source."""

import hashlib
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numpy as np

from simcore.folders import ASSETS, DOCS, PACKAGE, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_CONFIGURING = Lock()
# For inner loops. Floats become narrow integers several at a time, and an unsigned index is not tested for its sign.
narrow, unsigned = (cast(Callable[[float], int], kind) for kind in (np.int32, np.uint32))


@cache
def _sources() -> list[bytes]:
    paths = sorted(
        path for path in PACKAGE.rglob("*.py") if not path.is_relative_to(ASSETS) | path.is_relative_to(DOCS)
    )
    # Git may check the same source out with Windows' line ends.
    return [path.read_bytes().replace(b"\r\n", b"\n") for path in paths]


@cache
def source_digest(containing: bytes = b"") -> str:
    """A hash of the package's source files that hold `containing`."""
    return hashlib.sha256(b"".join(text for text in _sources() if containing in text)).hexdigest()[:16]


def kernel_folder(cache: Path) -> Path:
    """numba's own cache misses an edit to a kernel in another file, so the folder is keyed on all of them."""
    return cache / "kernels" / source_digest(b"from simcore.compiled import")


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing: its caller passes the arrays to fill.

    That lets numba drop reference counting, over which threads sharing an array would contend.
    """
    return cast(Function, _Kernel(function, is_inlined=False))


def inlined_kernel(function: Function) -> Function:
    """A small kernel in an inner loop, where passing its tuples of arrays would cost more than its work."""
    return cast(Function, _Kernel(function, is_inlined=True))


class _Kernel:
    """Stands for numba's dispatcher, so that numba is not loaded until a kernel is called."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        update_wrapper(self, function)
        self._function, self._is_inlined, self._cache = function, is_inlined, cache_folder()
        self._made: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._made or self._dispatcher())(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks when it meets this in another kernel."""
        return self._dispatcher()._numba_type_

    @property
    def stats(self) -> Any:
        """Whether it came from the cache."""
        return self._dispatcher().stats

    def _dispatcher(self) -> Any:
        with _CONFIGURING:
            self._made = self._made or self._make()
        return self._made

    def _make(self) -> Any:
        import numba

        from simcore.kernel_cache import check_cache_of

        options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
        compiled = numba.njit(forceinline=self._is_inlined, **options)(self._function)
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(kernel_folder(self._cache))
        try:
            compiled.enable_caching()
            check_cache_of(compiled)
        except (RuntimeError, AttributeError):
            pass  # Nowhere to write, or compilation is switched off: the kernel still runs.
        finally:
            numba.config.CACHE_DIR = users_folder
        return compiled
