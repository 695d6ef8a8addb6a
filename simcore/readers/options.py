"""A user's file, and their answers to what it does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from simcore.readers.times import DateOrder

Addition = Literal["bathymetry", "seabed", "structures", "accidents", "basemap"]
"""The kinds of file that a study can also take after it was made."""
Kind = Literal["ais", "particulars", "gtfs", "weather", "currents", "shoreline", "depth", "zones", "docks", Addition]
DepthUnit = Literal["m", "dm", "cm", "ft", "fathoms"]
DepthSign = Literal["down", "up"]
LengthUnit = Literal["m", "ft"]
DraughtUnit = Literal["m", "dm", "cm", "ft"]
PositionUnit = Literal["ais", "1e-6", "1e-7", "ddmm"]
WindUnit = Literal["kn", "m/s", "mph", "km/h"]
CurrentUnit = Literal["kn", "cm/s", "m/s"]


@dataclass(frozen=True)
class InputFile:
    path: Path
    kind: Kind
    columns: Mapping[str, str] = field(default_factory=dict)
    """The user's header for any column."""
    local_timezone: str | None = None
    """The port's zone, for times that name none and that their publisher does not give in UTC."""
    timezone: str | None = None
    """This file's zone, whatever its layout suggests."""
    dates: DateOrder | None = None
    length_unit: LengthUnit | None = None
    wind_unit: WindUnit | None = None
    position: tuple[float, ...] = ()
    """A station's latitude and longitude; for currents also the directions of flood and ebb."""
    draught_unit: DraughtUnit | None = None
    position_unit: PositionUnit | None = None
    """Of AIS positions that are not in degrees."""
    current_unit: CurrentUnit | None = None
    places: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The latitude and longitude of weather stations, by their names."""
    depth_unit: DepthUnit | None = None
    depth_sign: DepthSign | None = None
    """Which way is positive in a file of depths."""
    crs: str | None = None
    """The coordinate system of a file of depths that names none, such as EPSG:32610."""
    usual_timezone: str | None = None
    """The zone of times that neither name one nor are said to be local, if that is not the port's."""
