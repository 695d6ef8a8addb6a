"""Where a frozen build keeps its compiled kernels.

Left alone, numba would key them on the current directory and on the executable. They would then be compiled again in
each directory, and each of our two programs would overwrite the other's.
"""

from numba.core.caching import UserProvidedCacheLocator

from simcore.compiled import source_digest
from simcore.folders import cache_folder


class KernelLocator(UserProvidedCacheLocator):
    def __init__(self, py_func, py_file):
        super().__init__(py_func, py_file)
        self._folder = cache_folder() / "kernels" / f"frozen-{source_digest()}" / py_func.__module__

    def get_cache_path(self):
        return str(self._folder)

    def get_source_stamp(self):
        return source_digest()

    @classmethod
    def from_function(cls, py_func, py_file):
        locator = cls(py_func, py_file)
        try:
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator
