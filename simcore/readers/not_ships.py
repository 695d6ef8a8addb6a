"""Telling ships from the other things that send AIS: aids, base stations, aircraft, beacons and fishing gear."""

import polars as pl

from simcore.traffic.vessels import GROUPS

_AID, _STATION, _AIRCRAFT = "aids to navigation", "base stations", "aircraft"
_BEACON, _GEAR = "distress beacons", "net buoys and other floats"
KIND_OF_MESSAGE = {4: _STATION, 11: _STATION, 9: _AIRCRAFT, 21: _AID}
# ITU-R M.585. A base station's id begins with 00, which a spreadsheet drops.
_SHIP_MMSI = r"^[2-7]\d{8}$"
_MMSI_FORMS = {
    _AID: r"^99\d{7}$",
    _STATION: r"^0{0,2}[2-7]\d{6}$",
    _AIRCRAFT: r"^111\d{6}$",
    _BEACON: r"^97[024]\d{6}$",
    _GEAR: r"^979\d{6}$",
}
# In a column of ship types, of classes or of messages. The codes are MarineCadastre's.
_TYPE_WORDS = {
    _STATION: r"base.?station|^base$|(shore|coast).?station",
    _AIRCRAFT: r"aircraft|airborne|helicopter|^1021([.,]0*)?$",
    _BEACON: r"\bsart\b|epirb|\bmob\b|overboard|(rescue|emergency|distress).*(transponder|transmitter|beacon)|pirb\b",
    _GEAR: r"\bgear\b|\bamrd\b|(net|fishing).?(buoy|marker)|non.?vessel|^100[89]([.,]0*)?$",
    _AID: r"\ba.?to.?n\b|aids?.?to.?nav|nav(igation(al)?)?.?aid|beacon|buoy|\bracon\b|light.?(house|vessel|ship)"
    r"|\blight,|(cardinal|special|port hand|starboard hand) mark|isolated danger|safe water|reference point",
}
_SHIP_WORDS = r"tender|lay(er|ing)|carrier|maintenance|(buoy|aton|aid).?(vessel|ship|boat)|class [ab]\b"
# Net buoys put the state of their battery in their names.
_GEAR_NAME = r"(?i)\b(net|fish(ing)?|long ?line) ?_?(buoy|bouy|mark(er)?)|^net ?[-_]?\d+"
_BATTERY = r"(?i)\d ?%$|\b\d{1,2}(\.\d ?v|v\d)$"
_DOUBTFUL_NAMES = {
    _AID: r"(?i)\b(buoy|bouy|aton|racon)(\b|\d)",
    _AIRCRAFT: r"(?i)\b(helicopter|aircraft)\b",
    _BEACON: r"(?i)^(ais.?)?(sart|epirb|mob)\b",
}
_SMALL_M = 20


def _first_match(text: pl.Expr, patterns: dict[str, str]) -> pl.Expr:
    return pl.coalesce(pl.when(text.str.contains(pattern)).then(pl.lit(kind)) for kind, pattern in patterns.items())


def kind_in_words(words: pl.Expr) -> pl.Expr:
    """What each sender says that it is, if no ship; otherwise null."""
    lower = words.str.to_lowercase().str.replace_all("_", " ")
    return pl.when(~lower.str.contains(_SHIP_WORDS)).then(_first_match(lower, _TYPE_WORDS))


def not_ships_among(ships: pl.DataFrame, is_headed_mmsi: bool) -> pl.DataFrame:
    """The `id` and `kind` of those that are no ships, by their ids and names. `ships` also has type and length."""
    ident, name, kind, length = pl.col("id"), pl.col("name"), pl.col("type"), pl.col("length")
    by_form, has_ship_id = _first_match(ident, _MMSI_FORMS), ident.str.contains(_SHIP_MMSI)
    # Other ids may look like these by chance, so there must be ships' MMSIs among them.
    could_be_mmsi = ident.str.contains(r"^\d{9}$") | (by_form.is_not_null() & (has_ship_id.mean() > 0.1))
    are_mmsis = (has_ship_id.any() & (could_be_mmsi.mean() >= 0.5)) | (
        is_headed_mmsi & (has_ship_id.any() | by_form.is_not_null().all())
    )
    has_odd_id = are_mmsis & ~has_ship_id
    is_small = length.fill_null(0) <= _SMALL_M
    is_undescribed = is_small & (kind.is_null() | has_odd_id)
    # Real ships sail under mistyped ids.
    is_merchant = kind.is_in([*GROUPS["tanker"], *GROUPS["cargo"], *GROUPS["passenger"]]).fill_null(False) & ~is_small
    is_merchant &= ~ident.str.starts_with("00")
    may_be_gear = is_undescribed | has_odd_id | (is_small & (kind == "fishing_vessel"))
    verdict = pl.coalesce(
        pl.when(are_mmsis).then(by_form),
        pl.when(name.str.contains(_GEAR_NAME) & (is_small | may_be_gear)).then(pl.lit(_GEAR)),
        pl.when(name.str.contains(_BATTERY) & may_be_gear).then(pl.lit(_GEAR)),
        pl.when(is_undescribed & ~name.str.to_lowercase().str.contains(_SHIP_WORDS)).then(
            _first_match(name, _DOUBTFUL_NAMES)
        ),
    )
    return ships.select("id", kind=pl.when(~is_merchant).then(verdict)).drop_nulls()
