import zipfile
from datetime import UTC, datetime, timedelta
from threading import Event

import numpy as np
import pytest
import shapely
from builders import START, ais_rows, write_ais

import simcore
from simcore import InputError, new_study
from simcore.readers.geojson import features_text
from simcore.study.settings import Case
from simcore.waterway.observed_weather import filled
from simcore.waterway.shore import touch_land
from simcore.workflow.running import workflow_for


@pytest.fixture
def make(tmp_path):
    """A study from the generated AIS and other files, given as their text."""

    def made(name="s", rows=None, **options):
        for key, value in options.items():
            if isinstance(value, dict) and key not in ("columns", "cleaning"):
                options[key] = [write(tmp_path, file, text) for file, text in value.items()]
        options.setdefault("ais", write_ais(tmp_path / "a.csv", rows))
        return workflow_for(new_study(tmp_path / name, **options).study, cache=False)

    return made


def legs_over_land(traffic, coast):
    first, _, x, y = traffic.tracks
    return set(touch_land(coast, x[:-1], y[:-1], x[1:], y[1:]).nonzero()[0]) - set(first - 1)


def write(folder, name, text):
    (folder / name.partition("@")[0]).write_text(text)
    return f"{folder / name}"


def base_of(workflow):
    return workflow.result(workflow.study.settings.base)


def weather_table(wind_kn, year=2024, dew_c=5):
    rows = "".join(f"{year}-03-{19 + hour // 24} {hour % 24}:10,{wind_kn},270,{dew_c},8\n" for hour in range(72))
    return f"time,wind speed (kn),wind direction,dew point (C),water temperature (C)\n{rows}"


def test_each_place_takes_its_nearest_weather_station_and_sea_fog_needs_light_wind(make):
    stations = {"west.csv@48.25,-123.7": weather_table(8, dew_c=9), "east.csv@48.25,-123.2": weather_table(20, dew_c=9)}
    moments = base_of(make(weather=stations)).replay.scenarios.moments
    assert moments[["wind_kn", "fog"]][[0, -1]].tolist() == [(8, True), (20, False)]
    assert moments["wind_off_course_deg"].max() < 2
    with pytest.raises(InputError, match="needs a position"):
        make("t", weather={"west.csv": weather_table(8), "east.csv": weather_table(20)})


def test_another_years_weather_is_replayed_only_if_the_user_says_so(make):
    with pytest.raises(InputError, match=r"2019-03-19 to 2019-03-21, and covers 0%.*--shift-weather"):
        make(weather={"w.csv": weather_table(17, 2019)})
    result = base_of(make(weather={"w.csv": weather_table(17, 2019)}, shift_weather=True))
    assert set(result.replay.scenarios.moments["wind_kn"]) == {17}
    assert "of another year" in " ".join(result.notes) and "No weather" not in " ".join(result.notes)


def test_gaps_in_weather_are_filled_from_near_in_time_then_near_in_place():
    hours = np.arange(60.0)
    values = np.column_stack([hours, 100 + hours, 200 + hours])
    values[10:40, 0] = values[50:] = np.nan
    whole = filled(values, np.array([(0, 0), (9, 0), (1, 0)]))
    assert whole[[12, 25, 38], 0].tolist() == [9, 225, 40]
    assert not np.isnan(whole).any() and np.array_equal(whole[:10], values[:10])


def test_currents_from_a_table_and_from_constants_with_offsets(make):
    table = (
        "Date_Time (GMT),Event,Speed (knots)\n2024-03-19 21:00,slack,-\n2024-03-20 00:00,flood,2\n"
        "2024-03-20 03:00,slack,-\n"
    )
    moments = base_of(make(currents={"t.csv@48.25,-123.5,90,270": table})).replay.scenarios.moments
    assert moments["current_kn"][[0, 59]] == pytest.approx([2, 2 * np.cos(np.pi / 2 * 59 / 180)], abs=0.01)
    assert moments["current_off_course_deg"].max() < 2
    with pytest.raises(InputError, match="does not cover"):
        make("t", currents={"t.csv@48.25,-123.5,90,270": table.replace("2024", "2020")})
    with pytest.raises(InputError, match="has nothing between 2024-03-19 and 2024-03-27"):
        make("t", currents={"t.csv@48.25,-123.5,90,270": table.replace("03-20", "03-27")})
    with pytest.raises(InputError, match="none of its current stations lies near the traffic"):
        make("t", currents={"SFB1201.csv": table})
    with pytest.raises(InputError, match="does not say where its station is"):
        make("t", currents={"t.csv": table})
    stations = (
        "station,lat,lon,flood_dir_deg,ebb_dir_deg,reference,slack_before_flood_minutes,flood_minutes,"
        "slack_before_ebb_minutes,ebb_minutes,flood_ratio,ebb_ratio\n"
        "far,10,10,0,180,,,,,,,\nnear,48.25,-123.5,90,270,far,0,0,0,0,0.5,0.5\n"
    )
    files = {"h.csv": "station,constituent,amplitude_kn,greenwich_phase_deg\nfar,S2,3,0\n", "s.csv": stations}
    assert base_of(make("u", currents=files)).replay.scenarios.moments["current_kn"][0] == pytest.approx(1.5, abs=0.02)


def test_particulars_override_what_is_inferred(make):
    plain = base_of(make())
    listed = make("t", particulars={"p.csv": 'MMSI,Deadweight,Hull,Cargo\n366000001,"60,000",Single hull,Diesel\n'})
    tanker = listed.planned_traffic().transits[0]
    assert (tanker["dwt"], tanker["persistent"]) == (60_000, False)
    single, bare = base_of(listed), listed.result(Case(name="no hulls"))
    assert np.array_equal(single.outflow_table, bare.outflow_table)
    assert single.outflow_table[:, 1].sum() > 100 * plain.outflow_table[:, 1].sum()
    with pytest.raises(InputError, match="line 2: the hull 'wooden'"):
        make("u", particulars={"p.csv": "MMSI,Hull\n366000001,wooden\n"})


def test_an_escort_in_the_ais_is_a_partner_and_sets_the_attribute(make):
    tug = [
        ["366000003", row[1], f"{float(row[2]) + 0.003:.5f}", row[3], "TUG", "52", "35", "11", "5"]
        for row in ais_rows()[::2]
    ]
    alone, escorted = make(), make("t", ais_rows() + tug)
    assert len(base_of(escorted).frequency["collision"]) == len(base_of(alone).frequency["collision"])
    assert set(base_of(escorted).replay.scenarios.moments["tugs_in_company"]) == {1}
    unticked = escorted.result(Case(name="c", measures=("Double hulls",))).accidents_per_year["collision"]
    assert base_of(escorted).accidents_per_year["collision"] < 0.8 * unticked


def test_the_users_shore_shoals_zones_and_docks(make):
    def shapes(*features):
        return features_text(features)

    moored = [
        ["366000001", f"{START + timedelta(minutes=m):%Y-%m-%dT%H:%M:%S}", "48.25", "-123.3", *ais_rows()[0][4:]]
        for m in range(62, 90, 2)
    ]
    workflow = make(
        rows=ais_rows() + moored,
        shoreline={"land.geojson": shapes((shapely.box(-123.297, 48, -123, 48.5), {}))},
        depth_contour={"shoal.geojson": shapes((shapely.box(-123.55, 48.2505, -123.5, 48.26), {}))},
        zones={"zones.geojson": shapes((shapely.box(-124, 48, -123.45, 48.5), {"NAME": "West", "location": 0.7}))},
        docks={"docks.csv": "Name,Lat,Lon\nRefinery,48.251,-123.299\n"},
        method="published",
    )
    result = base_of(workflow)
    assert workflow.terminals() == ["Refinery"] and result.summary()["scenarios"]["allision"] == 4
    assert [(zone.name, zone.location) for zone in workflow.geography().zones] == [("West", 0.7)]
    assert result.replay.scenarios.moments["straight_h"][0] < 0.2
    with pytest.raises(InputError, match="seem to be the water"):
        make("t", shoreline={"sea.geojson": shapes((shapely.box(-124, 48, -123, 48.5), {}))})


GTFS = {
    "agency.txt": "agency_name,agency_timezone\nMade up,America/Los_Angeles\n",
    "routes.txt": "route_id,route_long_name,route_type\nF,Round the spit,4\nB,Shuttle Bus,4\nT,Tram,0\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\nP,Port Angeles,48.121,-123.431\nV,Victoria,48.41,-123.40\n"
    "W,Off Race Rocks,48.27,-123.5\n",
    "trips.txt": "route_id,service_id,trip_id\nF,weekday,late\nF,weekday,often\nB,weekday,bus\nF,weekday,leg1\n"
    "F,weekday,leg2\nF,weekday,through\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nlate,25:30:00,25:30:00,V,10\n"
    "late,23:50:00,23:50:00,P,9\n"
    "often,0:00:00,0:00:00,V,1\noften,,,W,2\noften,1:40:00,1:40:00,P,3\nbus,9:00:00,9:00:00,P,1\n"
    "bus,11:00:00,11:00:00,V,2\n"
    "leg1,12:00:00,12:00:00,P,1\nleg1,13:00:00,13:00:00,W,2\nleg2,13:10:00,13:10:00,W,1\nleg2,14:00:00,14:00:00,V,2\n"
    "through,12:00:00,12:00:00,P,1\nthrough,14:00:00,14:00:00,V,2\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\noften,6:00:00,9:00:00,3600\n",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n"
    "weekday,1,1,1,1,1,0,0,20240304,20240324\n",
    "calendar_dates.txt": "service_id,date,exception_type\n"
    "weekday,20240305,2\nweekday,20240323,1\nweekday,20240316,1\n",
}


def feed(tmp_path, **changes):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in (GTFS | changes).items():
            archive.writestr(f"feed/{name}", text)
    return tmp_path / "feed.zip"


def test_a_timetable_is_sailed_by_water(make, tmp_path):
    workflow = make(ais=None, gtfs=feed(tmp_path))
    traffic, period = workflow.planned_traffic(), workflow.period
    # 16 days of: one late sailing, three of two legs, and one boat's two legs.
    assert len(traffic) == 16 * 9 and traffic.transits["modelled"].all()
    late = traffic.end - traffic.start == 100
    assert {f"{period.local(minute):%H:%M}" for minute in traffic.end[late]} == {"01:30"}
    assert not len(legs_over_land(traffic, workflow.waterway().shore.coast))
    assert "'Shuttle Bus' is coded as a ferry" in " ".join(workflow.study.settings.notes)
    assert base_of(workflow).summary()["focus_minutes"] > 0


def test_a_timetable_of_other_dates_needs_the_users_word(make, tmp_path):
    rows = ais_rows(datetime(2025, 3, 19, 13, tzinfo=UTC))
    with pytest.raises(InputError, match="--shift-gtfs"):
        make(rows=rows, gtfs=feed(tmp_path))
    assert make(rows=rows, gtfs=feed(tmp_path), shift_gtfs=True).planned_traffic().transits["modelled"].any()


def test_a_cancelled_import_leaves_nothing(tmp_path):
    ais, cancel = write_ais(tmp_path / "a.csv"), Event()
    with pytest.raises(simcore.Cancelled):
        new_study(
            tmp_path / "s", ais, progress=simcore.Progress(lambda _, doing: "Writing" in doing and cancel.set(), cancel)
        )
    assert list(tmp_path.iterdir()) == [ais]


@pytest.mark.parametrize("name", ["wsf_20240806-20240929", "blue_and_gold_2017", "golden_gate_ferry_2026"])
def test_real_timetables_touch_no_land(make, sample, name):
    workflow = make(ais=None, gtfs=sample(f"gtfs/{name}.zip"))
    assert len(workflow.planned_traffic()) > 3000
    assert not len(legs_over_land(workflow.planned_traffic(), workflow.waterway().shore.coast))


def test_real_ais_weather_and_currents_together(make, sample):
    workflow = make(
        ais=sample("ais/salish_2020_day.csv"),
        timezone="America/Los_Angeles",
        focus=["unknown"],
        currents=list(sample("currents").iterdir()),
        docks=sample("geography/wa_oil_docks.csv"),
    )
    assert len(workflow.waterway().currents.stations_xy) > 150
    assert 0.1 < base_of(workflow).replay.scenarios.moments["current_kn"].mean() < 2


def test_files_of_one_name_in_two_places_are_two_stations(make):
    stations = {"w2023.csv@48.25,-123.7": weather_table(8), "w2024.csv@48.25,-123.2": weather_table(20)}
    assert base_of(make(weather=stations)).replay.scenarios.moments["wind_kn"][[0, -1]].tolist() == [8, 20]


def test_reports_on_the_hour_leave_no_gap(make):
    rows = [
        [row[0], f"{datetime.fromisoformat(row[1]) + timedelta(days=day):%Y-%m-%dT%H:%M:%S}", *row[2:]]
        for day in (0, 1)
        for row in ais_rows()
    ]
    notes = make(rows=rows, weather={"w.csv": weather_table(8).replace(":10,", ":00,")}).study.settings.notes
    assert any(note.startswith("Weather station w: 0 of") for note in notes)


def test_hourly_fixes_make_one_transit(make):
    hourly = [[row[0], f"2024-03-20T0{n}:00:00", *row[2:]] for n, row in enumerate(ais_rows()[:30:6])]
    assert len(make(rows=hourly).planned_traffic()) == 1


def test_particulars_that_are_not_understood_or_not_used_are_named(make):
    with pytest.raises(InputError, match="line 2: the hull 'Double bottom only'"):
        make(particulars={"p.csv": "mmsi,hull\n366000001,Double bottom only\n"})
    workflow = make(particulars={"p.csv": "mmsi,hull,Summer DWT,Tonnes\n366000001,Non-double,45000,3\n"})
    assert workflow.planned_traffic().transits["dwt"].max() == 45000
    assert any("were not used: Tonnes." in note for note in workflow.study.settings.notes)


def test_ferries_to_terminals_that_the_shoreline_puts_inland_are_kept(sample, tmp_path):
    summary = new_study(tmp_path / "s", gtfs=sample("gtfs/sf_bay_ferry_2016.zip"), focus=["ferry"]).summary
    assert summary["transits"] > 50_000 and any("cross charted land" in note for note in summary["notes"])
