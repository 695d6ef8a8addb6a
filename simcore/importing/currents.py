"""The new study's current stations."""

import math
import re
from dataclasses import replace

import numpy as np
import scipy
import shapely

from simcore.arrays import Floats
from simcore.errors import InputError
from simcore.folders import ASSETS
from simcore.importing.geography import box_of
from simcore.importing.plan import ImportPlan, names_of
from simcore.readers.account import accounting
from simcore.readers.current_stations import (
    HARMONIC_COLUMNS,
    STATION_COLUMNS,
    Stations,
    read_noaa_stations,
    read_stations,
    with_harmonics,
)
from simcore.readers.current_tables import check_speed, directions_in, is_wxtide, read_events
from simcore.readers.options import InputFile
from simcore.readers.recognise import has_columns, is_noaa_station_list
from simcore.readers.text import Source, sources_in
from simcore.study.settings import Bounds
from simcore.traffic.transits import Traffic
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.tides import LONGEST_BETWEEN_EVENTS_S, CurrentStation, can_predict, constituent_years

_KNOWN_STATIONS = ASSETS / "studies" / "salish-sea" / "current_stations.csv"
_NOAA_FILES = ASSETS / "tides" / "noaa_stations.csv.gz", ASSETS / "tides" / "noaa_harmonics.csv.gz"
NOAA_CREDIT = "Currents: NOAA CO-OPS"
# NOAA's stations serve a study if this share of its tracks lies so near to one of them.
_LEAST_SHARE_NEAR, _NEAR_NMI = 0.5, 10.0


def currents_of(plan: ImportPlan, period: Period, bounds: Bounds) -> tuple[list[CurrentStation], list[str]]:
    """The stations on the chart that can be predicted for the period, and their references."""
    files = plan.of("currents")
    if not files:
        return [], []
    everyone, tabled = _read(files)
    times, box = (period.utc(0).timestamp(), period.utc(period.minutes).timestamp()), box_of(bounds)
    known = constituent_years()
    left_out = {key: {n: c[0] for n, c in s.harmonics.items() if n not in known} for key, s in everyone.items()}
    everyone = {
        key: replace(s, harmonics={n: c for n, c in s.harmonics.items() if n in known}) for key, s in everyone.items()
    }
    near = [station for station in everyone.values() if box.contains(shapely.Point(station.lon, station.lat))]
    for key, source in tabled.items():
        station = everyone[key]
        if not can_predict(station, everyone, *times) and station.events is not None:
            _refuse_gaps(source, station.events[:, 0], *times)
            first, last = station.events[[0, -1], 0].astype("datetime64[s]").astype("datetime64[D]")
            raise InputError(
                f"{source}: its table runs from {first} to {last}, "
                f"and does not cover the study's {period.utc(0):%Y-%m-%d} to "
                f"{period.utc(period.minutes):%Y-%m-%d}. Tides do not repeat yearly: fetch those dates, "
                "or harmonic constants."
            )
        if station.events is not None and station.table_covers(*times):
            _refuse_gaps(source, station.events[:, 0], *times)
    usable = {station.id: station for station in near if can_predict(station, everyone, *times)}
    if not usable:
        why = "has constants, a table or a reference" if near else "lies near the traffic"
        raise InputError(f"{names_of(files)}: none of its current stations {why}.")
    notes = [f"Currents are predicted at {len(usable):,} stations; each holds as far as it is the nearest by water."]
    if elsewhere := sorted(set(tabled) - {station.id for station in near}):
        notes.append(f"The tables of {', '.join(elsewhere)} are of places off the chart: check their positions.")
    # Constituents are independent, so their squares add; springs run about half as fast again.
    fastest_kn = max(1.5 * math.hypot(*(c[0] for c in s.harmonics.values())) + abs(s.mean_kn) for s in usable.values())
    check_speed(names_of(files), fastest_kn, "Give the amplitudes and the mean in knots: one is 51.44 cm/s.")
    if len(near) > len(usable):
        notes.append(
            f"{len(near) - len(usable):,} current stations have no constants, table or reference, and were left out."
        )
    if unknown := sorted({name for key in usable for name in left_out[key]}):
        largest = max(amplitude for key in usable for amplitude in left_out[key].values())
        notes.append(f"The constituents {', '.join(unknown)} are not predicted; the largest is {largest:.2f} kn.")
    references = {
        s.offsets.reference: everyone[s.offsets.reference]
        for s in usable.values()
        if s.offsets and s.offsets.reference in everyone
    }
    return list((references | usable).values()), notes


def noaa_currents(
    period: Period, bounds: Bounds, projection: Projection, traffic: Traffic
) -> tuple[list[CurrentStation], list[str]]:
    """The bundled stations on the chart, with their references, and notes; none unless they cover the traffic."""
    with accounting():
        box, everyone = box_of(bounds), read_stations(Source(_NOAA_FILES[0]))
        near = [key for key, station in everyone.items() if shapely.intersects_xy(box, station.lon, station.lat)]
        years = constituent_years()["M2"]
        if not near or not min(years) < period.utc(0).year <= period.utc(period.minutes).year < max(years):
            return [], []
        tree = scipy.spatial.KDTree(projection.points([(everyone[key].lon, everyone[key].lat) for key in near]))
        _, _, x, y = traffic.tracks
        share = float(np.mean(tree.query(np.column_stack([x, y])[:: len(x) // 20_000 + 1])[0] <= _NEAR_NMI))
        if share < _LEAST_SHARE_NEAR:
            return [], []
        everyone = with_harmonics(everyone, Source(_NOAA_FILES[1]))
    references = [offsets.reference for key in near if (offsets := everyone[key].offsets)]
    note = (
        f"Tidal currents are predicted at {len(near):,} of NOAA's stations, which come with Searoom. Each holds as far "
        f"as it is the nearest by water, and {share:.0%} of the tracks lie within {_NEAR_NMI:g} nmi of one."
    )
    return [everyone[key] for key in dict.fromkeys([*references, *near]) if key in everyone], [note]


def _refuse_gaps(source: Source, seconds: Floats, first_s: float, last_s: float) -> None:
    is_gap = (np.diff(seconds) > LONGEST_BETWEEN_EVENTS_S) & (seconds[1:] > first_s) & (seconds[:-1] < last_s)
    if is_gap.any():
        begins, ends = seconds[is_gap.argmax() :][:2].astype("datetime64[s]").astype("datetime64[D]")
        raise InputError(f"{source}: its table has nothing between {begins} and {ends}. Give those dates too.")


def _read(files: list[InputFile]) -> tuple[Stations, dict[str, Source]]:
    """The files in any order; and the source of each station's table."""
    stations: Stations = {}
    harmonics, tables, tabled = [], [], {}
    for source, file in [(source, each) for each in files for source in sources_in(each.path)]:
        if is_noaa_station_list(source):
            stations |= read_noaa_stations(source)
        elif not is_wxtide(source) and has_columns(source, STATION_COLUMNS):
            stations |= read_stations(source)
        elif not is_wxtide(source) and has_columns(source, HARMONIC_COLUMNS):
            harmonics.append(source)
        else:
            tables.append((source, file))
    for source in harmonics:
        stations = with_harmonics(stations, source)
    for source, file in tables:
        events, station = read_events(source, file), _station_of(source, file, stations)
        if station.events is not None:
            events = np.unique(np.vstack([station.events, events]), axis=0)
        stations[station.id], tabled[station.id] = replace(station, events=events), source
    return stations, tabled


def _station_of(source: Source, file: InputFile, stations: Stations) -> CurrentStation:
    """NOAA names the station only in the file's name."""
    name = source.member or source.path.name
    found = re.search(r"[A-Za-z]{1,3}\d{4,5}", name)
    key = found[0].upper() if found else name.partition(".")[0]
    position = file.position + (directions_in(source) or ()) if len(file.position) == 2 else file.position
    if len(position) == 4:
        lat, lon, flood, ebb = position
        # Files of one name that the user puts in different places are different stations.
        if (other := stations.get(key)) and other.events is not None and (other.lat, other.lon) != (lat, lon):
            key = f"{key} at {lat:g}, {lon:g}"
        return replace(
            stations.get(key) or CurrentStation(key, key, 0, 0, 0, 0),
            lon=lon,
            lat=lat,
            flood_to_deg=flood,
            ebb_to_deg=ebb,
        )
    with accounting():
        listed = (read_stations(Source(path)).get(key) for path in (_KNOWN_STATIONS, _NOAA_FILES[0]))
        if station := stations.get(key) or next(filter(None, listed), None):
            return replace(station, lat=position[0], lon=position[1]) if position else station
    raise InputError(
        f"{source}: it does not say where its station is, or which way it floods. Give a list of stations too, or add "
        "latitude, longitude and the flood's and ebb's directions to its name: "
        f"--currents {source.path.name}@48.46,-122.78,335,175."
    )
