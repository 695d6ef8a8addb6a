"""A file's text, however it was packed and encoded."""

import codecs
import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from simcore.errors import InputError

_BLOCK_BYTES = 32 << 20
MOST_UNPACKED_BYTES = 8 << 30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("searoom-windows-1252", _as_windows_1252)


def _decoder(head: bytes) -> codecs.IncrementalDecoder:
    """Bytes that are no UTF-8 are read as Windows-1252. At worst that misspells a name; no number changes."""
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), "utf-8")
    if encoding == "utf-8" and head[:200].count(0) > len(head[:200]) / 3:
        encoding = "utf-16-be" if head[0] == 0 else "utf-16-le"
    return codecs.getincrementaldecoder(encoding)("searoom-windows-1252")


@contextmanager
def named_faults(name: object) -> Iterator[None]:
    """Turn the failure to read a file into a message that names it."""
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check its name and folder.") from None
    except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise InputError(f"{name}: the archive is damaged or cut short ({error}). Fetch it again.") from None
    except OSError as error:
        raise InputError(f"{name}: it cannot be read ({error.strerror or error}).") from None


def read_text(path: Path) -> str:
    with named_faults(path):
        data = path.read_bytes()
    return _decoder(data).decode(data, True)


@dataclass(frozen=True)
class Source:
    """A file, or one member of a zip file."""

    path: Path
    member: str | None = None

    def __str__(self) -> str:
        return f"{self.path} ({self.member})" if self.member else str(self.path)

    def blocks(self) -> Iterator[tuple[str, float]]:
        """The text in blocks of whole lines, each with the share of the file read so far."""
        with named_faults(self), ExitStack() as stack:
            packed = stack.enter_context(self.path.open("rb"))
            size, file = max(self.path.stat().st_size, 1), cast(IO[bytes], packed)
            if self.member:
                try:
                    file = stack.enter_context(stack.enter_context(zipfile.ZipFile(packed)).open(self.member))
                except RuntimeError as error:
                    raise InputError(f"{self}: it cannot be unpacked ({error}). Unpack it first.") from None
            elif packed.peek(2)[:2] == b"\x1f\x8b":
                file = cast(IO[bytes], stack.enter_context(gzip.open(packed)))
            data = file.read(_BLOCK_BYTES)
            decoder, rest, unpacked = _decoder(data), "", 0
            while data:
                if (unpacked := unpacked + len(data)) > MOST_UNPACKED_BYTES or len(rest) > 2 * _BLOCK_BYTES:
                    raise InputError(
                        f"{self}: it unpacks to over {MOST_UNPACKED_BYTES >> 30} GB, or has no lines. Split it."
                    )
                following = file.read(_BLOCK_BYTES)
                text = rest + decoder.decode(data, not following)
                cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1 if following else len(text)
                text, rest, data = text[:cut], text[cut:], following
                if "\r" in text:
                    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
                yield text, packed.tell() / size


def sources_in(path: Path) -> list[Source]:
    """The file itself, or the tables in a folder or a zip file."""

    def is_table(name: str) -> bool:
        file = Path(name)
        is_notes = file.name.lower().startswith((".", "readme", "licen"))
        return not is_notes and file.suffix.lower() in (".csv", ".tsv", ".txt", ".gz", ".zip")

    with named_faults(path):
        if path.is_dir():
            sources = [source for file in sorted(path.iterdir()) if is_table(file.name) for source in sources_in(file)]
        else:
            with path.open("rb") as file:
                if file.read(4) != b"PK\x03\x04":
                    return [Source(path)]
            with zipfile.ZipFile(path) as archive:
                sources = [Source(path, name) for name in sorted(archive.namelist()) if is_table(name)]
    if not sources:
        raise InputError(f"{path}: it holds no CSV file. Save the table as CSV.")
    return sources
