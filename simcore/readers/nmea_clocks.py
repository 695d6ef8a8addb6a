"""When a line of an NMEA log was received. AIS carries no date, so each logger stamps its lines in its own way."""

import re
from datetime import UTC, datetime, timedelta

_TAG_BLOCK = re.compile(r"\\[^\\]*\\")
_TAG_TIME = re.compile(r"[\\,]c:(\d{9,19}(?:\.\d+)?)")
_DATE = r"\d{1,4}[-/.](?:\d\d?|[a-z]{3})[-/.]\d{1,4}"
_CLOCK = r"\d\d?[:.]\d\d(?:[:.]\d\d(?:\.\d+|,\d{3}(?!\d))?)?"
_HALF = r"(?: ?[ap]\.?m\b\.?)?"
_ZONE = r"(?: ?(?:z|utc|gmt|(?-i:[A-Z]{2,4}T))(?![a-z]))?(?: ?[-+]\d\d(?::?\d\d)?(?![\d.])|(?<=[ct])[-+]\d(?!\d))?"
_SPELLED = re.compile(rf"(?i)(?<![\d.])({_DATE})[t ,;:_\t]+({_CLOCK}{_HALF}{_ZONE})")
_CLOCK_FIRST = re.compile(rf"(?i)(?<![\d.])({_CLOCK}{_HALF}{_ZONE})[ ,;\t]+({_DATE})")
_COMPACT = re.compile(rf"(?i)(?<![\w.])(?:19|20)\d\d[01]\d[0-3]\d[t _]?[0-2]\d[0-5]\d[0-6]\d(?:\.\d+)?(?!\d){_ZONE}")
_EPOCH = re.compile(r"(?<![\w.])[12]\d{9}(?:\.\d+|(?:\d{3}){0,3})(?![\w.])")
_AIS_CATCHER = re.compile(r'(?:timestamp: |"rxtime": ?")(\d{14})\b')
_MOST_DELAY = timedelta(seconds=90)


def tag_time(before: str) -> str | None:
    found = _TAG_TIME.search(before)
    return found[1] if found else None


def stamp_in(text: str) -> str | None:
    """The first time in the text before or after a sentence, whole, with its zone. Later ones are of forwarding."""
    text = _TAG_BLOCK.sub(" ", text)
    if len(text) < 10:
        return None
    if found := _AIS_CATCHER.search(text):
        return f"{found[1]}Z"
    stamps = [(found.start(), found[0]) for pattern in (_COMPACT, _EPOCH) if (found := pattern.search(text))]
    if found := _SPELLED.search(text):
        stamps.append((found.start(), f"{found[1]} {found[2]}"))
    elif found := _CLOCK_FIRST.search(text):
        stamps.append((found.start(), f"{found[2]} {found[1]}"))
    if stamps:
        return min(stamps)[1]
    # A date in words is left to the reader of times.
    return text.strip(" \t,;:|[]()\"'") if re.search(r"\d:\d\d", text) and re.search(r"\b\d{4}\b", text) else None


def is_forwarding_stamp(stamp: str, gps_time: str) -> bool:
    """Whether a stamp is so far from the GPS time just before it that it cannot be the time of reception."""
    try:
        seconds = float(f"{stamp[:10]}.{stamp[10:].lstrip('.')}") if _EPOCH.fullmatch(stamp) else None
        moment = datetime.fromisoformat(stamp) if seconds is None else datetime.fromtimestamp(seconds, UTC)
    except ValueError:
        return False
    return abs(moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.fromisoformat(gps_time)) > _MOST_DELAY


def clock_in(line: str) -> str | None:
    """The time in a Gatehouse or GPS sentence, or alone on its line. It holds for the messages that follow it."""
    bare = line.strip(" \t#[]")
    if any(pattern.fullmatch(bare) for pattern in (_SPELLED, _COMPACT, _EPOCH)):
        return stamp_in(bare)
    fields = line[line.find("$") :].split("*")[0].split(",")
    try:
        if fields[0] == "$PGHP" and fields[1] == "1":
            year, month, day, hour, minute, second, milliseconds = map(int, fields[2:9])
            return datetime(year, month, day, hour, minute, second, 1000 * milliseconds, UTC).isoformat()
        if fields[0].endswith("RMC"):
            minute_begun = datetime.strptime(fields[9] + fields[1][:4] + "Z", "%d%m%y%H%M%z")
        elif fields[0].endswith("ZDA"):
            minute_begun = datetime.strptime(" ".join([*fields[2:5], fields[1][:4], "Z"]), "%d %m %Y %H%M %z")
        else:
            return None
        return (minute_begun + timedelta(seconds=float(fields[1][4:]))).isoformat()
    except (ValueError, IndexError, OverflowError):
        return None
