"""Keeping the results of stages: a few in memory, and the slow ones on disk."""

import hashlib
import zipfile
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock, RLock
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from simcore.arrays import Array
from simcore.compiled import source_digest
from simcore.errors import InputError
from simcore.folders import cache_folder
from simcore.saving import replacing

Value = TypeVar("Value")
_MOST_BYTES_ON_DISK = 1 << 30
_COUNT = "number of arrays"


def key_of(*inputs: object) -> str:
    """Hash some inputs, each of which must have a `repr` that shows its whole value."""
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:32]


class StageCache:
    """Holds the most recently used values of each stage in memory."""

    def __init__(self) -> None:
        self._values: dict[str, OrderedDict[str, Any]] = defaultdict(OrderedDict)
        self._lock = Lock()
        self._computing: WeakValueDictionary[tuple[str, str], RLock] = WeakValueDictionary()

    def get(self, stage: str, key: str, compute: Callable[[], Value], keep: int = 1) -> Value:
        """Give the value under a key, and compute it if it is absent. The stage holds on to `keep` values.

        A second thread that wants the same value waits for the first.
        """
        with self._lock:
            computing = self._computing.setdefault((stage, key), RLock())
        with computing:
            with self._lock:
                values = self._values[stage]
                if key in values:
                    values.move_to_end(key)
                    found: Value = values[key]
                    return found
                # Room is made first, so that the old value and the new are not both in memory.
                while len(values) >= keep:
                    values.popitem(last=False)
            value = compute()
            with self._lock:
                values[key] = value
                while len(values) > keep:
                    values.popitem(last=False)
        return value

    def held(self, stage: str, key: str) -> Any:
        """Give the value if it is there already, or else None. Asking counts as a use."""
        with self._lock:
            if key in self._values[stage]:
                self._values[stage].move_to_end(key)
            return self._values[stage].get(key)

    def all_held(self, stage: str) -> list[Any]:
        with self._lock:
            return list(self._values[stage].values())

    def forget(self, stage: str) -> None:
        with self._lock:
            self._values[stage].clear()

    def fork(self) -> "StageCache":
        """Make a copy for side calculations, so that they cannot push these values out."""
        forked = StageCache()
        with self._lock:
            forked._values.update({stage: values.copy() for stage, values in self._values.items()})
        return forked


def _path(folder: str, key: str) -> Path:
    return cache_folder() / folder / f"{key_of(key, source_digest())}.npz"


def _whole_array(archive: zipfile.ZipFile, name: str) -> Array:
    with archive.open(name) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        # The checksum is tested only at the end.
        if member.read(1):
            raise ValueError(f"{name} is longer than its header says")
    return array


def load_arrays(folder: str, key: str) -> dict[str, Array] | None:
    """Read the arrays stored under a key, or give None if they are absent or fail their checksums."""
    try:
        with zipfile.ZipFile(_path(folder, key)) as archive:
            arrays = {name.removesuffix(".npy"): _whole_array(archive, name) for name in archive.namelist()}
        if arrays.pop(_COUNT) != len(arrays):
            return None
    except Exception:  # Damage to an archive's headers can raise nearly anything.
        return None
    with suppress(OSError):
        _path(folder, key).touch()
    return arrays


def store_arrays(folder: str, key: str, arrays: dict[str, Any]) -> None:
    """Write arrays to disk under a key, and drop the folder's oldest files if it is full.

    A failure to write is ignored, since it costs only time.
    """
    arrays = arrays | {_COUNT: len(arrays)}
    with suppress(OSError, InputError):
        with replacing(_path(folder, key), make_folder=True) as draft:
            np.savez(draft, **arrays)
        total = 0
        for file in sorted(_path(folder, key).parent.iterdir(), key=lambda file: -file.stat().st_mtime):
            if (total := total + file.stat().st_size) > _MOST_BYTES_ON_DISK:
                file.unlink()
