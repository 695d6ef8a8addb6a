"""A table of accidents, each with its kind and position, and if known its date and its ships."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import leave_out
from simcore.readers.columns import LATITUDE, LONGITUDE, Column, degrees, is_missing, mapped
from simcore.readers.options import InputFile
from simcore.readers.ship_types import vessel_type_of
from simcore.readers.table import drop_rows, whole_batch
from simcore.readers.text import Source, sources_in
from simcore.readers.times import clock_times

COLUMNS = (
    Column(
        "kind",
        (
            *("acctype", "accidenttype", "typeofaccident", "kind", "kindofaccident", "accident", "casualtytype"),
            *("typeofcasualty", "natureofcasualty", "casualtyevent", "eventtype", "incidenttype", "typeofincident"),
            *("occurrencetype", "event", "incident", "category", "type"),
        ),
        True,
    ),
    LATITUDE,
    LONGITUDE,
    Column(
        "time",
        (
            "date",
            "accidentdate",
            "dateofaccident",
            "eventdate",
            "occurrencedate",
            "datetime",
            "occurred",
            "time",
            "timestamp",
            "year",
        ),
    ),
    Column("struck", ("collitype", "collisiontype", "collisionwith")),
    Column(
        "vessel",
        (
            "sh1categ",
            "vesseltype",
            "shiptype",
            "typeofship",
            "typeofvessel",
            "shipcategory",
            "vessel",
            "ship",
            "sh1type",
        ),
    ),
    Column("other", ("sh2categ", "othervessel", "othership", "sh2type")),
)
# The first match wins.
_KINDS = {
    "": r"near.?miss|averted|avoided",
    "grounding": r"ground|strand|beach",
    "allision": r"all?ision|contact|strik|(collision|colision).*(object|pier|quay|berth|dock|bridge|buoy)",
    "collision": r"coll?ision|collid",
}
_FIXED = r"(?i)object|pier|quay|berth|dock|bridge|buoy|structure"
_UNSTATED = r"(?i)^(n\.?i\.?|unknown|not known|no information|\?)$"


@dataclass(frozen=True)
class RecordedAccident:
    kind: str
    """A grounding, a collision or an allision."""
    lon: float
    lat: float
    day: date | None = None
    vessels: tuple[str, ...] = ()
    """The types of those of its ships whose type is known."""

    @property
    def is_placed(self) -> bool:
        """Whether its position is finer than a tenth of a degree."""
        return any(abs(10 * angle - round(10 * angle)) > 1e-4 for angle in (self.lon, self.lat))


def kind_of(text: str | None, struck: str | None = None) -> str:
    """Give "grounding", "collision" or "allision" for a table's words, or "" for any other event."""
    kind = next((kind for kind, words in _KINDS.items() if re.search(words, (text or "").lower())), "")
    hits_only_a_thing = re.search(_FIXED, struck or "") and not re.search(r"(?i)vessel|ship", struck or "")
    return "allision" if kind == "collision" and hits_only_a_thing else kind


def _days(source: Source, rows: pl.DataFrame, file: InputFile) -> dict[int, date]:
    """By the index of each row that has a date. A year alone stands for its middle."""
    time = pl.col("time").str.replace(r"^(\d{4})([.,]0+)?$", "${1}-07-01")
    time = pl.when(time.str.contains(r":|\d{10}")).then(time).otherwise(time + " 12:00")
    dated = rows.with_row_index().with_columns(time=time, as_written="time").drop_nulls("time")
    if not len(dated):
        return {}
    milliseconds = clock_times(source, dated, file.dates, None)["ms"]
    return {
        index: date(1970, 1, 1) + timedelta(milliseconds=ms)
        for index, ms in zip(dated["index"], milliseconds, strict=True)
    }


def _read(source: Source, file: InputFile) -> list[RecordedAccident]:
    rows = whole_batch(source, mapped(COLUMNS, file.columns, "accidents.")).rows
    rows = drop_rows(source, rows, "more fields than the header", pl.col("fault").is_not_null())
    rows = rows.with_columns(
        pl.when(~is_missing(pl.col(c.name)) & ~pl.col(c.name).str.contains(_UNSTATED)).then(c.name).alias(c.name)
        for c in COLUMNS
    )
    rows = rows.with_columns(lon=degrees(rows["lon"]), lat=degrees(rows["lat"]))
    days, accidents = _days(source, rows, file), []
    for index, row in enumerate(rows.iter_rows(named=True)):
        if not (kind := kind_of(row["kind"], row["struck"])):
            reason = f"'{(row['kind'] or '')[:40]}' is no grounding, collision or allision"
            leave_out(source, "row", reason, place=f"line {row['line']}", routine=True)
            continue
        lon, lat = row["lon"], row["lat"]
        if lon is not None and lat is not None and (abs(lon) > 180 or abs(lat) > 90):
            raise InputError(f"{source}, line {row['line']}: {lat:g}, {lon:g} is not on the earth. Give degrees.")
        if lon is None or lat is None or lon == lat == 0:
            leave_out(source, "row", "no position", place=f"line {row['line']}")
            continue
        types = (vessel_type_of(row[name]) for name in ("vessel", "other"))
        known = tuple(key for key in types if key != "unknown")
        accidents.append(RecordedAccident(kind, lon, lat, days.get(index), known))
    return accidents


def read_accidents(file: InputFile) -> list[RecordedAccident]:
    accidents = [accident for source in sources_in(file.path) for accident in _read(source, file)]
    if not accidents:
        raise InputError(
            f"{file.path}: it has no grounding, collision or allision with a position. "
            "If another column gives the kind, name it with --column accidents.kind=HEADER."
        )
    return accidents


def write_accidents(accidents: Sequence[RecordedAccident], path: Path) -> None:
    """In a form that `read_accidents` reads."""
    rows = [(each.day, each.kind, each.lat, each.lon, *(*each.vessels, None, None)[:2]) for each in accidents]
    names = ["date", "kind", "lat", "lon", "vessel", "other vessel"]
    pl.DataFrame(rows, names, orient="row", infer_schema_length=None).write_csv(path)
