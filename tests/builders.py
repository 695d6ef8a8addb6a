"""Tiny hand-built waterways, tracks and files."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
import shapely

from simcore.counting.counter import Counter
from simcore.counting.settings import CountingSettings, DriftSettings
from simcore.readers.geojson import features_text
from simcore.study.settings import Case
from simcore.traffic.transits import TRANSIT, Traffic, make_tracks
from simcore.traffic.vessels import TYPE_INDEX, type_mask
from simcore.waterway.currents import steady_current
from simcore.waterway.grid import grid_over
from simcore.waterway.period import Period
from simcore.waterway.projection import Projection
from simcore.waterway.shore import ShoreSettings, build_shore
from simcore.waterway.waterway import Geography, Waterway
from simcore.waterway.weather import steady_weather
from simcore.waterway.zones import zone_of_cells

START = datetime(2024, 3, 20, tzinfo=UTC)
PROJECTION = Projection(0, 0)
DAYS = Period(START, 3 * 1440)


def waterway(land=(), shore="coastline", wind=(0, 0), current=(0, 0), fog=False, zones=(), **shore_settings):
    grid = grid_over((-40, -40, 40, 40), 0.5)
    land = np.array(list(land), object)
    geography = Geography(PROJECTION, grid, land, tuple(zones), zone_of_cells(grid, tuple(zones)))
    built = build_shore(grid, land, ShoreSettings(kind=shore, **shore_settings))
    return Waterway(geography, built, steady_current(grid.size, *current), steady_weather(grid.size, *wind, fog))


def ship(points, type="oil_tanker", **particulars):
    """`points` are (minute, x, y)."""
    defaults = {"length_m": 250, "beam_m": 44, "dwt": 115_000, "laden": True, "persistent": True}
    if type != "oil_tanker":
        defaults = {"length_m": 30, "beam_m": 9, "dwt": 100, "laden": True}
    return np.array(points, float), {**defaults, "type": TYPE_INDEX[type], **particulars}


def heading(x, y, course_deg, speed_kn, minutes=10, start=0, **particulars):
    run = speed_kn * minutes / 60
    end = (start + minutes, x + run * math.sin(math.radians(course_deg)), y + run * math.cos(math.radians(course_deg)))
    return ship([(start, x, y), end], **particulars)


def traffic_of(*ships):
    transits = np.zeros(len(ships), TRANSIT)
    transits["ship"] = np.arange(len(ships))
    for transit, (_, particulars) in zip(transits, ships, strict=True):
        for name, value in particulars.items():
            transit[name] = value
    return Traffic(transits, make_tracks(np.array([len(p) for p, _ in ships]), *np.vstack([p for p, _ in ships]).T))


def counter_of(water, traffic, focus=("tanker",), drift=None, ferries=None, **counting):
    is_focus = type_mask(focus)[traffic.transits["type"]]
    return Counter(water, traffic, is_focus, CountingSettings(**counting), drift or DriftSettings(), ferries=ferries)


def first_minute(water, *ships, **options):
    return counter_of(water, traffic_of(*ships), **options).count(0, 1)[0]


def turned(x, y, degrees):
    """Clockwise about the origin, as a course turns."""
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    return x * cosine + y * sine, y * cosine - x * sine


def lonlat(points):
    return tuple(PROJECTION.to_lonlat(x, y) for x, y in points)


def with_measures(workflow, *measures):
    """The workflow with more measures, and the base case with them ticked."""
    settings = workflow.study.settings
    case = Case(name="trial", measures=(*settings.base.measures, *(measure.name for measure in measures)))
    return workflow.for_settings(settings.changed(measures=(*settings.measures, *measures))), case


STRAIT = """\
# A made-up strait on the equator, 4 nmi wide, that bends to a dock.
format = 1
name = "Strait <b>x</b>"
focus = ["tanker", "atb"]

[period]
start = 2024-03-20T00:00:00Z
days = 20  # Enough for a few hundred encounters.

[chart]
centre = [0, 0]
bounds = [-0.7, -0.5, 0.7, 0.5]

[files]
land = "land.geojson"
zones = "zones.geojson"

[accidents]
years = 10
collisions = 1
groundings = 2
allisions = 1
fleet = { terminal = "Refinery" }

# The rule of the narrows.
[[measures]]
name = "One-way"
kind = "one_way"
area = { zones = ["Narrows"] }

[[measures]]
name = "Escorts"
kind = "escorts"

[[measures]]
name = "Hulls"
kind = "double_hull"

[[cases]]
name = "base"
measures = ["One-way", "Escorts", "Hulls"]

[[cases]]
name = "no escorts"
measures = ["One-way", "Hulls"]

[[cases]]
name = "nothing"

[[streams]]
name = "Crude"
type = "oil_tanker"
lengths_m = [245]
speed_kn = 13
route = ["channel", "berth"]
calls_per_year = 1500
stay_h = 6
laden = "out"
persistent = true
terminal = "Refinery"

[[streams]]
name = "Barges"
type = "atb"
lengths_m = [170]
speed_kn = 9
route = ["channel", "berth"]
calls_per_year = 700
stay_h = 6

[[streams]]
name = "Boxes"
type = "container_ship"
lengths_m = [280]
speed_kn = 19
route = ["channel"]
calls_per_year = 2500

[[streams]]
name = "=1+1"
type = "ferry"
lengths_m = [80]
speed_kn = 14
route = ["crossing"]
timetable = { first_hour = 6, last_hour = 22, headway_minutes = 40 }

[routes.channel]
points = [[-0.4, 0], [0.2, 0]]
two_way = true
half_width_nmi = 0.5

[routes.berth]
points = [[0.2, 0], [0.25, 0.032]]
two_way = true
to_dock = true

[routes.crossing]
points = [[0, -0.032], [0, 0.032]]
two_way = true
from_dock = true
to_dock = true
"""


def write_strait(folder):
    folder.mkdir()
    (folder / "study.toml").write_text(STRAIT, encoding="utf-8")
    land = [shapely.box(-0.2, 0.034, 0.7, 0.5), shapely.box(-0.2, -0.5, 0.7, -0.034), shapely.box(0.35, -0.1, 0.7, 0.1)]
    (folder / "land.geojson").write_text(features_text((shape, {}) for shape in land))
    zones = [
        (shapely.box(-0.15, -0.1, 0.1, 0.1), {"name": "Narrows", "location": 0.5, "origin": "assumed"}),
        (shapely.box(0.1, -0.1, 0.4, 0.1), {"name": "Harbour", "location": 0.2}),
    ]
    (folder / "zones.geojson").write_text(features_text(zones))
    return folder


SOUND = """\
# Two made-up ferry routes across the strait's channel.
format = 1
name = "Sound"
focus = ["ferry", "fast_ferry"]
period = { start = 2024-03-20T00:00:00Z, days = 10 }
chart = { centre = [0, 0], bounds = [-0.7, -0.5, 0.7, 0.5] }
files = { land = "land.geojson", zones = "zones.geojson" }
accidents = { years = 11, collisions = 2, groundings = 0, allisions = 0 }
ferries = { confined_routes = ["=1+1"] }
measures = [
    { name = "Code", kind = "safety_code" },
    { name = "Maintenance", kind = "mechanical_failure" },
    { name = "Separation", kind = "separation" },
    { name = "Oftener", kind = "headway", ferry_route = "=1+1", headway_minutes = 20, last_hour = 21.9 },
]
cases = [
    { name = "base" },
    { name = "code", measures = ["Code"] },
    { name = "separation", measures = ["Separation"] },
    { name = "oftener", measures = ["Oftener"] },
]

[[streams]]
name = "=1+1"
type = "ferry"
lengths_m = [80]
speed_kn = 14
route = ["crossing"]
stay_h = 0.2
timetable = { first_hour = 6, last_hour = 21.9, headway_minutes = 40 }

[[streams]]
name = "Express"
type = "fast_ferry"
lengths_m = [35]
speed_kn = 28
route = ["slant"]
stay_h = 0.1
timetable = { first_hour = 7, last_hour = 19, headway_minutes = 25 }

[[streams]]
name = "Boxes"
type = "container_ship"
lengths_m = [280]
speed_kn = 19
route = ["channel"]
calls_per_year = 6000

[routes]
channel = { points = [[-0.4, 0], [0.2, 0]], two_way = true, half_width_nmi = 0.5 }
crossing = { points = [[0, -0.032], [0, 0.032]], two_way = true, from_dock = true, to_dock = true }
slant = { points = [[0.001, -0.032], [0.1, 0.032]], two_way = true, from_dock = true, to_dock = true }
"""


def write_sound(folder):
    (write_strait(folder) / "study.toml").write_text(SOUND, encoding="utf-8")
    return folder


HEADER = ["MMSI", "BaseDateTime", "LAT", "LON", "VesselName", "VesselType", "Length", "Width", "Draft"]


def ais_rows(start=START, lon=-123.6, lat=48.25):
    """Generated: a tanker eastbound for an hour, crossed by a ferry. By default in the Strait of Juan de Fuca."""
    rows = []
    for minute in range(0, 61, 2):
        time = f"{start + timedelta(minutes=minute):%Y-%m-%dT%H:%M:%S}"
        east = (lon + 0.005 * minute + 180) % 360 - 180
        rows.append(["366000001", time, f"{lat:.5f}", f"{east:.5f}", "Ærø", "80", "250", "44", "15.5"])
        across = [f"{lat - 0.045 + 0.0015 * minute:.5f}", f"{(lon + 0.16 + 180) % 360 - 180:.5f}"]
        rows.append(["366000002", time, *across, "COHO, M/V", "60", "104", "22", "4.0"])
    return rows


def csv_text(rows, header=HEADER, separator=","):
    def quoted(value):
        return f'"{value}"' if separator in value else value

    return "".join(separator.join(map(quoted, row)) + "\n" for row in [header, *rows])


def write_ais(path, rows=None, **options):
    path.write_text(csv_text(ais_rows() if rows is None else rows, **options), encoding="utf-8")
    return path
