"""How the stages that are kept on disk are packed into plain arrays."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from itertools import pairwise
from typing import Any, Generic, TypeVar

import numpy as np
import shapely

from simcore.arrays import Polygons, Records, offsets
from simcore.counting.scenarios import Exposure, Scenarios
from simcore.traffic.rules import Disruption
from simcore.traffic.transits import TRANSIT, Tracks, Traffic
from simcore.waterway.currents import Currents
from simcore.waterway.depths import Depths
from simcore.waterway.grid import Grid
from simcore.waterway.shore import Coast, Shore
from simcore.waterway.weather import Weather
from simcore.workflow.cache import load_arrays, store_arrays
from simcore.workflow.chart_check import ChartCheck

Value = TypeVar("Value")
Arrays = dict[str, Any]


@dataclass(frozen=True)
class DiskFormat(Generic[Value]):
    name: str
    """The folder of the cache in which such values lie."""
    pack: Callable[[Value], Arrays]
    unpack: Callable[[Arrays], Value]

    def get(self, key: str, compute: Callable[[], Value]) -> Value:
        if (arrays := load_arrays(self.name, key)) is not None:
            return self.unpack(arrays)
        value = compute()
        store_arrays(self.name, key, self.pack(value))
        return value


def _under(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def _part(prefix: str, arrays: Arrays) -> Arrays:
    return {name.removeprefix(f"{prefix}."): array for name, array in arrays.items() if name.startswith(f"{prefix}.")}


def _pack_counts(counts: tuple[Scenarios, Exposure]) -> Arrays:
    scenarios = {field.name: getattr(counts[0], field.name) for field in fields(Scenarios) if field.init}
    return _under("scenarios", scenarios) | _under("exposure", vars(counts[1]))


def _unpack_counts(arrays: Arrays) -> tuple[Scenarios, Exposure]:
    scenarios: Arrays = _part("scenarios", arrays) | {"rays": int(arrays["scenarios.rays"])}
    return Scenarios(**scenarios), Exposure(**_part("exposure", arrays))


def _pack_traffic(ruled: tuple[Traffic, Disruption]) -> Arrays:
    traffic, disruption = ruled
    own = {"transits": traffic.transits, "labels": np.array(traffic.labels, str), "partners": traffic.partners}
    return own | _under("tracks", traffic.tracks._asdict()) | _under("disruption", asdict(disruption))


def _unpack_traffic(arrays: Arrays) -> tuple[Traffic, Disruption]:
    tracks, labels = Tracks(**_part("tracks", arrays)), tuple(arrays["labels"].tolist())
    disruption = Disruption(**{name: value.item() for name, value in _part("disruption", arrays).items()})
    # A file forgets that records are aligned, and the kernels would be compiled again for the difference.
    return Traffic(arrays["transits"].view(TRANSIT), tracks, labels, arrays["partners"]), disruption


def _pack_coast(coast: Coast) -> Arrays:
    return {name: array for name, array in coast._asdict().items() if name != "grid"}


def _pack_shore(shore: Shore) -> Arrays:
    coast, limit, by_cells = shore
    own_limit = {} if limit is coast else _pack_coast(limit)
    return {"by_cells": by_cells, **_under("coast", _pack_coast(coast)), **_under("limit", own_limit)}


def shores(grid: Grid) -> DiskFormat[Shore]:
    def unpack(arrays: Arrays) -> Shore:
        coast, limit = Coast(grid, **_part("coast", arrays)), _part("limit", arrays)
        return Shore(coast, Coast(grid, **limit) if limit else coast, bool(arrays["by_cells"]))

    return DiskFormat("shores", _pack_shore, unpack)


def _pack_land(land: Polygons) -> Arrays:
    outlines = shapely.to_wkb(land).tolist()
    return {"wkb": np.frombuffer(b"".join(outlines), np.uint8), "first": offsets(np.array(list(map(len, outlines))))}


def _unpack_land(arrays: Arrays) -> Polygons:
    wkb = arrays["wkb"].tobytes()
    return np.asarray(shapely.from_wkb([wkb[first:end] for first, end in pairwise(arrays["first"])]), object)


def _pack_depths(depths: Depths) -> Arrays:
    return {"depth_m": depths.depth_m, **_under("grid", depths.grid._asdict())}


def _unpack_depths(arrays: Arrays) -> Depths:
    return Depths(Grid(**{name: value.item() for name, value in _part("grid", arrays).items()}), arrays["depth_m"])


DEPTHS = DiskFormat("depths", _pack_depths, _unpack_depths)
CURRENTS = DiskFormat[Currents]("currents", Currents._asdict, lambda kept: Currents(**kept))
WEATHER = DiskFormat[Weather]("weather", Weather._asdict, lambda kept: Weather(**kept))
LAND = DiskFormat("land", _pack_land, _unpack_land)
CHART_CHECK = DiskFormat[ChartCheck](
    "chart checks", asdict, lambda kept: ChartCheck(**{name: value.item() for name, value in kept.items()})
)
REPLAYS = DiskFormat("replays", _pack_counts, _unpack_counts)
TRAFFIC = DiskFormat("traffic", _pack_traffic, _unpack_traffic)
CANDIDATES = DiskFormat[Records]("candidates", lambda found: {"all": found}, lambda kept: kept["all"])
NAMES = DiskFormat[list[str]](
    "names", lambda names: {"names": np.array(names, str)}, lambda kept: kept["names"].tolist()
)
