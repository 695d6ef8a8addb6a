"""AIS from NMEA logs, with each ship's static messages joined to its positions."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import polars as pl
import pyais
from pyais.exceptions import AISBaseException

from simcore.errors import InputError
from simcore.readers.columns import Batch
from simcore.readers.text import Source

_SENTENCE = re.compile(r"![A-Z]{2}VD[MO],(\d),(\d),(\d*),([^,]*),[^,]*,\d\*[0-9A-Fa-f]{2}")
_TAG_TIME = re.compile(r"[\\,]c:(\d{9,13})")
_PREFIX_TIME = re.compile(r"\d{9,13}(?:\.\d+)?|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ]\d\d?:\d\d[\d:.]*Z?")
_SUFFIX_TIME = re.compile(r"[,;\s](\d{10}(?:\d{3}|\.\d+)?|\d{4}-\d\d-\d\d[T ][\d:.]+Z?)\s*$")
_POSITION_MESSAGES, _STATIC_MESSAGES = "123BCK", "5H"
_STATIC = ("name", "type", "length", "beam", "draught")
_FIELDS = ("id", "time", "lon", "lat", "status", *_STATIC)


def is_nmea(source: Source) -> bool:
    return _SENTENCE.search(source.head_text()) is not None


def _clock_in(line: str) -> str | None:
    """The time in a Gatehouse or GPS sentence, which holds for the messages that follow it."""
    fields = line[line.find("$") :].split("*")[0].split(",")
    try:
        if fields[0] == "$PGHP" and fields[1] == "1":
            year, month, day, hour, minute, second = map(int, fields[2:8])
            return datetime(year, month, day, hour, minute, second, tzinfo=UTC).isoformat()
        if fields[0].endswith("RMC"):
            return datetime.strptime(fields[9] + fields[1][:6] + "Z", "%d%m%y%H%M%S%z").isoformat()
        if fields[0].endswith("ZDA"):
            return datetime.strptime("".join(fields[2:5]) + fields[1][:6] + "Z", "%d%m%Y%H%M%S%z").isoformat()
    except (ValueError, IndexError):
        pass
    return None


def _own_time(before: str, after: str) -> str | None:
    if tagged := _TAG_TIME.search(before) or _SUFFIX_TIME.search(after):
        return tagged[1]
    prefixed = None if "\\" in before else _PREFIX_TIME.search(before)
    return prefixed[0] if prefixed else None


def _static_of(message: dict[str, Any]) -> dict[str, Any]:
    length, beam = (
        message.get(a, 0) + message.get(b, 0) for a, b in (("to_bow", "to_stern"), ("to_port", "to_starboard"))
    )
    values = (message.get("shipname"), int(message.get("ship_type") or 0), length, beam, message.get("draught"))
    return {name: value for name, value in zip(_STATIC, values, strict=True) if value}


class _Log:
    """What carries over from line to line."""

    def __init__(self) -> None:
        self.clock: str | None = None
        self.statics: dict[int, dict[str, Any]] = {}
        self._fragments: dict[tuple[str, ...], tuple[list[str], str | None]] = {}

    def row_of(self, line: str) -> dict[str, Any] | None:
        """None for a line that is no position report."""
        found = _SENTENCE.search(line)
        if found is None:
            self.clock = _clock_in(line) or self.clock
            return {"fault": "garbled message"} if "VDM," in line else None
        key, time = (found[0][1:3], found[3], found[4]), _own_time(line[: found.start()], line[found.end() :])
        sentences, time = ([], time) if found[2] == "1" else self._fragments.pop(key, ([], None))
        sentences.append(found[0])
        if len(sentences) != int(found[2]):
            return None
        if found[2] != found[1]:
            self._fragments[key] = (sentences, time)
            return None
        kind = sentences[0].split(",")[5][:1]
        if not kind or kind not in _POSITION_MESSAGES + _STATIC_MESSAGES:
            return None
        try:
            message: dict[str, Any] = pyais.decode(*sentences, error_if_checksum_invalid=True).asdict()
            ship, static = message["mmsi"], _static_of(message)
        except (AISBaseException, ValueError, TypeError):
            return {"fault": "garbled message"}
        if static:
            self.statics[ship] = {**self.statics.get(ship, {}), **static}
        if kind in _STATIC_MESSAGES:
            return None
        time, status = time or self.clock, message.get("status")
        row = {"id": ship, "time": time, "lon": message["lon"], "lat": message["lat"], "status": status and int(status)}
        return {**self.statics.get(ship, {}), **row, "fault": None if time else "no time of reception"}


def nmea_batches(source: Source) -> Iterator[Batch]:
    log, first_line, has_time = _Log(), 1, False
    for block in source.blocks():
        lines = block.text.split("\n")
        numbered = [(number, row) for number, line in enumerate(lines, first_line) if (row := log.row_of(line))]
        first_line += len(lines) - 1
        # A static message that comes later still describes the ship.
        rows = [{**log.statics.get(row.get("id", 0), {}), **row} for _, row in numbered]
        texts = {
            name: [None if row.get(name) is None else str(row[name]) for row in rows] for name in (*_FIELDS, "fault")
        }
        table = pl.DataFrame(texts, schema=dict.fromkeys(texts, pl.String))
        has_time = has_time or table["time"].is_not_null().any()
        if rows and not has_time:
            raise InputError(
                f"{source}: its messages have no time of reception, and AIS carries no date. Log them with time stamps."
            )
        line_numbers = pl.Series([number for number, _ in numbered], dtype=pl.UInt32)
        yield Batch(table.with_columns(line=line_numbers), {name: name for name in _FIELDS}, _FIELDS, block.done)
