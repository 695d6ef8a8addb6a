"""A chart without a window, for pictures, videos and reports. It holds no QObject, so a worker may draw it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from PySide6.QtGui import QPainter

from maritime_gui.chart.backdrop import Backdrop
from maritime_gui.chart.cells import CellsLayer, CellsLegend, Scale
from maritime_gui.chart.key import KeyEntry
from maritime_gui.chart.land import LandLayer, LandOverCellsLayer
from maritime_gui.chart.margins import MarginsLayer
from maritime_gui.chart.paths import CirclesLayer, DriftLayer, StraightLayer
from maritime_gui.chart.places import PlacesLayer
from maritime_gui.chart.vessels import VesselsLayer, VesselsLegend, WakesLayer
from maritime_gui.chart.view import Box, Frame, Layer
from simcore.study.settings import Chart as ChartSettings
from simcore.waterway.waterway import Geography
from simcore.workflow.loading import projected_box

_CROWD = 1000
_OF_EACH_SHIP = VesselsLayer | WakesLayer | CirclesLayer | DriftLayer | StraightLayer


def home_box(geography: Geography, extent: ChartSettings) -> Box:
    return projected_box(geography.projection, extent.view or extent.bounds).bounds


def is_crowded(layers: Iterable[Layer]) -> bool:
    return any(isinstance(layer, VesselsLayer) and layer.count > _CROWD for layer in layers)


def paint_layers(
    painter: QPainter, frame: Frame, land: LandLayer, layers: list[Layer], backdrop: Backdrop | None = None
) -> None:
    cards = tuple(rect for layer in layers if hasattr(layer, "cards") for rect in layer.cards(frame))
    frame = replace(frame, cards=cards)
    if backdrop:
        layers = layers[backdrop.paint(painter, frame, land, layers) :]
    else:
        land.paint(painter, frame)
    for layer in layers:
        is_rough = frame.is_hurried and isinstance(layer, _OF_EACH_SHIP)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_rough)
        layer.paint(painter, frame)


def key_of(layers: Iterable[Layer]) -> list[KeyEntry]:
    """From the top layer down."""
    return [entry for layer in reversed(list(layers)) for entry in getattr(layer, "key", ())]


def without_key(layers: Iterable[Layer]) -> list[Layer]:
    """For a chart whose key stands under it."""
    return [layer for layer in layers if not isinstance(layer, VesselsLegend | CellsLegend)]


@dataclass(eq=False)
class StillChart:
    land: LandLayer
    layers: list[Layer]
    margins: MarginsLayer
    box: Box

    def __post_init__(self) -> None:
        self._drawn: Frame | None = None

    @property
    def legend(self) -> CellsLegend | None:
        return next((layer for layer in self.layers if isinstance(layer, CellsLegend)), None)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Without its title, legend and credits, which the figure sets round it so that they cover no water."""
        is_new, self._drawn = frame != self._drawn, frame
        if is_new:
            self.land.sharpen()
        paint_layers(painter, frame, self.land, [*without_key(self.layers), MarginsLayer()])
        if is_new:
            # Only a video draws the same frame again. A report's many pictures of the land would take 0.5 GB.
            self.land.sharpen()


def empty_chart(geography: Geography, extent: ChartSettings, box: Box | None = None) -> StillChart:
    land = LandLayer(geography, projected_box(geography.projection, extent.bounds))
    return StillChart(land, [], MarginsLayer(), box or home_box(geography, extent))


def cells_layers(
    geography: Geography, places: PlacesLayer, scale: Scale, legend_text: tuple[str, str], *over: Layer
) -> list[Layer]:
    """Coloured cells under the names, then any layers `over` them, and the legend with its title and subtitle."""
    cells, legend = CellsLayer(geography.grid), CellsLegend()
    cells.set_scale(scale)
    legend.scale, (legend.title, legend.subtitle) = scale, legend_text
    # Over a user's own chart, the paling would hide it.
    land = [] if geography.basemap else [LandOverCellsLayer(geography)]
    return [cells, *land, places, *over, legend]
