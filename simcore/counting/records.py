"""The records that a replay makes, with the unit of every field. That of transits is in `traffic/transits.py`."""

from enum import IntEnum

from simcore.records import record_type


class Obstacle(IntEnum):
    """What ends a path."""

    NOTHING = 0
    LAND = 1
    SHOAL = 2
    """Water that is shallower than the ship's draught."""
    CHANNEL_EDGE = 3
    """Land or a shoal beside water that only tracks have proved, where the chart is doubtful."""
    CHART_ERROR = 4
    """Charted land that the ship's own track crosses between sparse fixes. It is no grounding."""
    STRUCTURE = 5
    """A pier, turbine or platform, other than the ship's own berth."""


# One vessel at one snapshot.
STATE = record_type(
    ("x", "f8", "nmi", "East of the chart's centre."),
    ("y", "f8", "nmi", "North of the chart's centre."),
    ("east_kn", "f8", "kn", "Its velocity over the ground, eastwards."),
    ("north_kn", "f8", "kn", "Its velocity over the ground, northwards."),
    ("point", "i8", "index of track points", "The start of the leg being sailed."),
    ("transit", "i4", "index of transits", "The vessel's transit."),
    ("cell", "i4", "index of cells", "The cell that it is in."),
)

# One focus vessel under way at one snapshot.
MOMENT = record_type(
    ("minute", "f8", "min", "From the study's start."),
    ("transit", "i4", "index of transits", "The vessel's transit."),
    ("cell", "i4", "index of cells", "The cell that it is in."),
    ("x", "f4", "nmi", "East of the chart's centre."),
    ("y", "f4", "nmi", "North of the chart's centre."),
    ("speed_kn", "f4", "kn", "Over the ground."),
    ("course_deg", "f4", "degrees", "Over the ground, clockwise from the chart's north."),
    ("wind_kn", "f4", "kn", "The wind's speed."),
    ("wind_off_course_deg", "f4", "degrees", "0 with the air moving the ship's way, 180 in a head wind."),
    ("current_kn", "f4", "kn", "The current's speed."),
    ("current_off_course_deg", "f4", "degrees", "0 with a fair current, 180 with a foul one."),
    ("straight_h", "f4", "h", "The time to shore if course and speed are held; NaN if none is reached."),
    ("straight_cell", "i4", "index of cells", "Where the straight line ends; -1 if it reaches no shore."),
    ("drift_h", "f4", "h", "The time to shore if it loses power; NaN if none is reached."),
    ("drift_cell", "i4", "index of cells", "Where the drift ends; -1 if it reaches no shore."),
    ("drift_x", "f4", "nmi", "Where the drift ends, east of the chart's centre."),
    ("drift_y", "f4", "nmi", "Where the drift ends, north of the chart's centre."),
    ("drift_speed_kn", "f4", "kn", "Its speed as the drift ends."),
    ("anchor_depth_m", "f4", "m", "The depth a cable before the drift ends; NaN if it is unknown."),
    ("free_tug_nmi", "f4", "nmi", "From the nearest free tug under way to where the drift ends; 0 if there is none."),
    ("straight_obstacle", "u1", "Obstacle", "What ends the straight line."),
    ("drift_obstacle", "u1", "Obstacle", "What ends the drift."),
    ("tugs_in_company", "u1", "count", "The tugs near it that are its partners."),
    ("fog", "?", "flag", "Whether visibility is poor."),
    ("docking", "?", "flag", "Whether it is so near its dock that a landfall is an allision."),
    ("over_land", "?", "flag", "Whether the chart disagrees with the track, so that no time to shore can be had."),
)

# Another vessel met at a moment. Each moment's encounters stand together, in order of transit.
ENCOUNTER = record_type(
    ("moment", "i4", "index of moments", "The focus vessel's moment."),
    ("other", "i4", "index of transits", "The other vessel's transit."),
    ("other_cell", "i4", "index of cells", "The cell that the other vessel is in."),
    ("distance_nmi", "f4", "nmi", "Between the two."),
    ("other_speed_kn", "f4", "kn", "The other vessel's speed over the ground."),
    ("course_difference_deg", "f4", "degrees", "From 0 to 180; NaN if the other vessel is stopped."),
    ("passes_ahead", "?", "flag", "Whether the other vessel is first where their tracks cross."),
)

# The end of one path that a focus vessel may take after an incident. Landfalls stand in the order of their moments.
LANDFALL = record_type(
    ("moment", "i4", "index of moments", "The moment of the incident."),
    ("cell", "i4", "index of cells", "The cell in which the path ends."),
    ("hours", "f4", "h", "The time to shore."),
    ("x", "f4", "nmi", "Where the path ends, east of the chart's centre."),
    ("y", "f4", "nmi", "Where the path ends, north of the chart's centre."),
    ("obstacle", "u1", "Obstacle", "What ends the path."),
)
