"""Moving large values out of memory, while they stay usable."""

import io
import pickle
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Generic, TypeVar

from simcore.folders import cache_folder
from simcore.memory import mapped

Value = TypeVar("Value")
_LEAST_BYTES = 20 << 20
_ALIGNMENT = 64


class Shelf(Generic[Value]):
    """A value whose arrays lie in a temporary file. A small one stays in memory, as does any if the disk has no room.

    Its copies refer to the `shared` objects themselves. The file goes when the shelf and all its copies do.
    """

    def __init__(self, value: Value, shared: Sequence[object] = ()) -> None:
        places = {id(each): place for place, each in enumerate(shared)}
        buffers: list[pickle.PickleBuffer] = []

        class Packer(pickle.Pickler):
            def persistent_id(self, obj: object) -> int | None:
                return places.get(id(obj))

        Packer(outline := io.BytesIO(), 5, buffer_callback=buffers.append).dump(value)
        arrays, self._in_memory = [buffer.raw() for buffer in buffers], [value]
        if sum(map(len, arrays)) >= _LEAST_BYTES:
            with suppress(OSError):
                self._write(arrays)
                self._outline, self._shared, self._in_memory = outline.getvalue(), shared, []

    def _write(self, arrays: list[memoryview]) -> None:
        # Not in the system's temporary folder, which may itself lie in memory.
        cache_folder().mkdir(parents=True, exist_ok=True)
        with ExitStack() as unless_whole:
            file, self._spans = unless_whole.enter_context(tempfile.TemporaryFile(dir=cache_folder())), []
            for array in arrays:
                self._spans.append(slice(file.tell(), file.tell() + len(array)))
                file.write(array)
                file.write(bytes(-len(array) % _ALIGNMENT))
            file.flush()
            self._file_number = file.fileno()
            weakref.finalize(self, unless_whole.pop_all().close)

    def copy(self) -> Value:
        """The system reads back only what is used of it, and lets that go with the copy."""
        if self._in_memory:
            return self._in_memory[0]
        shared = self._shared

        class Unpacker(pickle.Unpickler):
            def persistent_load(self, pid: int) -> object:
                return shared[pid]

        whole = mapped(self._file_number)
        value: Value = Unpacker(io.BytesIO(self._outline), buffers=[whole[span] for span in self._spans]).load()
        return value


def shelved(value: Value, shared: Sequence[object] = ()) -> Value:
    return Shelf(value, shared).copy()
