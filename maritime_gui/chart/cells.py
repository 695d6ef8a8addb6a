"""Grid cells coloured by a value, with their legend."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from maritime_gui.chart.drawing import card, draw_squares, image_of, text_width, write
from maritime_gui.chart.view import Frame
from maritime_gui.text.formatting import figure
from maritime_gui.widgets.theme import MUTED
from simcore.arrays import Array
from simcore.waterway.grid import Grid


def _ramp(*colours: str) -> Array:
    """256 premultiplied ARGB values, evenly through the `#aarrggbb` colours."""
    red, green, blue, alpha = (
        np.interp(np.linspace(0, 1, 256), np.linspace(0, 1, len(colours)), channel)
        for channel in np.array([QColor(colour).getRgb() for colour in colours]).T
    )
    channels = np.array([alpha, red * alpha / 255, green * alpha / 255, blue * alpha / 255]).astype(np.uint32)
    return np.asarray(channels[0] << 24 | channels[1] << 16 | channels[2] << 8 | channels[3], np.uint32)


_LEAST_PIXELS = 4
LEGEND_STRIP_PIXELS = 38
# Each grows darker away from its pale end or middle, so it reads without hue.
_COUNTS = _ramp("#60ffe9a0", "#b0fdc45f", "#d8ef7f3e", "#f0b6335a", "#ff4a1060")
_PROFILE = _ramp("#20b4c4b4", "#68aecbb0", "#c0c3dfa6", "#f8fbe04a", "#ffee8a2f", "#ffb6284b", "#ff3b0a55")
_DIFFERENCE = _ramp("#f0104a86", "#c85fa3d0", "#00ffffff", "#c8ef9a62", "#f0a3231b")


@dataclass(frozen=True, eq=False)
class Scale:
    """`shade` runs from 0 to 1, and is NaN in cells left clear."""

    shade: Array
    ramp: Array
    ticks: list[tuple[float, str]]
    shows_worst: bool = False
    """Whether cells that are too small to see are drawn together, in the colour of the worst."""


def _logarithmic(values: Array, low: float, high: float) -> Array:
    shade, some = np.full(len(values), np.nan, np.float32), np.flatnonzero(values > 0)
    shade[some] = np.log(values[some] / low) / np.log(high / low)
    return shade


def count_scale(counts: Array, most: float = 0) -> Scale:
    """It grows a decade at a time, so cells darken as they count."""
    decades = max(int(np.ceil(np.log10(max(counts.max(), most, 1)))), 2)
    labelled = range(0, decades + 1, 1 + (decades > 3))
    return Scale(_logarithmic(counts, 1, 10**decades), _COUNTS, [(d / decades, f"{10**d:,}") for d in labelled])


def profile_scale(values: Array, average_cell: float) -> Scale:
    """Oil Fig. 13: yellow is 1.0, the average cell. Cells under a millionth of it stay clear."""
    relative = values / (average_cell or 1)
    ticks = [(0.0, "0.01"), (0.25, "0.1"), (0.5, "1.0"), (0.75, "10"), (1.0, "100")]
    return Scale(_logarithmic(relative * (relative > 1e-6), 0.01, 100), _PROFILE, ticks, shows_worst=True)


def difference_scale(change: Array) -> Scale:
    most = float(np.abs(change).max())
    shade = np.where(change != 0, 0.5 + 0.5 * np.sign(change) * np.sqrt(np.abs(change) / (most or 1)), np.nan)
    return Scale(shade, _DIFFERENCE, [(0.0, figure(-most, 2)), (0.5, "0"), (1.0, f"+{figure(most, 2)}")])


class CellsLayer:
    def __init__(self, grid: Grid) -> None:
        self._grid, self._image = grid, QImage()
        self._box = grid.bounds
        self._scale: Scale | None = None
        self._coarser: dict[int, CellsLayer] = {}

    @property
    def state(self) -> object:
        """Images are compared by their pixels, so cells that are coloured again alike have not changed."""
        return self._box, self._image

    def set_pixels(self, cells: Array, pixels: Array | int) -> None:
        """Colour those cells, and clear the rest."""
        if not len(cells):
            self._image = QImage()
            return
        grid = self._grid
        row, column = np.divmod(cells, grid.columns)
        picture = np.zeros((np.ptp(row) + 1, np.ptp(column) + 1), np.uint32)
        picture[row.max() - row, column - column.min()] = pixels
        west, south = grid.west + column.min() * grid.cell_nmi, grid.south + row.min() * grid.cell_nmi
        self._box = (west, south, west + picture.shape[1] * grid.cell_nmi, south + picture.shape[0] * grid.cell_nmi)
        self._image = image_of(picture)

    def set_scale(self, scale: Scale) -> None:
        self._scale, self._coarser = scale, {}
        cells = np.flatnonzero(~np.isnan(scale.shade))
        self.set_pixels(cells, scale.ramp[(255 * np.clip(scale.shade[cells], 0, 1)).astype(int)])

    def _in_blocks(self, scale: Scale, side: int) -> "CellsLayer":
        if side not in self._coarser:
            grid, cells = self._grid, np.flatnonzero(~np.isnan(scale.shade))
            blocks = Grid(grid.west, grid.south, side * grid.cell_nmi, -(-grid.columns // side), -(-grid.rows // side))
            shade = np.full(blocks.size, np.nan, np.float32)
            np.fmax.at(shade, blocks.cells(*grid.centres(cells)), scale.shade[cells])
            self._coarser[side] = CellsLayer(blocks)
            self._coarser[side].set_scale(Scale(shade, scale.ramp, scale.ticks))
        return self._coarser[side]

    def paint(self, painter: QPainter, frame: Frame) -> None:
        side = int(np.ceil(_LEAST_PIXELS / (self._grid.cell_nmi * frame.pixels_per_nmi)))
        if self._scale and self._scale.shows_worst and side > 1:
            self._in_blocks(self._scale, side).paint(painter, frame)
        elif not self._image.isNull():
            draw_squares(painter, frame, frame.rect(self._box), self._image)


class CellsLegend:
    def __init__(self) -> None:
        self.title = self.subtitle = ""
        self.scale: Scale | None = None

    def cards(self, frame: Frame) -> list[QRectF]:
        width = max(230, text_width(self.title, 12, True) + 20, text_width(self.subtitle, 11) + 20)
        return [QRectF(10, frame.height - 102, round(width), 78)] if self.scale else []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self.scale is None:
            return
        (rect,) = self.cards(frame)
        card(painter, rect)
        write(painter, rect.left() + 10, rect.top() + 18, self.title, bold=True)
        write(painter, rect.left() + 10, rect.top() + 33, self.subtitle, 11, MUTED)
        self._paint_bar(painter, frame, QRectF(rect.left() + 10, rect.top() + 42, rect.width() - 20, 12), self.scale)

    def paint_strip(self, painter: QPainter, frame: Frame) -> None:
        """As a strip as wide as the frame, for under an exported chart."""
        if self.scale is None:
            return
        write(painter, 0, 18, self.title, bold=True)
        write(painter, 0, 33, self.subtitle, 11, MUTED)
        width = min(max(frame.width - text_width(self.subtitle, 11) - 16, 150), 240)
        self._paint_bar(painter, frame, QRectF(frame.width - width, 8, width, 11), self.scale)

    @staticmethod
    def _paint_bar(painter: QPainter, frame: Frame, bar: QRectF, scale: Scale) -> None:
        draw_squares(painter, frame, bar, image_of(scale.ramp[None]))
        for share, label in scale.ticks:
            anchor = share if share in (0, 1) else 0.5
            write(painter, bar.left() + share * bar.width(), bar.bottom() + 14, label, 11, anchor=anchor)
