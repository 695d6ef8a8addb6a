"""Filling in what AIS does not say about a ship."""

import numpy as np

from simcore.arrays import Array
from simcore.traffic.transits import TRANSIT
from simcore.traffic.vessels import TYPE_INDEX, TYPES, type_mask, usual_beam_m, usual_dwt

_SHORTEST_M = 3
# An ATB that reports less is giving its tug's length alone.
_SHORTEST_ATB_M = 80
_LONGEST_TUG_M = 60
_TUG_LENGTH_PER_BEAM = 6
_CRUDE_FROM_DWT = 60_000
_LENGTH_PER_BEAM = (1.8, 12)

Reported = list[float | None]


def inferred_ships(
    ids: list[str],
    names: list[str | None],
    types: list[str | None],
    lengths_m: Reported,
    beams_m: Reported,
    dwts: Reported,
) -> tuple[Array, tuple[str, ...], list[str]]:
    """A transit record for each ship, their labels, and notes on what was assumed."""
    kind = np.array([TYPE_INDEX[key or "unknown"] for key in types])
    length, beam, dwt = (np.array(values, float) for values in (lengths_m, beams_m, dwts))
    is_atb = type_mask(("atb", "itb"))[kind]
    # A tow's length says nothing of its tug's mass or fuel.
    includes_tow = type_mask(("tug_tow", "tug_pushing", "light_tug"))[kind] & (length > _LONGEST_TUG_M)
    includes_tow &= ~(length <= _TUG_LENGTH_PER_BEAM * beam)
    kind[includes_tow & (kind == TYPE_INDEX["light_tug"])] = TYPE_INDEX["tug_tow"]
    no_length = includes_tow | ~(length >= np.where(is_atb, _SHORTEST_ATB_M, _SHORTEST_M))
    length[no_length] = np.array([vessel_type.usual_length_m for vessel_type in TYPES])[kind[no_length]]
    no_beam = no_length | ~((length >= _LENGTH_PER_BEAM[0] * beam) & (length <= _LENGTH_PER_BEAM[1] * beam))
    beam = np.where(no_beam, usual_beam_m(kind, length), beam)

    ships = np.zeros(len(ids), TRANSIT)
    ships["ship"], ships["name"], ships["type"] = np.arange(len(ids)), np.arange(len(ids)) + 1, kind
    ships["length_m"], ships["beam_m"] = length, beam
    ships["dwt"] = np.where(np.isnan(dwt), usual_dwt(kind, length, beam), dwt)
    ships["persistent"] = (kind == TYPE_INDEX["oil_tanker"]) & (ships["dwt"] >= _CRUDE_FROM_DWT)
    labels = (
        "",
        *(f"{name} ({number})" if name else f"Vessel {number}" for name, number in zip(names, ids, strict=True)),
    )
    notes = []
    if no_length.any():
        notes.append(
            f"{no_length.sum():,} of {len(ids):,} vessels give no usable length, and take the usual one of their type."
        )
    if (kind == TYPE_INDEX["oil_tanker"]).any():
        notes.append(f"Tankers are taken to carry crude from {_CRUDE_FROM_DWT:,} dwt, and refined products below that.")
    return ships, labels, notes
