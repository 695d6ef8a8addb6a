"""AIS ship types, as codes or words, in Searoom's vessel types."""

import re

from simcore.traffic.vessels import TYPE_INDEX

# ITU-R M.1371 Table 53; 57 is the US Coast Guard's code for an ATB; 1001 and up are MarineCadastre's.
_CODES: dict[str, tuple[int, ...]] = {
    "fishing_vessel": (30, 1001, 1002),
    "tug_tow": (21, 22, 31, 32, 1023, 1025),
    "light_tug": (52,),
    "atb": (57,),
    "navy": (35, 1021),
    "yacht": (36, 37, 1019),
    "fast_ferry": tuple(range(40, 50)),
    "pilot_boat": (50,),
    "coast_guard": (51, 55, 1018),
    "service": (33, 34, 53, 54, 58, 1005, 1011, 1022),
    "passenger_ship": (*range(60, 70), 1012, 1013, 1014, 1015),
    "general_cargo": (*range(70, 80), 1003, 1004, 1016),
    "oil_tanker": (*range(80, 90), 1017, 1024),
    "offshore_supply": (1010,),
    "research": (1020,),
}
_TYPE_OF_CODE = {code: key for key, codes in _CODES.items() for code in codes}
# The first match wins.
_WORDS = (
    (r"\batb\b|articulated", "atb"),
    (r"\bitb\b|integrated tug", "itb"),
    (r"(oil|tank) ?barge", "oil_barge"),
    (r"chemical", "chemical_carrier"),
    (r"\blng\b|\blpg\b|gas", "gas_carrier"),
    (r"tanker", "oil_tanker"),
    (r"push", "tug_pushing"),
    (r"tow", "tug_tow"),
    (r"tug", "light_tug"),
    (r"\bhsc\b|high.?speed|fast", "fast_ferry"),
    (r"ferry", "ferry"),
    (r"passenger|cruise", "passenger_ship"),
    (r"container", "container_ship"),
    (r"bulk", "bulk_carrier"),
    (r"vehicle|car carrier", "vehicle_carrier"),
    (r"ro.?ro", "roro"),
    (r"reefer|refrigerated", "reefer"),
    (r"cargo|freight", "general_cargo"),
    (r"factory", "fishing_factory"),
    (r"fish|trawl", "fishing_vessel"),
    (r"pleasure|sail|yacht|recreation", "yacht"),
    (r"pilot", "pilot_boat"),
    (r"military|nav[ya]", "navy"),
    (r"coast ?guard|law|rescue|\bsar\b|patrol", "coast_guard"),
    (r"research", "research"),
    (r"supply", "offshore_supply"),
    (r"tender|dredg|diving|pollution|service|medical", "service"),
)


def vessel_type_of(text: str | None) -> str:
    words = (text or "").strip().lower()
    if code := re.fullmatch(r"(\d+)([.,]0*)?", words):
        return _TYPE_OF_CODE.get(int(code[1]), "unknown")
    if words in TYPE_INDEX:
        return words
    return next((key for pattern, key in _WORDS if re.search(pattern, words)), "unknown")
