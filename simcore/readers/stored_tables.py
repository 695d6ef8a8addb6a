"""A study's own Parquet files. They carry a checksum, for without one a damaged byte may be just another number."""

import io
import re
import zlib
from pathlib import Path

import polars as pl

from simcore.errors import InputError
from simcore.readers.text import named_faults

# The file's length and CRC-32, taken with zeros in their place.
_BLANK = b"searoom:" + b"0" * 20
_SEAL = re.compile(rb"searoom:([0-9a-f]{12})[0-9a-f]{8}")


def _seal_of(data: bytes, at: int) -> bytes:
    checksum = 0
    for part in (memoryview(data)[:at], _BLANK, data[at + len(_BLANK) :]):
        checksum = zlib.crc32(part, checksum)
    return b"searoom:%012x%08x" % (len(data), checksum)


def write_parquet(table: pl.DataFrame, path: Path) -> None:
    # By way of memory, since polars would not report a full disk as an OSError.
    table.write_parquet(buffer := io.BytesIO(), metadata={"checksum": _BLANK.decode()})
    data = buffer.getvalue()
    buffer.seek(at := data.rindex(_BLANK))
    buffer.write(_seal_of(data, at))
    path.write_bytes(buffer.getbuffer())


def _is_damaged(data: bytes) -> bool:
    """A file that another program wrote has no checksum, or has copied one that names another length."""
    seal = _SEAL.match(data, max(data.rfind(b"searoom:"), 0))
    return seal is not None and int(seal[1], 16) == len(data) and _seal_of(data, seal.start()) != seal[0]


def read_parquet(path: Path, columns: tuple[str, ...], optional: tuple[str, ...] = ()) -> pl.DataFrame:
    """The `columns`, and those of `optional` that the file has."""
    with named_faults(path):
        data = path.read_bytes()
    if _is_damaged(data):
        raise InputError(f"{path}: it is damaged (its checksum is wrong). Restore a copy, or import it again.")
    try:
        with named_faults(path):
            present = [name for name in optional if name in pl.read_parquet_schema(data)]
            table = pl.read_parquet(data, columns=[*columns, *present])
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise InputError(f"{path}: it is damaged ({str(error).splitlines()[0]}). Import it again.") from None
    if any(column.has_nulls() for column in table):
        raise InputError(f"{path}: it has empty values. Fill them in, or import it again.")
    return table
