"""Moving large values out of memory, while they stay usable."""

import io
import mmap
import pickle
import tempfile
from collections.abc import Sequence
from itertools import accumulate
from typing import TypeVar

from simcore.folders import cache_folder

Value = TypeVar("Value")
_LEAST_BYTES = 20 << 20
_ALIGNMENT = 64


def shelved(value: Value, shared: Sequence[object] = ()) -> Value:
    """Copy a value, with its arrays mapped from a temporary file. The system reads back only what is used.

    The copy refers to the `shared` objects themselves. A small value is returned as it is, and so is any other if the
    disk has no room. The file goes when the last of its arrays does.
    """
    places = {id(each): place for place, each in enumerate(shared)}
    buffers: list[pickle.PickleBuffer] = []

    class Packer(pickle.Pickler):
        def persistent_id(self, obj: object) -> int | None:
            return places.get(id(obj))

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, pid: int) -> object:
            return shared[pid]

    Packer(outline := io.BytesIO(), 5, buffer_callback=buffers.append).dump(value)
    arrays = [buffer.raw() for buffer in buffers]
    if sum(map(len, arrays)) < _LEAST_BYTES:
        return value
    try:
        mapped = _mapped(arrays)
    except OSError:
        return value
    outline.seek(0)
    copy: Value = Unpacker(outline, buffers=mapped).load()
    return copy


def _mapped(arrays: list[memoryview]) -> list[memoryview]:
    paddings = [-len(array) % _ALIGNMENT for array in arrays]
    starts = accumulate((len(array) + padding for array, padding in zip(arrays, paddings, strict=True)), initial=0)
    # Not in the system's temporary folder, which may itself lie in memory.
    cache_folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=cache_folder()) as file:
        for array, padding in zip(arrays, paddings, strict=True):
            file.write(array)
            file.write(bytes(padding))
        file.flush()
        # Writable, or the kernels would be compiled again for read-only arrays.
        whole = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    return [whole[start : start + len(array)] for start, array in zip(starts, arrays, strict=False)]
