"""The units of AIS positions and ships' dimensions: as told, as headed, and checked for sense."""

import re

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import counted, remark
from simcore.readers.columns import Batch, degrees, number
from simcore.readers.options import InputFile, PositionUnit
from simcore.readers.ship_types import vessel_type_of
from simcore.readers.text import Source
from simcore.traffic.vessels import TYPE_INDEX, TYPES
from simcore.units import METRES_PER_FOOT

METRES_IN = {"m": 1.0, "dm": 0.1, "cm": 0.01, "ft": METRES_PER_FOOT}
UNIT_WORDS = {"m": "metres", "dm": "decimetres", "cm": "centimetres", "ft": "feet"}
LONGEST_M, WIDEST_M, DEEPEST_M = 460, 80, 25.4
_UNIT_IN_HEADER = {
    "ft": r"(?<!dra)(ft|feet)\W*$",
    "dm": r"(dm|decimet(re|er)s?|1/10 ?m)\W*$",
    "cm": r"(cm|centimet(re|er)s?)\W*$",
    "m": r"(?<![a-z])(m|met(re|er)s?)\W*$",
}
_SIZE_WITH_UNIT = r"^(?<size>[\d.,]+) ?(?<unit>[dc]?m|met(?:re|er)s?|ft|feet|')\.?$"
POSITION_UNITS: dict[PositionUnit, str] = {
    "ais": "1/600,000 degree, as AIS sends it",
    "1e-6": "millionths of a degree",
    "1e-7": "ten-millionths of a degree",
    "ddmm": "degrees and minutes run together",
}
# AIS's largest values mean "this or more", and transponders that were never set up send them.
_FULL_SCALE = {"length": (511, 1022), "draught": (25.5, 255)}
_SMALL_CRAFT = ("yacht", "fishing_vessel", "light_tug", "pilot_boat")


def unit_in(header: str) -> str | None:
    return next((unit for unit, sign in _UNIT_IN_HEADER.items() if re.search(sign, header.lower())), None)


def unit_stated(name: str, batch: Batch, file: InputFile) -> str:
    """The unit of one of a ship's dimensions, by the user's word or the header's."""
    headed = unit_in(batch.headers.get(name, ""))
    if name == "draught":
        return file.draught_unit or headed or file.length_unit or "m"
    return file.length_unit or headed or "m"


def size_in(text: pl.Expr, unit: str) -> pl.Expr:
    """A dimension as a number of `unit`. One that names its own unit, as `820 ft` does, is converted."""
    parts = text.str.to_lowercase().str.extract_groups(_SIZE_WITH_UNIT).struct
    own = parts.field("unit").str.replace(r"^(f.*|')$", "ft").str.replace(r"^met.*", "m")
    factor = own.replace_strict({key: m / METRES_IN[unit] for key, m in METRES_IN.items()}, default=None)
    return pl.coalesce(number(text), number(parts.field("size")) * factor)


def shallowest_m(length_m: pl.Expr) -> pl.Expr:
    """With `deepest_m`, generous limits to the draught, which nearly every real hull keeps, light or laden."""
    return pl.when(length_m >= 100).then(0.02 * length_m).otherwise(0.5)


def deepest_m(length_m: pl.Expr) -> pl.Expr:
    return pl.min_horizontal(5.5 + 0.06 * length_m, DEEPEST_M)


def _in_degrees(value: pl.Expr, unit: PositionUnit) -> pl.Expr:
    if unit == "ddmm":
        minutes = value.abs() % 100
        return pl.when(minutes < 60).then(value.sign() * (value.abs() // 100 + minutes / 60))
    return value / {"ais": 600_000, "1e-6": 1e6, "1e-7": 1e7}[unit]


def is_on_earth(lon: pl.Expr, lat: pl.Expr) -> pl.Expr:
    return (lat.abs() <= 90) & (lon.abs() <= 180)


def with_degrees(rows: pl.DataFrame, batch: Batch, source: Source, unit: PositionUnit | None) -> pl.DataFrame:
    """With `lon` and `lat` as numbers. A table whose positions are mostly off the earth is refused, with the cause."""
    lon, lat = pl.col("lon"), pl.col("lat")
    rows = rows.with_columns(lon=degrees(rows["lon"]), lat=degrees(rows["lat"]))
    # Among several files, one may be in degrees already.
    if unit and not rows.select((lon.abs() <= 360).all() & (lat.abs() <= 91).all()).item():
        rows = rows.with_columns(lon=_in_degrees(lon, unit), lat=_in_degrees(lat, unit))
    # Longitudes may run from 0 to 360; 181 and 91 are how AIS says that it has no position.
    is_beyond = lon.is_between(180, 360, "right") & (lon != 181) & (lat.abs() <= 90)
    if rows.select((is_beyond.mean() > 0.01) & (lon >= 0).all()).item():
        rows = rows.with_columns(lon=pl.when(is_beyond).then(lon - 360).otherwise(lon))
    given = rows.select("line", "lon", "lat").filter(lon != 181, lat != 91, (lon != 0) | (lat != 0))
    astray = given.filter(~is_on_earth(lon, lat))
    if astray.n_unique(["lon", "lat"]) > 1 and len(astray) > 0.9 * len(given):
        line, x, y = astray.row(0)
        cure = _position_cure(astray, batch) if unit is None else "Choose another unit with --position-unit."
        raise InputError(f"{source}, line {line}: latitude {y:.12g}, longitude {x:.12g} is not on the earth. {cure}")
    return rows


def _position_cure(astray: pl.DataFrame, batch: Batch) -> str:
    lon, lat = pl.col("lon"), pl.col("lat")
    if astray.select(is_on_earth(lat, lon).mean()).item() > 0.9:
        swap = f'--column "lat={batch.headers["lon"]}" --column "lon={batch.headers["lat"]}"'
        return f"The two seem to be swapped. If so, swap them back with {swap}."
    choices = []
    for unit, meaning in POSITION_UNITS.items():
        read = astray.select(lon=_in_degrees(lon, unit), lat=_in_degrees(lat, unit))
        read = read.filter(is_on_earth(lon, lat))
        # Too fine a unit puts everything in the sea off Africa, at 0, 0.
        if len(read) > 0.9 * len(astray) and max(map(abs, read.row(0))) > 1:
            choices.append(f"{unit} ({meaning}) puts it at {read['lat'][0]:.3f}, {read['lon'][0]:.3f}")
    projected = "If they are a map's metres, save the points as a GeoPackage, which names its projection."
    cure = f"Give their unit with --position-unit: {'; '.join(choices)}." if choices else "Convert them to degrees."
    return f"{cure} {projected}"


def in_metres(described: pl.DataFrame, batch: Batch, source: Source, file: InputFile) -> tuple[pl.DataFrame, float]:
    """A file's descriptions of its ships with `length` and `beam` in metres, and the metres in a unit of draught."""
    units = {name: unit_stated(name, batch, file) for name in ("length", "beam")}
    described = described.with_columns(pl.col(name) * METRES_IN[unit] for name, unit in units.items())
    # A static message may give the length on one row and the draught on another.
    ships = described.group_by("id").agg(
        pl.col("type").drop_nulls().first(),
        *(
            pl.col(name).filter(~pl.col(name).is_in(list(map(float, full)))).median()
            for name, full in _FULL_SCALE.items()
        ),
        is_whole=(pl.col("draught") % 1 == 0).all(),
    )
    if file.length_unit is None and units["length"] == "m":
        _require_metres(ships.drop_nulls("length"), batch.headers.get("length", "length"), source)
    unit = file.draught_unit or _draught_unit(ships.drop_nulls("draught"), batch, source, file)
    described = described.with_columns(pl.col("draught") * METRES_IN[unit])
    for name, most in (("length", LONGEST_M), ("beam", WIDEST_M), ("draught", DEEPEST_M)):
        is_beyond = pl.col(name) > most
        # Draughts are reported later, ship by ship.
        if name != "draught" and described.select(is_beyond.any()).item():
            remark(source, f"some vessels give a {name} of over {most:g} m, which no ship has. It was not used.")
        described = described.with_columns(pl.when(~is_beyond).then(pl.col(name)).cast(pl.Float32))
    return described, METRES_IN[unit]


def _require_metres(ships: pl.DataFrame, header: str, source: Source) -> None:
    """Lengths in feet show in ships longer than any afloat, or in small craft that are all thrice their usual size."""
    ships = ships.with_columns(type=pl.Series(map(vessel_type_of, ships["type"]), dtype=pl.String))
    # A tug may give the length of its tow.
    hulls = ships.filter(~pl.col("type").str.contains("tug|atb"))
    too_long = hulls.filter(pl.col("length") > LONGEST_M)
    small = ships.filter(pl.col("type").is_in(_SMALL_CRAFT)).group_by("type").agg(pl.col("length").median(), pl.len())
    oversize = [length / TYPES[TYPE_INDEX[key]].usual_length_m for key, length, count in small.rows() if count >= 3]
    if len(too_long) > 0.1 * len(hulls):
        cause = f"{counted(len(too_long), 'vessel')} would be over {LONGEST_M} m long"
    elif len(oversize) > 1 and min(oversize) > 2.3:
        cause = f"its small craft would be {min(oversize):.1f} times their usual length"
    else:
        return
    if ships.select(pl.col("length").quantile(0.9)).item() * METRES_IN["ft"] > LONGEST_M:
        cure = "Give the unit in the headers of length and beam, as in 'Length (dm)' or 'Length (cm)'."
    else:
        cure = "Say which unit it is in with --length-unit ft or --length-unit m."
    raise InputError(f"{source}: if '{header}' is in metres, {cause}. {cure}")


def _draught_unit(ships: pl.DataFrame, batch: Batch, source: Source, file: InputFile) -> str:
    """The unit in which the ships' draughts suit their lengths. Only AIS's own, the decimetre, is taken unasked."""
    header, stated = batch.headers.get("draught", ""), unit_stated("draught", batch, file)
    if not len(ships):
        return stated
    least_m, most_m = shallowest_m(pl.col("length")), deepest_m(pl.col("length"))
    sensible = ships.select(
        (pl.col("draught") * metres).is_between(least_m, most_m).mean().alias(unit)
        for unit, metres in METRES_IN.items()
        if unit in (stated, "m", "ft") or ships["is_whole"].all()
    ).row(0, named=True)
    best = max(sensible.values())
    if best < 0.7 or sensible[stated] >= best - 0.25:
        return stated
    fitting = [unit for unit, share in sensible.items() if share >= best - 0.1]
    cause = f"in {UNIT_WORDS[stated]}, the draughts under '{header}' do not suit the ships"
    if fitting == ["dm"]:
        remark(source, f"{cause}, so they were read as decimetres. If that is wrong, say so with --draught-unit.")
        return "dm"
    example = ships.select(pl.col("draught").max()).item()
    choices = " or ".join(f"--draught-unit {unit}" for unit in (*fitting, stated))
    raise InputError(f"{source}: {cause} (one is {example:g}). Say which unit they are in with {choices}.")
