"""The columns of a table of weather, and the units that their headers name."""

import re

from simcore.readers.columns import Column, plain
from simcore.readers.times import TIME_SPELLINGS
from simcore.units import METRES_PER_FOOT, METRES_PER_NMI, METRES_PER_SECOND_PER_KN

_MILE_M = 1609.344
KNOTS_PER = {
    "kn": 1.0,
    "m/s": 1 / METRES_PER_SECOND_PER_KN,
    "mph": _MILE_M / METRES_PER_NMI,
    "km/h": 1000 / METRES_PER_NMI,
    "ft/s": METRES_PER_FOOT / METRES_PER_SECOND_PER_KN,
}
MILES_PER = {"mi": 1.0, "nmi": METRES_PER_NMI / _MILE_M, "km": 1000 / _MILE_M, "m": 1 / _MILE_M, "ft": 1 / 5280}
_SPELLINGS_OF_UNIT = {
    "kn": "kn kt kts knot knots",
    "m/s": "ms mps ms1 msec",
    "mph": "mph",
    "km/h": "kmh kph kmhr kmh1",
    "ft/s": "fts fps",
    "ft": "ft feet",
    "k": "k kelvin",
    "mi": "mi miles sm",
    "nmi": "nmi nm",
    "km": "km",
    "m": "m metres meters",
    "c": "c degc degreec celsius",
    "f": "f degf degreef fahrenheit",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS_OF_UNIT.items() for spelling in spellings.split()}
# The Iowa Mesonet's names for the columns of airports' reports.
_ASOS_UNITS = {"sknt": "kn", "sped": "mph", "vsby": "mi", "dwpf": "f", "dwpc": "c"}


def _with_units(*stems: str) -> tuple[str, ...]:
    return tuple(stem + unit for stem in stems for unit in ("", *_UNITS))


COLUMNS = (
    Column(
        "wind",
        (
            *("wspd", "sknt", "sped", "hourlywindspeed", "wnd"),
            *_with_units("windspeed", "windspd", "wind", "windspeed10m"),
        ),
        True,
    ),
    Column(
        "direction",
        (
            *("wdir", "drct", "hourlywinddirection", "winddirection", "winddir", "windfrom", "windfromdeg"),
            *("winddirectiondeg", "winddirdeg", "direction", "wd", "winddirection10m"),
        ),
    ),
    Column("time", ("valid", *TIME_SPELLINGS)),
    Column("date", ("date",)),
    Column("visibility", ("vsby", "hourlyvisibility", *_with_units("visibility", "vis"))),
    Column(
        "dew",
        (
            *("dewp", "dwpf", "dwpc", "hourlydewpointtemperature", "hourlydewpointtempf", "hourlydewpointtempc"),
            *_with_units("dewpoint", "dewpointtemperature", "dewpointtemp", "dew", "dewpoint2m", "dwpt"),
        ),
    ),
    Column("water", ("wtmp", *_with_units("watertemperature", "watertemp", "seatemperature", "sst"))),
    Column("station", ("station", "stationid", "stn", "stationname")),
    Column("lat", ("latitude", "lat", "latitudey")),
    Column("lon", ("longitude", "lon", "longitudex")),
    Column("year", ("yy", "yyyy", "year")),
    Column("month", ("mm", "month")),
    Column("day", ("dd", "day")),
    Column("hour", ("hh", "hour", "hr")),
    Column("minute", ("mm", "mn", "minute", "mi")),
    Column("zone", ("timezone", "tz", "tzcd")),
    Column("quality", ("windspeedqualitycode",)),
)


def unit_in(header: str) -> str | None:
    """The unit that a header ends in, as in 'Wind (m s-1)', 'wind_speed_kn' or 'WindSpeedMPH'."""
    if plain(header) in _ASOS_UNITS:
        return _ASOS_UNITS[plain(header)]
    bracketed = re.search(r"[(\[]([^)\]]*)[)\]]\s*$", header)
    last_word = re.split(r"[\s_(\[]+", header.strip(")] "))[-1]
    ending = re.sub(r"^(wind(speed|spd)?|vis(ibility)?|dew(point)?|watertemp(erature)?)", "", plain(header))
    candidates = (plain(bracketed[1]) if bracketed else "", plain(last_word), ending)
    return next((_UNITS[word] for word in candidates if word in _UNITS), None)
