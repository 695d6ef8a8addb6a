import numpy as np
import pyproj
import pytest

from simcore.waterway.projection import Projection


@pytest.mark.parametrize(("lon", "lat", "span"), [(-123, 48.5, 3), (179.9, -17, 2), (20, 78, 4), (0, 0, 40), (5, 5, 0)])
def test_many_points_are_projected_as_few_are(lon, lat, span):
    generator = np.random.default_rng(0)
    lons, lats = generator.uniform(-span / 2, span / 2, (2, 300_000)) + np.array([[lon], [lat]])
    lons = (lons + 180) % 360 - 180
    lons[:3], lats[:3] = (0, 100, np.nan), (0, -60, 10)
    exact = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="kmi")
    some = np.r_[:2000]
    x, y = Projection(lon, lat).to_xy(lons, lats)
    np.testing.assert_allclose((x[some], y[some]), exact(lons[some], lats[some]), rtol=0, atol=1e-6)
    back = np.array(Projection(lon, lat).to_lonlat(x, y))
    np.testing.assert_allclose(back[:, 3:], (lons[3:], lats[3:]), rtol=0, atol=1e-7)
