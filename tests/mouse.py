"""Working a chart with the mouse, at points given in nautical miles."""

from PySide6.QtCore import Qt

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


def click_chart(qtbot, chart, *points, button=LEFT):
    for point in points:
        qtbot.mouseClick(chart, button, pos=chart.frame.point(*point).toPoint())


def drag(qtbot, chart, start, end):
    qtbot.mousePress(chart, LEFT, pos=chart.frame.point(*start).toPoint())
    qtbot.mouseMove(chart, chart.frame.point(*end).toPoint())
    qtbot.mouseRelease(chart, LEFT, pos=chart.frame.point(*end).toPoint())
