"""AIS ship types, as codes or words, in Searoom's vessel types."""

import re
from functools import lru_cache

from simcore.traffic.vessels import TYPES

# ITU-R M.1371 Table 53; 57 is the US Coast Guard's code for an ATB or a pushboat; 1001 and up are MarineCadastre's;
# 8010 and up are those of Europe's Inland AIS.
_CODES: dict[str, tuple[int, ...]] = {
    "fishing_vessel": (30, 1001, 1002),
    "tug_tow": (21, 22, 31, 32, 1025),
    "oil_barge": (1023,),
    "light_tug": (52,),
    "atb": (57,),
    "navy": (35,),
    "yacht": (36, 37, 1019),
    "fast_ferry": tuple(range(40, 50)),
    "pilot_boat": (50,),
    "coast_guard": (51, 55, 1018),
    "service": (33, 34, 53, 54, 58, 1005, 1007, 1011, 1022),
    "passenger_ship": (*range(60, 70), 1012, 1013, 1014, 1015),
    "general_cargo": (*range(70, 80), 1003, 1004, 1016, 8010),
    "oil_tanker": (*range(80, 90), 1017, 1024, 8020, 8021, 8022),
    "container_ship": (8030,),
    "gas_carrier": (8040,),
    "offshore_supply": (1010,),
    "research": (1020,),
}
_TYPE_OF_CODE = {code: key for key, codes in _CODES.items() for code in codes}
_TYPE_OF_NAME = {name: kind.key for kind in TYPES for name in (kind.key, kind.label.lower())}
_UNSTATED_CODES = (0, *range(90, 100), 1006, 8000)
_UNSTATED_WORDS = (
    r"(un(known|defined|specified|available|classified)|not? ?(available|known|specified|given)|other|misc|default)"
    r"|(n/?a|nan|null|none|\W*)$"
)
# The first match wins.
_WORDS = (
    (r"\batb\b|articulated", "atb"),
    (r"\bitb\b|integrated tug", "itb"),
    (r"(oil|tank|fuel|bunker|petroleum) ?barge", "oil_barge"),
    (r"chemical|\bchem\b", "chemical_carrier"),
    (r"\b(lng|lpg|gas)(\b|tanker|carrier)", "gas_carrier"),
    (r"tank ?(er|ship|vessel|schiff|skib|skip)|^tank$|crude|\b[uv]lcc\b|aframax|suezmax|\bobo\b", "oil_tanker"),
    (r"\b(oil|products?|bitumen|asphalt) carrier|bunkering|p[eé]trol(ier|ero|eiro)", "oil_tanker"),
    (r"\bpush", "tug_pushing"),
    (r"\btow(s|ing|boat|age)?\b", "tug_tow"),
    (r"\btug", "light_tug"),
    (r"\bhsc\b|high.?speed|\bfast\b", "fast_ferry"),
    (r"ferry|\bro.?pax", "ferry"),
    (r"passenger|cruise(\b|ship)", "passenger_ship"),
    (r"container", "container_ship"),
    (r"bulk|\bore carrier|cement carrier|chips? carrier", "bulk_carrier"),
    (r"vehicle|car carrier", "vehicle_carrier"),
    (r"\bro.?ro\b", "roro"),
    (r"reefer|refrigerated", "reefer"),
    (r"heavy.?(lift|load)|livestock", "special_cargo"),
    (r"military|\bnav(y|al)\b|warship", "navy"),
    (r"coast ?guard|\blaw\b|enforcement|police|rescue|\bsar\b|patrol", "coast_guard"),
    (r"research|survey", "research"),
    (r"cargo|freight", "general_cargo"),
    (r"factory", "fishing_factory"),
    (r"fish|trawl", "fishing_vessel"),
    (r"pleasure|\bsail|yacht|recreation|cabin cruiser", "yacht"),
    (r"pilot", "pilot_boat"),
    (r"supply|anchor handling", "offshore_supply"),
    (r"tender|dredg|\bdiv(e|ing)\b|pollution|service|medical|buoy.?lay|oil recovery|work ?(boat|vessel)", "service"),
)


def code_in(text: str | None) -> int | None:
    """The number in a type such as `80`, `80.0` or `80 - Tanker`."""
    found = re.fullmatch(r"(\d{1,9})(?:[.,]0*|\s*[-:(=]\s*[a-z].*)?", (text or "").strip().lower())
    return int(found[1]) if found else None


def is_unstated(text: str | None) -> bool:
    """Whether the text itself says that no type is known, as `0`, `Other` and `Unavailable` do."""
    code = code_in(text)
    if code is not None:
        return code in _UNSTATED_CODES
    return re.match(_UNSTATED_WORDS, (text or "").strip().lower().replace("_", " ")) is not None


@lru_cache(maxsize=4096)
def vessel_type_of(text: str | None) -> str:
    words = (text or "").strip().lower()
    if (code := code_in(words)) is not None:
        return _TYPE_OF_CODE.get(code, "unknown")
    if words in _TYPE_OF_NAME:
        return _TYPE_OF_NAME[words]
    # AIS's "other type" may go on to speak of its cargo.
    if re.match(r"other.?type", words):
        return "unknown"
    words = re.sub(r"[\s_]+", " ", words)
    return next((key for pattern, key in _WORDS if re.search(pattern, words)), "unknown")
