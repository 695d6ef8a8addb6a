"""A file's text, however it was packed and encoded."""

import codecs
import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from io import BufferedReader, RawIOBase
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

import zstandard

from simcore.errors import InputError
from simcore.readers.account import count_part

_BLOCK_BYTES = 16 << 20
_SIDE_FILES = (".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".xml", ".pdf", ".md", ".html", ".png", ".jpg")
_NO_DATA = re.compile(r"\.|~\$|readme|licen[cs](e|es|ing)?(?![a-z])|thumbs\.db|desktop\.ini")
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
    except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile, zstandard.ZstdError) as error:
        raise InputError(f"{name}: the archive is damaged or cut short ({error}). Fetch it again.") from None
    except OSError as error:
        raise InputError(f"{name}: it cannot be read ({error.strerror or error}).") from None


def not_unicode_note(name: str) -> str:
    return f"{name} is not Unicode, and was read as Windows-1252. If names look wrong, save it as UTF-8."


def read_text(path: Path) -> str:
    with named_faults(path):
        data = path.read_bytes()
    return _decoder(data).decode(data, True)


class Block(NamedTuple):
    text: str
    done: float
    """The share of the file read so far."""
    is_guessed: bool
    """Whether some of it was no Unicode."""


@dataclass(frozen=True)
class Source:
    """A file, or one member of a zip file."""

    path: Path
    member: str | None = None

    def __str__(self) -> str:
        return f"{self.path} ({self.member})" if self.member else str(self.path)

    @contextmanager
    def unpacked(self) -> Iterator[tuple[IO[bytes], Callable[[], float]]]:
        """Its bytes, and a way to ask how much of it has been read."""
        with named_faults(self), ExitStack() as stack:
            packed = stack.enter_context(self.path.open("rb"))
            size, file = max(self.path.stat().st_size, 1), cast(IO[bytes], packed)
            if self.member:
                archive = stack.enter_context(zipfile.ZipFile(packed))
                self._require_within_limit(archive.getinfo(self.member).file_size)
                try:
                    file = stack.enter_context(archive.open(self.member))
                except RuntimeError as error:
                    raise InputError(f"{self}: it cannot be unpacked ({error}). Unpack it first.") from None
            magic = cast(BufferedReader, file).peek(4)[:4]
            if magic[:2] == b"\x1f\x8b":
                file = cast(IO[bytes], stack.enter_context(gzip.open(file)))
            elif magic == b"\x28\xb5\x2f\xfd":
                file = stack.enter_context(BufferedReader(_Zstd(file)))
            yield file, lambda: packed.tell() / size

    def _require_within_limit(self, unpacked_bytes: int) -> None:
        if unpacked_bytes > MOST_UNPACKED_BYTES:
            raise InputError(f"{self}: it unpacks to over the limit of {MOST_UNPACKED_BYTES >> 30} GB. Split it.")

    def head(self, size: int = 1 << 16) -> bytes:
        with self.unpacked() as (file, _):
            return file.read(size)

    def head_text(self) -> str:
        head = self.head()
        return _decoder(head).decode(head)

    def blocks(self) -> Iterator[Block]:
        """The text in blocks of whole lines."""
        with self.unpacked() as (file, done):
            data = file.read(_BLOCK_BYTES)
            decoder, rest, unpacked = _decoder(data), "", 0
            while data:
                self._require_within_limit(unpacked := unpacked + len(data))
                if len(rest) > max(_BLOCK_BYTES, 1 << 20):
                    raise InputError(f"{self}: it has no line ends, so it is not a text table.")
                following = file.read(_BLOCK_BYTES)
                text = decoder.decode(data, not following)
                is_guessed = not text.isascii() and b"\0" not in data[:200] and len(text.encode()) > len(data) + 3
                text = rest + text
                cut = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1 if following else len(text)
                text, rest, data = text[:cut], text[cut:], following
                if "\r" in text:
                    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
                yield Block(text, done(), is_guessed)

    def text(self) -> str:
        return "".join(block.text for block in self.blocks())


class _Zstd(RawIOBase):
    """The library's own reader takes a file that was cut short for a whole one."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._frame = file, zstandard.ZstdDecompressor().decompressobj()
        self._ready = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._ready:
            data = (self._frame.unused_data if self._frame.eof else b"") or self._file.read(1 << 13)
            if not data and self._frame.eof:
                return 0
            if not data:
                raise EOFError("it ends in mid-stream")
            if self._frame.eof:
                self._frame = zstandard.ZstdDecompressor().decompressobj()
            self._ready = memoryview(self._frame.decompress(data))
        size = min(len(buffer), len(self._ready))
        buffer[:size], self._ready = self._ready[:size], self._ready[size:]
        return size


def zip_names(path: Path) -> list[str] | None:
    """None if it is no zip file."""
    with named_faults(path):
        with path.open("rb") as file:
            if file.read(4) != b"PK\x03\x04":
                return None
        with zipfile.ZipFile(path) as archive:
            return sorted(name for name in archive.namelist() if not name.endswith("/"))


def is_data_name(name: str) -> bool:
    """Not hidden, not notes, and not the side file of a shapefile or chart."""
    file = Path(name.lower())
    is_side_file = file.suffix in _SIDE_FILES or (
        file.suffix[1:].isdigit() and len(file.suffix) == 4 and file.suffix != ".000"
    )
    return not is_side_file and not _NO_DATA.match(file.name)


def files_in(path: Path) -> list[Path]:
    """The file itself, or the data files in a folder and in its folders."""
    with named_faults(path):
        if not path.is_dir():
            return [path]
        names = _data_names(path, sorted(child.name for child in path.iterdir()))
        return [file for name in names for file in files_in(path / name)]


def _data_names(holder: Path, names: list[str]) -> list[str]:
    """Those of a folder's or an archive's files that may hold data. The others go into the account."""
    charts = {Path(name).stem for name in names if name.endswith(".000")}
    kept = []
    for name in names:
        # Beside a chart such a file is its update; elsewhere it is a part of a log.
        is_numbered = bool(re.search(r"[^/.]\.\d{3}$", name)) and not Path(name).name.startswith(".")
        is_data = is_data_name(name) or (
            is_numbered and Path(name).stem not in charts and "catalog" not in name.lower()
        )
        count_part(holder, "file", name, "" if is_data else "no data, by its name", routine=True)
        kept += [name] if is_data else []
    return kept


def sources_in(path: Path) -> list[Source]:
    """With zip files opened up, except those that are one workbook or one map."""
    sources = []
    for file in files_in(path):
        names = zip_names(file)
        if names is None or any(
            name.lower().endswith(("[content_types].xml", "mimetype", ".shp", ".kml")) for name in names
        ):
            sources.append(Source(file))
        else:
            sources += [Source(file, name) for name in _data_names(file, names)]
    empty = [source for source in sources if len(sources) > 1 and source.head(16).strip() in (b"", b"[]")]
    for source in empty:
        count_part(source, "file", source.member or source.path.name, "empty")
    if not (sources := [source for source in sources if source not in empty]):
        raise InputError(f"{path}: it holds no data files.")
    return sources
