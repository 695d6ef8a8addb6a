"""Filling in what AIS does not say about a ship."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from simcore.arrays import Array
from simcore.traffic.transits import HULLS, TRANSIT
from simcore.traffic.vessels import TUGS, TYPE_INDEX, TYPES, type_mask, usual_beam_m, usual_dwt

_SHORTEST_M = 3
# An ATB that reports less is giving its tug's length alone.
_SHORTEST_ATB_M = 80
_LONGEST_TUG_M = 60
_TUG_LENGTH_PER_BEAM = 6
_CRUDE_FROM_DWT = 60_000
_LENGTH_PER_BEAM = (1.8, 12)


class Particulars(NamedTuple):
    """None where it is not known."""

    name: str | None = None
    type: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    dwt: float | None = None
    hull: str | None = None
    """`single` or `double`."""
    cargo: str | None = None
    """`persistent`, `non-persistent` or `none`."""
    draught_m: float | None = None
    """When it is not in ballast."""
    is_listed: bool = False
    """Whether its size comes from the user, and so is not to be doubted."""

    def overridden_by(self, listed: "Particulars | None") -> "Particulars":
        if listed is None:
            return self
        merged = Particulars._make(own if given is None else given for own, given in zip(self, listed, strict=True))
        has_oil = merged.cargo in ("persistent", "non-persistent")
        if has_oil and merged.type in TUGS:
            # The size that AIS gives is the tug's, not the barge's.
            merged = merged._replace(type="oil_barge", length_m=listed.length_m, beam_m=listed.beam_m)
        elif has_oil and not TYPES[TYPE_INDEX[merged.type or "unknown"]].carries_oil:
            merged = merged._replace(type="oil_tanker")
        return merged._replace(is_listed=listed.length_m is not None)


def inferred_ships(known: Mapping[str, Particulars]) -> tuple[Array, tuple[str, ...], list[str]]:
    """A transit record for each ship, their labels, and notes on what was assumed. `known` is by id."""
    ids = list(known)
    names, types, lengths_m, beams_m, dwts, hulls, cargoes, draughts_m, listed = zip(*known.values(), strict=True)
    kind = np.array([TYPE_INDEX[key or "unknown"] for key in types])
    length, beam, dwt = (np.array(values, float) for values in (lengths_m, beams_m, dwts))
    is_atb = type_mask(("atb", "itb"))[kind]
    # A tow's length says nothing of its tug's mass or fuel.
    includes_tow = type_mask(TUGS)[kind] & (length > _LONGEST_TUG_M)
    # An ocean tug may be that long itself, and is then broad. A raft of pushed barges may be as broad.
    includes_tow &= (~(length <= _TUG_LENGTH_PER_BEAM * beam) | (kind == TYPE_INDEX["tug_pushing"])) & ~np.array(listed)
    kind[includes_tow & (kind == TYPE_INDEX["light_tug"])] = TYPE_INDEX["tug_tow"]
    no_length = includes_tow | ~(length >= np.where(is_atb, _SHORTEST_ATB_M, _SHORTEST_M))
    no_length &= ~np.array(listed)
    length[no_length] = np.array([vessel_type.usual_length_m for vessel_type in TYPES])[kind[no_length]]
    no_beam = no_length | ~((length >= _LENGTH_PER_BEAM[0] * beam) & (length <= _LENGTH_PER_BEAM[1] * beam))
    beam = np.where(no_beam, usual_beam_m(kind, length), beam)

    ships = np.zeros(len(ids), TRANSIT)
    ships["ship"], ships["name"], ships["type"] = np.arange(len(ids)), np.arange(len(ids)) + 1, kind
    ships["length_m"], ships["beam_m"] = length, beam
    ships["draught_m"] = [draught_m or 0 for draught_m in draughts_m]
    ships["dwt"] = np.where(np.isnan(dwt), usual_dwt(kind, length, beam), dwt)
    ships["persistent"] = (kind == TYPE_INDEX["oil_tanker"]) & (ships["dwt"] >= _CRUDE_FROM_DWT)
    cargo = np.array([word or "" for word in cargoes])
    ships["persistent"] = np.where(cargo == "", ships["persistent"], cargo == "persistent")
    ships["laden"], ships["hull"] = cargo != "none", [HULLS.index(word or "unknown") for word in hulls]
    labels = (
        "",
        *(f"{name} ({number})" if name else f"Vessel {number}" for name, number in zip(names, ids, strict=True)),
    )
    notes = []
    if no_length.any():
        notes.append(
            f"{no_length.sum():,} of {len(ids):,} vessels heard give no usable length, "
            "and take the usual one of their type."
        )
    if ((kind == TYPE_INDEX["oil_tanker"]) & (cargo == "")).any():
        notes.append(f"Tankers are taken to carry crude from {_CRUDE_FROM_DWT:,} dwt, and refined products below that.")
    return ships, labels, notes
