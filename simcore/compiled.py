"""How kernels are compiled: serial, without the GIL, and cached for this version of their source."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from simcore.folders import ASSETS, DOCS, PACKAGE, cache_folder
from simcore.kernel_cache import check_cache_of

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def source_digest(containing: bytes = b"") -> str:
    """A hash of the package's source files that hold `containing`."""
    paths = sorted(path for path in PACKAGE.rglob("*.py") if not {ASSETS, DOCS} & set(path.parents))
    sources = (path.read_bytes() for path in paths)
    return hashlib.sha256(b"".join(text for text in sources if containing in text)).hexdigest()[:16]


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing: its caller passes the arrays to fill.

    That lets numba drop reference counting, over which threads sharing an array would contend.
    """
    return _compiled(function, is_inlined=False)


def inlined_kernel(function: Function) -> Function:
    """A small kernel in an inner loop, where passing its tuples of arrays would cost more than its work."""
    return _compiled(function, is_inlined=True)


def _compiled(function: Function, is_inlined: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", forceinline=is_inlined, no_cfunc_wrapper=True, _nrt=False)(
        function
    )
    # numba's own cache misses an edit to a kernel in another file, so key the folder on all of them.
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder() / "kernels" / source_digest(b"from simcore.compiled import"))
    try:
        compiled.enable_caching()
        check_cache_of(compiled)
    except (RuntimeError, AttributeError):
        pass  # Nowhere to write, or compilation is switched off: the kernel still runs.
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)
