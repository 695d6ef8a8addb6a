"""AIS from NMEA logs, as a table with a row for each position report and each static message."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import polars as pl
import pyais
from pyais.exceptions import AISBaseException
from pyais.util import compute_checksum

from simcore.errors import InputError
from simcore.readers.account import count_read, leave_out, remark, start_again
from simcore.readers.columns import Batch
from simcore.readers.nmea_clocks import clock_in, is_forwarding_stamp, stamp_in, tag_time
from simcore.readers.not_ships import KIND_OF_MESSAGE
from simcore.readers.text import Source

_SENTENCE = re.compile(
    r"[!$](?P<talker>[A-Z]{2})VD[MO],(?P<parts>\d),(?P<part>\d),(?P<sequence>\d*),(?P<channel>[^,]*),"
    r"(?P<payload>[^,]*),\d(?:(?P<checksum>\*[0-9A-Fa-f]{2})|(?![*\w]))"
)
# By message number (ITU-R M.1371): the bits up to the end of the latitude, and the first bit of the ship type.
_POSITION_BITS = {1: 116, 2: 116, 3: 116, 18: 112, 19: 112, 27: 79}
_TYPE_BIT = {5: 232, 19: 263, 24: 40}
_DECODED = {
    "id": "mmsi",
    "name": "shipname",
    **{name: name for name in ("lon", "lat", "draught", "to_bow", "to_stern", "to_port", "to_starboard")},
}
_FIELDS = ("time", "message", "status", "type", *_DECODED)
_GPS_SENTENCE = re.compile(r"\$G[A-Z](RMC|ZDA)")
# A GPS that has been silent for more lines than this has stopped.
_GPS_HOLDS_LINES = 100
Row = dict[str, Any]


def is_nmea(source: Source) -> bool:
    return _SENTENCE.search(source.head_text()) is not None


def _bits(payload: str, first: int, count: int) -> int | None:
    """A whole number in a payload, which packs six bits into a letter. None if it ends before that."""
    letters = payload[first // 6 : (first + count + 5) // 6]
    spare = 6 * len(letters) - first % 6 - count
    packed = 0
    for letter in letters:
        packed = packed << 6 | (ord(letter) - (48 if letter < "`" else 56)) & 63
    return packed >> spare & (1 << count) - 1 if spare >= 0 else None


@dataclass
class _Message:
    line: int
    time: str | None
    sentences: list[str] = field(default_factory=list)
    payload: str = ""


class _Log:
    """What carries over from line to line. Each line makes a row, sets the clock, or goes into the account."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._clock: str | None = None
        self._is_gatehouse = False
        self._gps_line: int | None = None
        self._is_forwarded = False
        self._begun: dict[tuple[str, ...], _Message] = {}

    def rows_of(self, number: int, line: str) -> Iterator[Row]:
        sentences = list(_SENTENCE.finditer(line))
        if not sentences:
            if clock := clock_in(line):
                self._clock, self._is_gatehouse = clock, "$PGHP" in line
                self._gps_line = number if _GPS_SENTENCE.search(line) else None
            elif "VDM," in line or "VDO," in line:
                yield {"line": number, "fault": "garbled message"}
            else:
                leave_out(self._source, "line", "neither AIS nor a clock", 1, f"line {number}", routine=True)
            return
        time = self._time_of(number, line[: sentences[0].start()], line[sentences[-1].end() :])
        for sentence in sentences:
            if (message := self._completed(sentence, number, time)) and (row := self._row_of(message)):
                yield row

    def _time_of(self, number: int, before: str, after: str) -> str | None:
        """Gatehouse stamps each message. A GPS sentence may be older, so it wins only over a stamp far from it."""
        tagged = tag_time(before)
        own = tagged or stamp_in(before) or stamp_in(after)
        if not (own and self._clock):
            return own or self._clock
        if self._is_gatehouse:
            remark(self._source, "it has two clocks. That of reception, in $PGHP, was used.")
            return self._clock
        if tagged or self._gps_line is None or number > self._gps_line + _GPS_HOLDS_LINES:
            return own
        if number == self._gps_line + 1 and is_forwarding_stamp(own, self._clock):
            self._is_forwarded = True
            remark(self._source, "its stamps disagree with its GPS sentences. The time of the GPS was used.")
        return self._clock if self._is_forwarded else own

    def _completed(self, sentence: re.Match[str], number: int, time: str | None) -> _Message | None:
        """The message that this sentence ends, if it ends one."""
        message = _Message(number, time)
        key = sentence.group("talker", "sequence", "channel", "parts")
        earlier = self._begun.pop(key, None)
        if earlier and len(earlier.sentences) + 1 == int(sentence["part"]):
            message, earlier.time = earlier, earlier.time or time
        elif earlier:
            self._lose(earlier)
        text = "!" + sentence[0][1:]
        message.sentences.append(text if sentence["checksum"] else f"{text}*{compute_checksum(text.encode()):02X}")
        message.payload += sentence["payload"]
        if len(message.sentences) != int(sentence["part"]):
            self._lose(message)
        elif sentence["part"] == sentence["parts"]:
            return message
        else:
            self._begun[key] = message
        return None

    def _lose(
        self, message: _Message, reason: str = "part of a message whose rest is missing", routine: bool = False
    ) -> None:
        leave_out(self._source, "line", reason, len(message.sentences), f"line {message.line}", routine)

    def end(self) -> None:
        for message in self._begun.values():
            self._lose(message)

    def _row_of(self, message: _Message) -> Row | None:
        kind, garbled = _bits(message.payload, 0, 6), {"line": message.line, "fault": "garbled message"}
        if kind not in _POSITION_BITS and kind not in _TYPE_BIT:
            reason = f"from {KIND_OF_MESSAGE[kind]}" if kind in KIND_OF_MESSAGE else "no position or particulars in it"
            self._lose(message, reason, routine=True)
            return None
        if 6 * len(message.payload) < _POSITION_BITS.get(kind, 0):
            return garbled
        try:
            decoded: Row = pyais.decode(*message.sentences, error_if_checksum_invalid=True).asdict()
        except (AISBaseException, ValueError, TypeError):
            return garbled
        row = {name: decoded.get(key) for name, key in _DECODED.items()}
        # pyais folds the codes that have no name of their own into others: 57 becomes 56.
        row["type"] = _bits(message.payload, _TYPE_BIT[kind], 8) or None if "ship_type" in decoded else None
        row["status"] = _bits(message.payload, 40 if kind == 27 else 38, 4) if "status" in decoded else None
        fault = "no time of reception" if kind in _POSITION_BITS and not message.time else None
        return {**row, "line": message.line, "time": message.time, "message": kind, "fault": fault}


def nmea_batches(source: Source) -> Iterator[Batch]:
    start_again(source, "line", "row")
    log, first_line, has_time = _Log(source), 1, False
    for block in source.blocks():
        lines = block.text.removesuffix("\n").split("\n") if block.text else []
        rows = [row for number, line in enumerate(lines, first_line) for row in log.rows_of(number, line)]
        first_line += len(lines)
        count_read(source, "line", len(lines))
        count_read(source, "row", len(rows))
        texts = {
            name: [None if row.get(name) is None else str(row[name]) for row in rows] for name in (*_FIELDS, "fault")
        }
        table = pl.DataFrame(texts, schema=dict.fromkeys(texts, pl.String))
        has_time = has_time or table["time"].is_not_null().any()
        if table["lon"].is_not_null().any() and not has_time:
            raise InputError(
                f"{source}: its messages have no time of reception, and AIS carries no date. "
                "Log them with a stamp such as 2024-03-20T14:05:00Z before each line."
            )
        line_numbers = pl.Series([row["line"] for row in rows], dtype=pl.UInt32)
        yield Batch(table.with_columns(line=line_numbers), {name: name for name in _FIELDS}, _FIELDS, block.done)
    log.end()
