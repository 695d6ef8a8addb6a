from datetime import UTC, datetime

import numpy as np
import pytest
from builders import PROJECTION, START

from simcore import InputError
from simcore.folders import ASSETS
from simcore.readers.current_stations import read_current_stations
from simcore.waterway.currents import currents_at, station_current, tide_time
from simcore.waterway.grid import grid_over
from simcore.waterway.period import Period
from simcore.waterway.tides import predict
from simcore.waterway.weather import Climate, Season, WeatherModel, modelled_weather

FOLDER = ASSETS / "studies" / "salish-sea"


@pytest.fixture(scope="module")
def stations():
    return list(read_current_stations(FOLDER / "current_stations.csv", FOLDER / "current_harmonics.csv").values())


@pytest.fixture(scope="module")
def rosario(stations):
    return [station.id for station in stations].index("PUG1702")


def test_the_current_at_rosario_strait(stations, rosario):
    seconds = int(datetime(2005, 1, 1, tzinfo=UTC).timestamp()) + 6 * 3600 * np.arange(4)
    assert len(stations) == 126
    assert predict(stations, seconds)[:, rosario] == pytest.approx([-0.976, -2.288, 0.384, 0.891], abs=0.02)


def test_the_replay_and_the_chart_see_the_same_current_on_the_studys_clock(salish, stations, rosario):
    currents = salish.waterway().currents
    minute = salish.period.minute_of(datetime(2005, 1, 1, 18, tzinfo=UTC))
    assert station_current(currents, rosario, tide_time(currents, minute))[0] == pytest.approx(0.891, abs=0.02)
    for later in (3.3, 400):
        speed, east, north = station_current(currents, rosario, tide_time(currents, minute + later))
        towards = stations[rosario].flood_to_deg if speed > 0 else stations[rosario].ebb_to_deg
        assert np.degrees(np.arctan2(east, north)) % 360 == pytest.approx(towards)
        assert currents_at(currents, minute + later)[1][rosario] == pytest.approx([east, north], rel=1e-5)


def test_a_year_without_constants_is_refused(stations):
    with pytest.raises(InputError, match="1990 to 2060, not for 1970"):
        predict(stations, np.array([0]))


def test_modelled_weather_has_its_means_seasons_and_persistence():
    january = Season(mean_wind_kn=18, wind_from_deg=(90, 270), prevailing_share=1, fog_share=0.01)
    july = Season(mean_wind_kn=6, wind_from_deg=(90, 270), prevailing_share=1, fog_share=0.19)
    model, grid = WeatherModel(climates=(Climate(january=january, july=july),)), grid_over((0, 0, 1, 1), 1)

    def weather(seed, years=10):
        period = Period(START.replace(month=1, day=1), years * 525_600)
        return modelled_weather(model, grid, PROJECTION, period, 0, seed)

    made = weather(1)
    wind, day = made.wind_kn[:, 0], np.arange(len(made.fog)) / 24 % 365
    assert wind.mean() == pytest.approx(12, rel=0.04)
    assert made.fog.mean() == pytest.approx(0.1, rel=0.1)
    assert wind[day < 40].mean() > 2 * wind[(day > 180) & (day < 220)].mean()
    assert np.corrcoef(wind[1:], wind[:-1])[0, 1] > 0.85
    assert made.air_velocity_kn[:, 0, 0].mean() < -10, "an east wind blows westwards"
    assert np.array_equal(weather(1, years=1).wind_kn[:8000], made.wind_kn[:8000])
    assert not np.array_equal(weather(2).wind_kn, made.wind_kn)
