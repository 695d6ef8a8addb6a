"""A quick look at the traffic files, for choosing the area and the focus vessels."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from simcore.arrays import Array
from simcore.importing.extent import bounds_about
from simcore.importing.plan import ImportPlan
from simcore.importing.traffic import require_rows
from simcore.progress import Progress
from simcore.readers import gshhg
from simcore.readers.ais import read_ais
from simcore.readers.gtfs import read_gtfs
from simcore.study.settings import Chart
from simcore.waterway.grid import grid_over
from simcore.waterway.projection import Projection, centre_of
from simcore.waterway.waterway import Geography
from simcore.workflow.loading import projected_box, projected_land

_MOST_ROWS = 1_000_000
_WIDEST_VIEW_NMI = 2000


@dataclass(frozen=True, eq=False)
class Survey:
    chart: Chart
    geography: Geography
    """With a coarse shoreline."""
    x: Array
    y: Array
    ships_by_type: dict[str, int]
    is_partial: bool


def survey(plan: ImportPlan, progress: Progress) -> Survey:
    lonlat = np.array([stop[1:] for file in plan.of("gtfs") for stop in read_gtfs(file.path).stops.values()]).reshape(
        -1, 2
    )
    types, rows = Counter[str](), 0
    if plan.of("ais"):
        reports = read_ais(plan.of("ais"), None, progress.part(0, 0.8), _MOST_ROWS)
        require_rows(replace(plan, bounds=None), reports, len(reports.fixes))
        lonlat, rows = np.vstack([lonlat, reports.fixes.select("lon", "lat").to_numpy()]), reports.rows_read
        types.update(reports.ships.select(pl.col("type").fill_null("unknown")).to_series())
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
    geography = Geography(projection, grid, land, (), np.zeros(grid.size, np.int16))
    return Survey(
        Chart(centre=centre, bounds=bounds, view=view), geography, x, y, dict(types.most_common()), rows >= _MOST_ROWS
    )
