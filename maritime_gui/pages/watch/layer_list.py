"""Which layers the chart shows, each with its key."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from maritime_gui.chart.drawing import hairline
from maritime_gui.chart.environment import EBB, FLOOD
from maritime_gui.chart.moving import NOT_FOR_FERRIES
from maritime_gui.widgets.basic import STRETCH, check_box, column, label, scrolling
from maritime_gui.widgets.theme import ACCIDENT_COLOURS, INK, MUTED, PURPLE
from simcore.counting.running import COUNTS, FERRY_COUNTS

# Each layer's text, its tooltip, and the colours of its key.
LAYERS = {
    "vessels": ("Vessels", "Diamonds are at anchor.", ()),
    "wakes": ("Wakes", "The last 12 minutes of each track.", (MUTED,)),
    "circles": (
        "Counting circles",
        "Five minutes' run. Shaded, with a link, during an encounter.",
        (ACCIDENT_COLOURS["collision"],),
    ),
    "drift": (
        "Drift paths",
        "Where a focus vessel would go without power. A dot is a landfall.",
        (ACCIDENT_COLOURS["drift_grounding"],),
    ),
    "straight": (
        "Straight lines",
        "Its present course, held. A dot is a landfall; blue near a dock.",
        (ACCIDENT_COLOURS["powered_grounding"],),
    ),
    "currents": ("Flood and ebb", "Flood is red and ebb is blue. A longer arrow is a stronger current.", (FLOOD, EBB)),
    "weather": ("Wind and fog", "Grey arrows fly with the wind. Fog greys the water.", (MUTED,)),
    "places": ("Names and docks", "More appear as you zoom in.", ()),
    "measures": ("Areas of measures", "Where the ticked interventions hold.", (PURPLE,)),
    "zones": ("Zones", "The locations that the experts judged.", (INK,)),
}
_FERRY_LAYERS = {name: layer for name, layer in LAYERS.items() if name not in NOT_FOR_FERRIES} | {
    "circles": (
        "Interactions",
        "A shaded circle is a situation. A line joins the first vessel, a dashed one the second.",
        (),
    ),
    "zones": ("Zones", "The parts of the waterway in the tables.", ()),
}
_OFF_AT_FIRST = ("measures", "zones")


def _key(colours: tuple[str, ...]) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(QColor(Qt.GlobalColor.transparent))
    with QPainter(pixmap) as painter:
        for index, colour in enumerate(colours):
            y = 32 * (index + 1) / (len(colours) + 1)
            painter.setPen(hairline(colour, width=4))
            painter.drawLine(QPointF(2, y), QPointF(30, y))
    return QIcon(pixmap)


class LayerList(QWidget):
    changed = Signal()

    def __init__(self, is_ferry_study: bool = False) -> None:
        super().__init__()
        layers = _FERRY_LAYERS if is_ferry_study else LAYERS
        self.checks = {name: check_box(text, tip, name not in _OFF_AT_FIRST) for name, (text, tip, _) in layers.items()}
        for name, check in self.checks.items():
            check.setIcon(_key(LAYERS[name][2]))
            check.toggled.connect(self.changed)
        self.counts = {
            name: QRadioButton(text)
            for name, text in {**(FERRY_COUNTS if is_ferry_study else COUNTS), "": "Nothing"}.items()
        }
        self.counts["exposure"].setChecked(True)
        group = QButtonGroup(self)
        for name, radio in self.counts.items():
            radio.setToolTip("Cells darken as this is counted in them." if name else "Leave the cells clear.")
            group.addButton(radio)
        group.buttonToggled.connect(self.changed)
        parts = (
            label("Layers", "heading"),
            *self.checks.values(),
            label("Colour cells by", "heading"),
            *self.counts.values(),
        )
        self.setLayout(
            column(
                scrolling(
                    column(*parts, STRETCH, margin=10),
                    max(check.sizeHint().width() for check in (*self.checks.values(), *self.counts.values())) + 30,
                )
            )
        )

    @property
    def count(self) -> str:
        return next((name for name, radio in self.counts.items() if radio.isChecked()), "")
