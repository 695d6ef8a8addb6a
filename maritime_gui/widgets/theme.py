"""The look: a paper chart. Colours that carry meaning are chosen for colour-blind viewers."""

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

INK, MUTED, RULE, PAPER, ACCENT = "#1c2b36", "#5a6b78", "#cfd6da", "#f7f6f1", "#1f5f8b"
SEA, LAND, COAST, UNCHARTED, WATER_NAMES = "#e6f1f7", "#efe3c2", "#8d8468", "#dfe1e0", "#4d7f9f"
ORANGE, SKY, GREEN, BLUE, VERMILION, PURPLE = "#e69f00", "#56b4e9", "#009e73", "#0072b2", "#d55e00", "#aa4499"
WARNING = "#fdf0d0"
ACCIDENT_COLOURS = {"collision": PURPLE, "drift_grounding": GREEN, "powered_grounding": VERMILION, "allision": BLUE}

_STYLE = f"""
QLabel[role="heading"] {{ font-weight: 600; color: {ACCENT}; padding-top: 6px; qproperty-indent: 0; }}
QLabel[role="headline"] {{ font-size: 14pt; }}
QLabel[role="clock"] {{ font-size: 12pt; font-weight: 600; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="effect"] {{ background: {SEA}; font-size: 11pt; padding: 5px 10px; }}
QLabel[role="fault"] {{ background: #fbe0da; border: 1px solid {VERMILION}; border-radius: 3px; padding: 5px 8px; }}
QLabel[role="warning"] {{ background: {WARNING}; border: 1px solid #e3c273; border-radius: 3px; padding: 3px 8px; }}
QPushButton[role="primary"] {{
    background: {ACCENT}; color: white; border: none; border-radius: 3px; padding: 6px 14px; font-weight: 600;
}}
QPushButton[role="primary"]:hover, QPushButton[role="primary"]:focus {{ background: #17496b; }}
QPushButton[role="primary"]:focus {{ border: 2px solid {SKY}; padding: 4px 12px; }}
QPushButton[role="primary"]:disabled {{ background: {RULE}; }}
QPushButton[role="option"] {{ background: white; border: 1px solid {RULE}; border-radius: 3px; padding: 4px 8px; }}
QPushButton[role="option"]:hover, QPushButton[role="option"]:focus {{ border-color: {ACCENT}; }}
QPushButton[role="option"]:checked {{ background: {ACCENT}; color: white; }}
QPushButton[role="option"]:checked:disabled {{ background: {MUTED}; }}
QPushButton[role="offer"] {{
    background: white; border: 1px solid {RULE}; border-radius: 3px; padding: 7px 10px;
    text-align: left; font-weight: 600;
}}
QPushButton[role="offer"]:hover, QPushButton[role="offer"]:focus {{ border-color: {ACCENT}; color: {ACCENT}; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {RULE}; }}
QTabBar::tab {{ padding: 8px 16px; border: none; border-bottom: 3px solid transparent; color: {MUTED}; }}
QTabBar::tab:selected {{ color: {INK}; border-bottom-color: {ACCENT}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ color: {ACCENT}; }}
QTabBar::tab:selected:focus {{ background: {SEA}; }}
QTableWidget {{ border: 1px solid {RULE}; }}
QHeaderView, QTableCornerButton::section {{ background: white; border: none; }}
QHeaderView::section {{ background: white; color: {MUTED}; border: none; padding: 3px 8px; }}
QHeaderView::section:horizontal {{ border-bottom: 1px solid {RULE}; }}
QHeaderView::section:vertical {{ color: {INK}; }}
"""


def tinted(colour: str, alpha: int) -> QColor:
    result = QColor(colour)
    result.setAlpha(alpha)
    return result


def chart_font(pixels: int, bold: bool = False, italic: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setItalic(italic)
    return font


def apply_theme(application: QApplication) -> None:
    """Light on any desktop, since the pictures go on paper."""
    application.setStyle("Fusion")
    palette, role = QPalette(QColor("#eeede7"), QColor(PAPER)), QPalette.ColorRole
    colours = {
        role.Base: "white",
        role.AlternateBase: "#f5f8fa",
        role.Highlight: ACCENT,
        role.HighlightedText: "white",
        role.Link: ACCENT,
    }
    for name, colour in colours.items():
        palette.setColor(name, QColor(colour))
    for name in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(name, QColor(INK))
        palette.setColor(QPalette.ColorGroup.Disabled, name, QColor("#9aa5ad"))
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)
