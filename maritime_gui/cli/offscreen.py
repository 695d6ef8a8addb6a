"""Starting Qt in Searoom's theme for the commands that draw, with or without a display."""

from maritime_gui.installation.desktop import require_libraries
from maritime_gui.installation.offscreen import require_font, start_offscreen


def start_qt() -> None:
    require_libraries()
    from maritime_gui.widgets.theme import apply_theme

    if application := start_offscreen():
        apply_theme(application)
    require_font()
