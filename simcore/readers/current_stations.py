"""Current stations and their harmonic constants."""

from pathlib import Path

from simcore.errors import InputError
from simcore.readers.table import Column, plain, read_table
from simcore.readers.text import Source
from simcore.waterway.currents import CurrentStation, constituent_years

_STATION_NUMBERS = ("lon", "lat", "flood_dir_deg", "ebb_dir_deg", "mean_kn")
_HARMONIC_NUMBERS = ("amplitude_kn", "greenwich_phase_deg")


def _columns(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, (plain(name),), True) for name in names)


def read_current_stations(stations_path: Path, harmonics_path: Path) -> tuple[CurrentStation, ...]:
    stations = read_table(Source(stations_path), _columns("station", "name", *_STATION_NUMBERS), _STATION_NUMBERS)
    rows = read_table(Source(harmonics_path), _columns("station", "constituent", *_HARMONIC_NUMBERS), _HARMONIC_NUMBERS)
    harmonics: dict[str, dict[str, tuple[float, float]]] = {}
    for line, station, constituent, amplitude, phase in rows.select(
        "line", "station", "constituent", *_HARMONIC_NUMBERS
    ).iter_rows():
        if constituent.upper() not in constituent_years():
            known = ", ".join(constituent_years())
            raise InputError(f"{harmonics_path}, line {line}: '{constituent}' is no known constituent. Use {known}.")
        harmonics.setdefault(station, {})[constituent.upper()] = (amplitude, phase)
    found = []
    for line, station, name, lon, lat, flood, ebb, mean in stations.select(
        "line", "station", "name", *_STATION_NUMBERS
    ).iter_rows():
        if station not in harmonics:
            raise InputError(
                f"{stations_path}, line {line}: station {station} has no constants in {harmonics_path.name}."
            )
        if abs(lon) > 180 or abs(lat) > 90:
            raise InputError(f"{stations_path}, line {line}: latitude {lat}, longitude {lon} is not on the earth.")
        found.append(CurrentStation(name, lon, lat, flood, ebb, mean, harmonics[station]))
    if not found:
        raise InputError(f"{stations_path}: it has no stations.")
    return tuple(found)
