"""The columns of an AIS table, and what is known of the publishers' layouts."""

import polars as pl

from simcore.readers.ais_parts import PART_COLUMNS
from simcore.readers.columns import LATITUDE, LONGITUDE, Batch, Column, plain
from simcore.readers.options import InputFile
from simcore.readers.text import Source
from simcore.readers.times import TIME_SPELLINGS, zone_for

_MMSI = ("mmsi", "mmsinumber", "mmsino", "sourcemmsi", "vesselmmsi", "shipmmsi")
SHIP_ID = Column(
    "id", (*_MMSI, "id", "vesselid", "shipid", "craftid", "userid", "ssvid", "objectid", "trackid", "imo"), True
)
# Beside Digitraffic's `timestampExternal`, `timestamp` is only the second of the minute.
_TIMES = (
    *("basedatetime", "datetimeutc", "timeutc", "timestampexternal", "rxtime", "positiontimestamp", "dtposutc"),
    *(spelling for spelling in TIME_SPELLINGS if spelling != "date"),
    *("tstamp", "ts", "positiontime", "unixtime", "date", "hour"),
)
_TYPES = (
    *("vesseltype", "shiptype", "shipandcargotype", "typeandcargo", "vesseltypecode", "shiptypecode", "aisshiptype"),
    *(
        "shiptypetext",
        "vesseltypename",
        "typename",
        "typeofship",
        "typeofshipandcargo",
        "aistype",
        "vesselclass",
        "type",
    ),
)


def _in_any_unit(*spellings: str) -> tuple[str, ...]:
    units = ("", "m", "metres", "meters", "ft", "feet", "dm", "cm")
    return tuple(spelling + unit for unit in units for spelling in spellings)


def _antenna_to(side: str, letter: str) -> Column:
    """AIS gives a ship's size as four distances from its antenna, which it calls A to D."""
    named = (f"{before}{side}" for before in ("dimensionto", "to", "dimension", "dimto", "dim", "distanceto"))
    lettered = (f"{before}{letter}" for before in ("dimension", "dim", "size", "referencepoint", ""))
    return Column(f"to_{side}", (*named, *lettered))


SHIP_COLUMNS = (
    Column("name", ("vesselname", "shipname", "name")),
    Column("type", _TYPES),
    Column("cargo", ("cargo",)),
    Column("length", _in_any_unit("length", "loa", "shiplength", "vessellength", "lengthoverall", "lengthofship")),
    Column("beam", _in_any_unit("width", "beam", "breadth", "shipwidth", "vesselwidth", "shipbeam", "breadthextreme")),
    Column("dwt", ("dwt", "deadweight", "summerdwt", "sdwt", "deadweighttonnage", "summerdeadweight")),
)
DRAUGHT = Column(
    "draught",
    _in_any_unit(
        *(before + word for before in ("", "present", "current", "ship", "vessel") for word in ("draft", "draught")),
        *("maximumstaticdraught", "maximumpresentstaticdraught", "maxdraught", "maxdraft"),
    ),
)
ANTENNA_COLUMNS = tuple(map(_antenna_to, ("bow", "stern", "port", "starboard"), "abcd"))
COLUMNS = (
    SHIP_ID,
    Column("time", _TIMES, True),
    LATITUDE,
    LONGITUDE,
    Column("date", ("date", "dateutc", "localdate")),
    *SHIP_COLUMNS,
    DRAUGHT,
    Column("status", ("status", "navstatus", "navigationalstatus", "navigationstatus", "navstat")),
    Column("mobile", ("typeofmobile", "mobiletype", "targettype", "stationtype", "aisclass")),
    Column("message", ("messagetype", "msgtype", "messageid", "msgid", "messagenr", "type")),
    *ANTENNA_COLUMNS,
    *PART_COLUMNS,
)


def is_day_first_in_utc(batch: Batch) -> bool:
    """Whether the layout is that of the Danish Maritime Authority or of Australia's AMSA."""
    headers = {plain(header) for header in batch.headers.values()}
    return "timestamp" in headers and bool(headers & {"typeofmobile", "craftid"})


def zone_of(source: Source, batch: Batch, file: InputFile, clock_ms: pl.Series | None = None) -> str:
    """The zone of the times that name none. MarineCadastre and AIS-catcher, too, write UTC."""
    is_known_utc = is_day_first_in_utc(batch) or plain(batch.headers["time"]) in ("basedatetime", "rxtime")
    usual = "UTC" if is_known_utc else file.usual_timezone
    return file.timezone or zone_for(source, batch.headers["time"], file.local_timezone, clock_ms, usual=usual)
