"""A study that was saved with sea and land the wrong way round."""

from datetime import datetime, timedelta
from unittest import mock

import numpy as np
import shapely

from simcore import new_study
from simcore.readers import gshhg
from simcore.waterway.outlines import polygons_in


def ais_off_panama(folder):
    """A tanker anchors in the bay for two hours, lies for two more close by Taboga Island, and leaves."""
    minute, lat, lon = np.array(
        [
            (0, 8.65, -79.45),
            (60, 8.82, -79.45),
            (180, 8.82, -79.45),
            (220, 8.7960, -79.5518),
            (340, 8.7960, -79.5518),
            (400, 8.75, -79.42),
        ]
    ).T
    rows = [
        f"352000001,{datetime(2023, 6, 14) + timedelta(minutes=m)},{np.interp(m, minute, lat):.5f},"
        f"{np.interp(m, minute, lon):.5f},80,240"
        for m in range(0, 401, 2)
    ]
    (folder / "ais.csv").write_text("\n".join(["MMSI,Time,LAT,LON,VesselType,Length", *rows]))
    return folder / "ais.csv"


def swapped_study(folder, is_all_water=False):
    land_within = gshhg.land_within

    def wrong_cut(bounds):
        sea = polygons_in(shapely.box(*bounds) - shapely.union_all(land_within(bounds)))
        return sea[:0] if is_all_water else sea

    with mock.patch.object(gshhg, "land_within", wrong_cut):
        return new_study(folder / "swapped", ais_off_panama(folder)).study.folder
