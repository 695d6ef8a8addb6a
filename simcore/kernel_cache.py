"""numba's files of compiled code, made to survive damage and a full disk. Either then costs only a compilation."""

import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    def _dump(self, value: Any) -> bytes:
        data: bytes = super()._dump(value)
        return data + _checksum(data)

    def _load_data(self, name: str) -> Any:
        """Damaged machine code would crash the process, or give wrong numbers."""
        data = Path(self._data_path(name)).read_bytes()
        return super()._load_data(name) if len(data) > 4 and data[-4:] == _checksum(data[:-4]) else None

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:
            return {}

    def save(self, key: Any, data: Any) -> None:
        with suppress(OSError):
            super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        """Two processes that compile one kernel for different types at once may each claim the same file."""
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None


class _QuickCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first loading all that numba needs only to compile, which takes half a second."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def check_cache_of(compiled: Any) -> None:
    compiled._cache._cache_file.__class__ = _CheckedFiles
    compiled._cache.__class__ = _QuickCache
