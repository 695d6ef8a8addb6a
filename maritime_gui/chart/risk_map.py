"""The map of a result, which the window, the report and the slides share."""

from collections.abc import Sequence

from maritime_gui.chart.areas import AreasLayer, outlines_of
from maritime_gui.chart.cells import profile_scale
from maritime_gui.chart.channels import ChannelsLayer
from maritime_gui.chart.marks import StructuresLayer
from maritime_gui.chart.places import PlacesLayer
from maritime_gui.chart.still_chart import cells_layers
from maritime_gui.chart.view import Box, Layer
from maritime_gui.text.measures import differing
from maritime_gui.widgets.theme import PURPLE
from simcore.arrays import Floats
from simcore.risk.breakdown import average_cell
from simcore.risk.hot_spots import HotSpot
from simcore.risk.result import Result
from simcore.study.settings import Case, StudySettings

_CLOSE_UP_RADII = 3.5


def headline_label(result: Result) -> str:
    return "Collisions" if result.is_ferry_study else "Oil spilled"


def case_layers(result: Result, settings: StudySettings) -> list[Layer]:
    """Its structures, and the areas of the measures in which it differs from the base."""
    geography, areas = result.replay.geography, AreasLayer(PURPLE, "Where the measure holds")
    if result.measures is not None:
        case = Case(name=result.name, measures=tuple(result.measures))
        areas.set_areas(outlines_of(differing(settings, case), geography))
    return [areas, StructuresLayer(geography.projection, result.replay.structures)]


def risk_layers(
    result: Result, places: PlacesLayer, values: Floats, in_base: Floats, title: str, over: Sequence[Layer]
) -> list[Layer]:
    """The base's average cell is 1.0 in every case, so that colours can be compared."""
    scale, channels = profile_scale(values, average_cell(in_base) or average_cell(values)), ChannelsLayer()
    channels.set_channels(result.replay.channels)
    return [channels, *cells_layers(result.replay.geography, places, scale, (title, "Times the average cell"), *over)]


def close_up(spot: HotSpot) -> Box:
    reach = _CLOSE_UP_RADII * spot.radius_nmi
    return spot.x - reach, spot.y - reach, spot.x + reach, spot.y + reach
