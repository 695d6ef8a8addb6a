"""A quick look at the traffic files, for choosing the area and the focus vessels."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.importing.ais_traffic import require_rows
from simcore.importing.extent import bounds_about
from simcore.importing.plan import AUTO, ImportPlan
from simcore.progress import SILENT, Progress
from simcore.readers import gshhg
from simcore.readers.account import accounting
from simcore.readers.ais import read_ais
from simcore.readers.ais_rows import Reports
from simcore.readers.gtfs import read_gtfs
from simcore.readers.towns import timezone_at, towns_within
from simcore.study.settings import Chart
from simcore.waterway.grid import grid_over
from simcore.waterway.projection import Projection, centre_of
from simcore.waterway.waterway import Geography
from simcore.workflow.loading import projected_box, projected_land

_MOST_ROWS = 1_000_000
_WIDEST_VIEW_NMI = 2000
# About a quarter of a mile.
_MOVES_DEG = 0.004


@dataclass(frozen=True, eq=False)
class Survey:
    chart: Chart
    geography: Geography
    """With a coarse shoreline."""
    x: Array
    y: Array
    ships_by_type: dict[str, int]
    """Of those that move."""
    is_partial: bool
    timezone: str
    """The port's, as it was stated or found."""


def with_timezone_found(plan: ImportPlan) -> ImportPlan:
    """The plan with the zone of its first positions in place of `AUTO`."""
    if plan.timezone != AUTO:
        return plan
    with accounting():
        if not plan.of("ais"):
            return replace(plan, timezone=read_gtfs(plan.of("gtfs")[0].path).timezone, is_timezone_found=True)
        # Only the positions are wanted, so any clock will do.
        files = [replace(file, timezone="UTC", local_timezone=None) for file in plan.of("ais")]
        reports = read_ais(files, plan.bounds, SILENT, _MOST_ROWS // 10)
    lon, lat = (reports.fixes[name].to_numpy() for name in ("lon", "lat"))
    if not len(lon) and plan.bounds:
        lon, lat = np.array(plan.bounds[::2]), np.array(plan.bounds[1::2])
    return replace(plan, timezone=timezone_at(*centre_of(lon, lat)) if len(lon) else "UTC", is_timezone_found=True)


def _moving_types(reports: Reports) -> pl.Series:
    extent = pl.max_horizontal(pl.col(name).max() - pl.col(name).min() for name in ("lon", "lat"))
    moving = reports.fixes.group_by(pl.col("id").cast(pl.String)).agg(moves=extent > _MOVES_DEG).filter("moves")
    return reports.ships.join(moving, on="id", how="semi")["type"].fill_null("unknown")


def survey(plan: ImportPlan, progress: Progress) -> Survey:
    plan = with_timezone_found(plan)
    lonlat = np.array([stop[1:] for file in plan.of("gtfs") for stop in read_gtfs(file.path).stops.values()]).reshape(
        -1, 2
    )
    types, rows = Counter[str](), 0
    if plan.of("ais"):
        reports = read_ais(plan.of("ais"), None, progress.part(0, 0.8), _MOST_ROWS)
        require_rows(plan, reports, len(reports.fixes))
        lonlat, rows = np.vstack([lonlat, reports.fixes.select("lon", "lat").to_numpy()]), reports.rows_read
        types.update(_moving_types(reports))
    progress(0.8, "Drawing the map")
    centre = centre_of(*lonlat.T)
    projection = Projection(*centre)
    x, y = projection.to_xy(*lonlat.T.copy())
    # A few wild fixes must not shrink the map to nothing.
    span_x, span_y = (
        np.clip(np.percentile(values, [0.05, 99.95]), -_WIDEST_VIEW_NMI, _WIDEST_VIEW_NMI) for values in (x, y)
    )
    size_nmi = max(np.ptp(span_x), np.ptp(span_y), 4)
    view, bounds = (
        bounds_about(span_x, span_y, share * size_nmi, projection) for share in (0.05, 0.05 + min(0.7, 200 / size_nmi))
    )
    land = projected_land(projection, gshhg.land_within(bounds, coarse=size_nmi > 80))
    grid = grid_over(projected_box(projection, bounds).bounds, size_nmi / 250)
    geography = Geography(projection, grid, land, (), np.zeros(grid.size, np.int16), tuple(towns_within(view)))
    return Survey(
        Chart(centre=centre, bounds=bounds, view=view),
        geography,
        x,
        y,
        dict(types.most_common()),
        rows >= _MOST_ROWS,
        plan.timezone or "UTC",
    )
