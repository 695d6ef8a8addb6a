"""The menus, as one table."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from maritime_gui.pages.watch.playback_bar import SKIP_MINUTES
from maritime_gui.shell.about import AboutBox
from maritime_gui.shell.export_menu import EXPORT_ACTIONS
from maritime_gui.shell.manual import show_help_on, show_manual
from maritime_gui.shell.workspace import PAGES

if TYPE_CHECKING:
    from maritime_gui.shell.window import Window


class Action(NamedTuple):
    menu: str
    text: str
    shortcut: str
    act: Callable[["Window"], object]
    separated: bool = False


def _show_page(window: "Window", index: int) -> None:
    window.workspace.pages.setCurrentIndex(index)


MENUS = ("&File", "&Edit", "&View", "&Run", "&Interventions", "&Analysis", "E&xport", "&Help")
ACTIONS = (
    Action("&File", "&New study…", "Ctrl+N", lambda w: w.new_study([])),
    Action("&File", "&Open a study…", "Ctrl+O", lambda w: w.choose_study()),
    Action("&File", "&Welcome page and examples", "Ctrl+Shift+O", lambda w: w.show_welcome()),
    Action("&File", "&Save", "Ctrl+S", lambda w: w.save(), True),
    Action("&File", "Save &as…", "Ctrl+Shift+S", lambda w: w.save_as()),
    Action("&File", "&Quit", "Ctrl+Q", lambda w: w.close(), True),
    Action("&Edit", "&Undo", "Ctrl+Z", lambda w: w.workspace.undo()),
    Action("&Edit", "&Redo", "Ctrl+Shift+Z; Ctrl+Y", lambda w: w.workspace.document.history.redo()),
    *(
        Action("&View", page, f"Ctrl+{number}", partial(_show_page, index=number - 1))
        for number, page in enumerate(PAGES, 1)
    ),
    Action("&View", "Zoom &in", "Ctrl++; Ctrl+=", lambda w: w.workspace.chart.zoom(1.5), True),
    Action("&View", "Zoom &out", "Ctrl+-", lambda w: w.workspace.chart.zoom(1 / 1.5)),
    Action(
        "&View", "The w&hole waterway", "Ctrl+0", lambda w: w.workspace.chart.view.show(w.workspace.chart.view.home)
    ),
    Action("&View", "Follow the next focus &vessel", "Ctrl+J", lambda w: w.workspace.follow_next()),
    Action("&Run", "&Run all of it", "F5", lambda w: w.workspace.run()),
    Action("&Run", "&Cancel the run", "Esc", lambda w: w.workspace.analysis.cancel()),
    Action("&Run", "&Focus vessels…", "", lambda w: w.workspace.choose_focus()),
    Action("&Run", "&Play or pause", "Space", lambda w: w.playback.set_playing(not w.playback.is_playing), True),
    Action("&Run", "Forward a minute", ".", lambda w: w.playback.step(1)),
    Action("&Run", "Back a minute", ",", lambda w: w.playback.step(-1)),
    Action("&Run", "Forward an hour", "]", lambda w: w.playback.advance(SKIP_MINUTES)),
    Action("&Run", "Back an hour", "[", lambda w: w.playback.advance(-SKIP_MINUTES)),
    Action("&Run", "Forward a day", "Ctrl+]", lambda w: w.playback.advance(1440)),
    Action("&Run", "Back a day", "Ctrl+[", lambda w: w.playback.advance(-1440)),
    Action("&Run", "To the &start", "Ctrl+Home", lambda w: w.playback.jump_to(0)),
    Action("&Run", "Faster", "Ctrl+Up", lambda w: w.playback.change_speed(1), True),
    Action("&Run", "Slower", "Ctrl+Down", lambda w: w.playback.change_speed(-1)),
    Action("&Analysis", "&Compare with another study…", "", lambda w: w.choose_other_study()),
    Action("&Analysis", "&Stop comparing with it", "", lambda w: w.workspace.analysis.compare_with(None)),
    *(Action(*record) for record in EXPORT_ACTIONS),
    Action("&Help", "&Help on this page", "F1", lambda w: show_help_on(w.workspace.pages)),
    Action("&Help", "The &manual", "", show_manual),
    Action("&Help", "About this &study", "Shift+F1", lambda w: w.describe_study()),
    Action("&Help", "&About Searoom", "", lambda w: AboutBox(w).open()),
)
