"""Each publisher's way of writing weather, turned into knots, degrees, statute miles and degrees Celsius."""

import itertools
import re
from typing import Literal

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import count_read, remark, start_again
from simcore.readers.columns import Batch, is_missing, number, plain
from simcore.readers.options import InputFile
from simcore.readers.table import drop_rows, refuse_rows
from simcore.readers.text import Source
from simcore.readers.weather_columns import COLUMNS, KNOTS_PER, MILES_PER, unit_in

Layout = Literal["NDBC", "ASOS", "ISD", "GHCNh", "LCD", "plain"]

_ISD_LITE = r"\d{4}( \d\d){3}( +-?\d+){8}\s*$"
_RAW_ISD = r"\d{4}\w{6}\d{17}.[-+]\d{5}[-+]\d{6}.{64}"
_GHCN_STATION = r"^[A-Z]{2}[0-9A-Z][-0-9A-Z]{8}$"
# NOAA's codes for a value that is suspect or wrong.
_DOUBTED = ["2", "3", "6", "7"]
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_METRIC, _US = ("m/s", "km", "c"), ("mph", "mi", "f")


def is_headerless_isd(source: Source) -> bool:
    """Whether it is ISD-Lite or raw ISD, whose values are known by their places in the line."""
    first = source.head_text().lstrip().partition("\n")[0]
    return bool(re.match(_ISD_LITE, first) or re.match(_RAW_ISD, first))


def headerless_isd(source: Source) -> Batch:
    """As the same reports are written in ISD's tables."""
    rows = pl.Series(source.text().splitlines()).to_frame("text").with_row_index("line", 1)
    start_again(source, "row")
    count_read(source, "row", len(rows))
    text = pl.col("text").str.strip_chars()
    rows = drop_rows(source, rows, "empty", text == "", routine=True)
    is_lite = re.match(_ISD_LITE, rows["text"][0].strip())
    rows = drop_rows(source, rows, "not a whole report", ~text.str.contains(f"^{_ISD_LITE if is_lite else _RAW_ISD}"))

    def word(index: int, missing: str = "9999") -> pl.Expr:
        return text.str.extract_all(r"-?\d+").list.get(index).replace("-9999", missing)

    def cut(*edges: int) -> pl.Expr:
        return pl.concat_str((text.str.slice(a, b - a) for a, b in itertools.pairwise(edges)), separator=",")

    if is_lite:
        fields = {
            "time": pl.format("{}-{}-{} {}:00", *map(word, range(4))),
            "wind": pl.format("{},1,N,{},1", word(7, "999"), word(8)),
            "dew": pl.format("{},1", word(5)),
        }
    else:
        fields = {
            "station": cut(4, 15),
            "time": cut(15, 27),
            "lat": (number(cut(28, 34)).replace(99_999, None) / 1000).cast(pl.String),
            "lon": (number(cut(34, 41)).replace(999_999, None) / 1000).cast(pl.String),
            "wind": cut(60, 63, 64, 65, 69, 70),
            "visibility": cut(78, 84, 85),
            "dew": cut(93, 98, 99),
        }
    nothing = pl.lit(None, pl.String)
    rows = rows.select("line", fault=nothing, **{column.name: fields.get(column.name, nothing) for column in COLUMNS})
    return Batch(rows, {"time": "DATE", "wind": "WND"}, (), 1.0)


def layout_of(batch: Batch) -> Layout:
    headers = batch.headers
    wind = plain(headers["wind"])
    # Meteostat also writes wspd beside the parts of a date, but in km/h.
    if wind == "wspd" and plain(headers.get("year", "")) in ("yy", "yyyy"):
        return "NDBC"
    is_of_ghcn = "quality" in headers or batch.rows["station"].str.contains(_GHCN_STATION).any()
    if headers["wind"].lower() == "wind_speed" and is_of_ghcn:
        return "GHCNh"
    by_wind: dict[str, Layout] = {"sknt": "ASOS", "sped": "ASOS", "wnd": "ISD", "hourlywindspeed": "LCD"}
    return by_wind.get(wind, "plain")


def converted(source: Source, layout: Layout, batch: Batch, file: InputFile) -> pl.DataFrame:
    """The rows, with wind_kn, wind_from_deg, visibility_mi, dew_point_c and water_c."""
    rows = batch.rows
    if layout == "NDBC":
        known = (pl.when(number(pl.col(name)) != 99).then(name).alias(name) for name in ("wind", "visibility"))
        return _in_units(rows.with_columns(known), "m/s", "nmi", "c")
    if layout == "GHCNh":
        is_doubted = pl.col("quality").is_in(_DOUBTED).fill_null(False)
        return _in_units(rows.with_columns(wind=pl.when(~is_doubted).then("wind")), *_METRIC)
    if layout == "ISD":
        return _isd(rows)
    return _lcd(source, batch, file) if layout == "LCD" else _plain(source, batch, file)


def _in_units(rows: pl.DataFrame, wind: str, visibility: str, dew: str, water: str = "c") -> pl.DataFrame:
    def celsius(name: str, unit: str) -> pl.Expr:
        value = number(pl.col(name))
        return {"c": value, "f": (value - 32) / 1.8, "k": value - 273.15}[unit]

    return rows.with_columns(
        wind_kn=number(pl.col("wind")) * KNOTS_PER[wind],
        wind_from_deg=number(pl.col("direction")),
        visibility_mi=number(pl.col("visibility")) * MILES_PER[visibility],
        dew_point_c=celsius("dew", dew),
        water_c=celsius("water", water),
    )


def _isd(rows: pl.DataFrame) -> pl.DataFrame:
    def part(name: str, index: int, missing: int) -> pl.Expr:
        """Each value is followed by the code of its quality."""
        fields = pl.col(name).str.split(",")
        value = number(fields.list.get(index, null_on_oob=True))
        return pl.when((value != missing) & ~fields.list.get(index + 1, null_on_oob=True).is_in(_DOUBTED)).then(value)

    is_calm = pl.col("wind").str.contains(",C,")
    return rows.with_columns(
        wind_kn=pl.when(is_calm).then(0).otherwise(part("wind", 3, 9999) / 10 * KNOTS_PER["m/s"]),
        wind_from_deg=part("wind", 0, 999),
        visibility_mi=part("visibility", 0, 999999) * MILES_PER["m"],
        dew_point_c=part("dew", 0, 9999) / 10,
        water_c=part("water", 0, 999) / 10,
    )


def _lcd(source: Source, batch: Batch, file: InputFile) -> pl.DataFrame:
    # A trailing V is "variable"; a trailing s, "suspect", leaves the value unread.
    rows = batch.rows.with_columns(visibility=pl.col("visibility").str.strip_chars_end("V"))
    units = _lcd_units(rows, batch.headers.get("dew", ""))
    if units is None and file.wind_unit not in ("mph", "m/s"):
        raise InputError(
            f"{source}: LCD files come in US units or metric ones, and this one does not show which. "
            "Give --wind-unit mph for mph, miles and °F, or --wind-unit m/s for m/s, km and °C."
        )
    units = units or (_US if file.wind_unit == "mph" else _METRIC)
    remark(source, f"it was read in {'mph, miles and °F' if units == _US else 'm/s, km and °C'}.")
    dew_unit = "c" if plain(batch.headers.get("dew", "")).endswith("tempc") else units[2]
    return _in_units(rows, units[0], units[1], dew_unit)


def _lcd_units(rows: pl.DataFrame, dew_header: str) -> tuple[str, str, str] | None:
    """None if its signs disagree, or there are none. Version 2 has GHCN's stations, and is metric as a rule."""
    if plain(dew_header).endswith(("tempf", "tempc")):
        return _US
    winds, visibility, dew = (
        rows.select(number(pl.col(n))).to_series().drop_nulls() for n in ("wind", "visibility", "dew")
    )
    signs = set()
    if rows["station"].str.contains(_GHCN_STATION).any():
        signs.add(_METRIC)
    if rows["station"].str.contains(r"^(WBAN:)?\d+$").any():
        signs.add(_US)
    # Ten miles, the most that airports report, is 16.09 km; and miles an hour are whole numbers.
    if visibility.is_between(16.08, 16.1).any() or (winds.filter(winds % 1 != 0).n_unique() >= 5):
        signs.add(_METRIC)
    if (dew > 36).any() or (winds.n_unique() >= 8 and (winds % 1 == 0).all()):
        signs.add(_US)
    return signs.pop() if len(signs) == 1 else None


def _plain(source: Source, batch: Batch, file: InputFile) -> pl.DataFrame:
    rows, headers = batch.rows, batch.headers

    def unit(name: str, allowed: tuple[str, ...], cure: str) -> str:
        found = unit_in(headers[name]) if name in headers else allowed[0]
        if found not in allowed:
            raise InputError(f"{source}: the column '{headers[name]}' does not say its unit. {cure}")
        return found

    if re.search(r"(?i)\b(bft|beaufort|force)\b", headers["wind"]):
        raise InputError(f"{source}: '{headers['wind']}' is a force, not a speed. Give a column of knots instead.")
    headed = unit_in(headers["wind"])
    told = None if plain(headers["wind"]) in ("sknt", "sped") else file.wind_unit
    if told and headed in KNOTS_PER and headed != told:
        remark(
            source, f"'{headers['wind']}' was read in {told}, as --wind-unit says, though its header says otherwise."
        )
    wind_unit = told or unit(
        "wind", tuple(KNOTS_PER), "Give it with --wind-unit, or in the header, as in 'wind speed (kn)'."
    )
    visibility_unit = unit("visibility", tuple(MILES_PER), "Add (mi), (nmi), (km) or (m) to the header.")
    # Nobody measures visibility to the millimetre, unless the whole column is so written.
    if visibility_unit == "m" and not rows["visibility"].str.contains(r"^\d{3,}[.,]\d{3}$").any():
        rows = rows.with_columns(pl.col("visibility").str.replace(r"^(\d\d?)[,.'\s](\d{3})$", "${1}${2}"))
    points = {point: str(22.5 * index) for index, point in enumerate(_COMPASS.split())}
    points |= {point.lower(): bearing for point, bearing in points.items()}
    rows = rows.with_columns(pl.col("wind").str.replace("(?i)^calm.*", "0"), pl.col("direction").replace(points))
    for name in ("wind", "direction", "visibility", "dew", "water"):
        text = pl.col(name)
        is_unread = ~is_missing(text) & number(text).is_null() & ~text.str.contains("(?i)^(vrb|var|calm)")
        refuse_rows(source, rows, name, is_unread, f"{headers.get(name)} is '{{}}', which is not a number. Correct it.")
    # 99 and 999 stand for missing values, in any unit.
    rows = rows.with_columns(wind=pl.when(~number(pl.col("wind")).is_in([99.0, 99.9, 999.0])).then("wind"))
    rows = rows.with_columns(direction=_degrees_from(source, rows, headers.get("direction", "")).cast(pl.String))
    temperatures = (unit(name, ("c", "f", "k"), "Add (C) or (F) to the header.") for name in ("dew", "water"))
    return _in_units(rows, wind_unit, visibility_unit, *temperatures)


def _degrees_from(source: Source, rows: pl.DataFrame, header: str) -> pl.Expr:
    """The direction that the wind comes from, whichever way the header counts it."""
    direction, words = number(pl.col("direction")), set(re.findall("[a-z]+", header.lower()))
    if re.search("10s|10's|tens", header.lower()):
        direction = 10 * direction
    elif words & {"rad", "radians"}:
        direction = direction.degrees()
    elif not re.search("deg|°|drct", header.lower()):
        seen = rows.select(direction.filter(direction.is_between(0, 360))).to_series()
        if seen.n_unique() >= 8 and (seen <= 36).all():
            raise InputError(
                f"{source}: '{header}' never passes 36, so it may be in tens of degrees. "
                "Add (10s deg), (rad) or (deg) to the header."
            )
    # "Relative to north" and "0 to 360" say nothing of which way it blows.
    if re.search(r"(?i)towards?|(?<![a-z])to(?![a-z])(?!\W*(true|north|\d))", header):
        return pl.when(direction.is_between(0, 360)).then((direction + 180) % 360)
    return direction
