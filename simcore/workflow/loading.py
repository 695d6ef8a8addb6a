"""From a study's files to its chart and its water. The readers of tables are imported late: polars is slow to load."""

from dataclasses import replace

import numpy as np
import shapely

from simcore.arrays import Polygons
from simcore.errors import InputError
from simcore.readers.geojson import read_places, read_polygons, read_zones
from simcore.readers.stored_depths import read_depths
from simcore.study.settings import Bounds
from simcore.study.study import STUDY_FILE, Study
from simcore.waterway.currents import Currents, steady_current, tidal_currents
from simcore.waterway.depths import Depths
from simcore.waterway.grid import grid_over
from simcore.waterway.nearest import nearest_by_air
from simcore.waterway.outlines import polygons_in, valid_polygons
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.shore import Shore, build_shore
from simcore.waterway.tides import constituent_years
from simcore.waterway.waterway import Basemap, Geography
from simcore.waterway.weather import Weather, hourly_weather, modelled_weather
from simcore.waterway.zones import zone_of_cells

MOST_CELLS = 6_000_000
_LONGEST_EDGE_DEG = 0.05


def projected_box(projection: Projection, bounds: Bounds) -> shapely.Polygon:
    west, south, east, north = bounds
    box = shapely.box(west, south, east if east > west else east + 360, north)
    return shapely.Polygon(projection.points(box.segmentize(_LONGEST_EDGE_DEG).exterior.coords))


def projected_land(projection: Projection, polygons: Polygons) -> Polygons:
    """Project polygons from degrees, mend them and merge those that overlap, as the shore's index needs them."""
    land = valid_polygons(projection.shapes(shapely.segmentize(polygons, _LONGEST_EDGE_DEG)))
    one, other = shapely.STRtree(land).query(land)
    # Only the larger of two is prepared, or each islet would be tested against all of a continent's edges.
    size = shapely.get_num_coordinates(land) + np.arange(len(land)) / (len(land) + 1)
    one, other = one[size[one] > size[other]], other[size[one] > size[other]]
    shapely.prepare(land[np.unique(one)])
    meet = shapely.intersects(land[one], land[other])
    shapely.destroy_prepared(land)
    touching = np.isin(np.arange(len(land)), [one[meet], other[meet]])
    return np.concatenate([land[~touching], polygons_in(shapely.union_all(land[touching]))])


def load_land(study: Study) -> Polygons:
    name = study.settings.files.land
    polygons = read_polygons(study.path_of(name)) if name else np.empty(0, object)
    return projected_land(Projection(*study.settings.chart.centre), polygons)


def load_depths(study: Study) -> Depths:
    return read_depths(study.path_of(study.settings.files.depths), study.settings.chart.centre)


def load_basemap(study: Study) -> Basemap | None:
    if not (name := study.settings.files.basemap):
        return None
    from simcore.readers.basemap import read_basemap
    from simcore.readers.text import Source

    chart = study.settings.chart
    box = projected_box(Projection(*chart.centre), chart.bounds).bounds
    return read_basemap(Source(study.path_of(name)), chart.centre, box)


def load_geography(study: Study, land: Polygons, depths: Depths | None) -> Geography:
    settings, files = study.settings, study.settings.files
    projection = Projection(*settings.chart.centre)
    grid = grid_over(projected_box(projection, settings.chart.bounds).bounds, settings.counting.cell_nmi)
    if grid.size > MOST_CELLS:
        raise InputError(
            f"{study.folder / STUDY_FILE}: the chart would have {grid.size:,} cells, over the limit of {MOST_CELLS:,}. "
            "Raise counting.cell_nmi, or narrow chart.bounds."
        )
    zones = tuple(
        replace(zone, outline=projection.shapes(zone.outline.segmentize(_LONGEST_EDGE_DEG)))
        for zone in (read_zones(study.path_of(files.zones)) if files.zones else ())
    )
    places = read_places(study.path_of(files.places)) if files.places else ()
    return Geography(projection, grid, land, zones, zone_of_cells(grid, zones), places, depths)


def load_shore(study: Study, geography: Geography) -> Shore:
    settings, projection = study.settings, geography.projection
    contour = settings.shore.depth_contour
    shoals = projected_land(projection, read_polygons(study.path_of(contour))) if contour else None
    return build_shore(geography.grid, geography.land, settings.shore, shoals)


def load_weather(study: Study, geography: Geography, period: Period) -> Weather:
    settings, grid, projection = study.settings, geography.grid, geography.projection
    if not settings.files.weather:
        return modelled_weather(settings.weather, grid, projection, period, settings.counting.horizon_h, settings.seed)
    from simcore.readers.stored_weather import read_stored_weather

    _, lonlat, hourly = read_stored_weather(period, study.path_of(settings.files.weather))
    return hourly_weather(
        nearest_by_air(grid, projection.points(lonlat)), hourly.wind_kn, hourly.wind_from_deg, hourly.fog(settings.fog)
    )


def load_currents(study: Study, geography: Geography, shore: Shore, period: Period) -> Currents:
    files = study.settings.files
    if not files.current_stations:
        return steady_current(geography.grid.size)
    from simcore.readers.current_stations import read_current_stations

    others = (study.path_of(name) if name else None for name in (files.current_harmonics, files.current_events))
    stations = read_current_stations(study.path_of(files.current_stations), *others)
    for station in stations.values():
        if unknown := set(station.harmonics) - set(constituent_years()):
            known = ", ".join(constituent_years())
            raise InputError(
                f"{study.path_of(files.current_harmonics)}: '{min(unknown)}' is no known constituent. Use {known}."
            )
    return tidal_currents(stations, geography.projection, shore.coast, period, study.settings.counting.horizon_h)
