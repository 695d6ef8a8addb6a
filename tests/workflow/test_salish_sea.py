import numpy as np
import pytest
import shapely

from simcore.counting.scenarios import ACCIDENTS
from simcore.risk.attributes import encounter_class
from simcore.risk.precautions import precautions_of
from simcore.risk.scales import MEETING, OVERTAKING, Scales
from simcore.traffic.vessels import CLASS_OF_TYPE, TYPE_INDEX, draught_m, type_mask
from simcore.waterway.shore import touch_land

TABLE_3 = """bulk_carrier chemical_carrier container_ship general_cargo ferry nonlocal_ferry fishing_factory
fishing_vessel gas_carrier navy oil_tanker special_cargo service passenger_ship reefer research roro roro_container
offshore_supply tug_tow coast_guard vehicle_carrier yacht atb itb oil_barge"""


@pytest.fixture(scope="module")
def base(salish):
    return salish.result(salish.study.settings.base)


def test_it_is_sized_like_the_papers_year_and_meets_the_record(base):
    summary = base.summary()
    sizes = summary["vessel_minutes"], summary["focus_minutes"], summary["calibration_fleet_minutes"]
    assert sizes == pytest.approx((34e6, 1.2e6, 440e3), rel=0.03)
    fleet = [11 * summary["calibration_fleet_accidents_per_year"][accident] for accident in ACCIDENTS]
    assert (fleet[0], fleet[1] + fleet[2], fleet[3]) == pytest.approx((1, 1, 2))
    assert summary["modelled_traffic"] and not summary["relative_only"]


def test_it_has_the_papers_types_classes_zones_and_refineries(base):
    types, geography = np.unique(base.replay.exposure.type), base.replay.geography
    assert len(set(TABLE_3.split())) == 26 and {TYPE_INDEX[key] for key in TABLE_3.split()} <= set(types)
    assert set(CLASS_OF_TYPE[types]) == set(range(13))
    assert len(geography.zones) == 9 and sum(place.kind == "refinery" for place in geography.places) == 6


def test_no_track_touches_land(salish, base):
    first, _, x, y = base.replay.traffic.tracks
    over_land = touch_land(salish.waterway().shore.coast, x[:-1], y[:-1], x[1:], y[1:])
    over_land[first[1:-1] - 1] = False
    assert not over_land.any()


def test_no_tank_vessel_sails_over_water_shallower_than_its_draught(salish):
    traffic, depths = salish.planned_traffic(), salish.geography().depths
    first, _, x, y = traffic.tracks
    transit = np.repeat(np.arange(len(traffic.transits)), np.diff(first))
    leg = np.flatnonzero(
        (transit[:-1] == transit[1:]) & type_mask(("tank_vessel",))[traffic.transits["type"]][transit[1:]]
    )
    draught = draught_m(traffic.transits)[transit[leg]]
    for part in np.linspace(0, 1, 30):
        depth = depths.at(x[leg] + part * (x[leg + 1] - x[leg]), y[leg] + part * (y[leg + 1] - y[leg]))
        assert np.isfinite(depth).mean() > 0.8 and not (depth < draught).any()


def test_ships_keep_to_their_lanes_and_slow_for_the_pilot(base):
    moments, projection = base.replay.scenarios.moments, base.replay.geography.projection
    lon, lat = projection.to_lonlat(moments["x"], moments["y"])
    # Off Cape Flattery the eastbound lane is 48.469 to 48.485 N, and the westbound one 48.502 to 48.535 N.
    entrance, eastbound = (lon > -124.95) & (lon < -124.8), moments["course_deg"] < 180
    assert 48.469 < lat[entrance & eastbound].min() < lat[entrance & eastbound].max() < 48.485
    assert 48.502 < lat[entrance & ~eastbound].min() < lat[entrance & ~eastbound].max() < 48.535
    assert moments["speed_kn"][(abs(lon + 123.37) < 0.015) & (abs(lat - 48.17) < 0.02)].max() < 9


def test_only_large_laden_tankers_east_of_the_line_are_escorted(salish, base):
    replay, settings = base.replay, salish.study.settings
    moments = replay.scenarios.moments
    escorting = precautions_of(moments, replay.traffic, replay.geography, settings.measures_of(settings.base)).escorting
    ships, zones = replay.traffic.transits[moments["transit"]], replay.geography.zone_of_cell[moments["cell"]]
    is_due = ships["laden"] & (ships["dwt"] >= 40_000) & type_mask(("tanker",))[ships["type"]]
    assert not escorting.escorts[~is_due].any()
    expected = {
        "Guemes Channel": (2, True),
        "Rosario Strait": (1, True),
        "Puget Sound South": (1, False),
        "Juan de Fuca West": (0, False),
    }
    for zone, value in expected.items():
        there = is_due & (zones == replay.geography.zone_names.index(zone))
        assert set(zip(escorting.escorts[there], escorting.tethered[there], strict=True)) == {value}


def test_no_barred_pair_meets_in_rosario(salish, base):
    def barred_passings(replay):
        encounters, transits = replay.scenarios.encounters, replay.traffic.transits
        own = replay.scenarios.moments[encounters["moment"]]
        a, b = transits[own["transit"]], transits[encounters["other"]]
        barred = ((a["dwt"] >= 4e4) & (b["length_m"] >= 100)) | ((b["dwt"] >= 4e4) & (a["length_m"] >= 100))
        zone = replay.geography.outline(salish.study.settings.measures[0].area)
        inside = shapely.contains_xy(zone, own["x"], own["y"])
        inside &= shapely.contains_xy(zone.buffer(-0.36), *replay.geography.grid.centres(encounters["other_cell"]))
        passing = np.isin(encounter_class(encounters, Scales()), (MEETING, OVERTAKING)) & (
            encounters["distance_nmi"] < 2
        )
        return (barred & inside & passing).sum()

    assert barred_passings(base.replay) == 0
    assert barred_passings(salish.replay(salish.study.case("single-hull-no-escorts-two-way"))) > 100


def test_pleasure_craft_sail_by_summer_days_and_ferries_by_the_local_clock(salish):
    traffic = salish.planned_traffic()
    yachts = traffic.start[traffic.transits["type"] == TYPE_INDEX["yacht"]]
    by_month = np.histogram(yachts, 12, (0, 525_600))[0]
    assert by_month[6] > 5 * by_month[0]
    assert not any(0 <= salish.period.local(minute).hour < 6 for minute in yachts[::50])
    sidney = traffic.start[traffic.transits["name"] == traffic.labels.index("Anacortes-Sidney ferry")]
    assert {salish.period.local(minute).hour for minute in sidney} <= {8, 11, 12}
