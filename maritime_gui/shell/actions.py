"""The menus, as one table."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol, cast

from PySide6.QtWidgets import QWidget

from maritime_gui.pages.watch.playback_bar import SKIP_MINUTES
from maritime_gui.shell.about import AboutBox
from maritime_gui.shell.manual import show_help_on, show_manual
from maritime_gui.shell.workspace import PAGES, Workspace
from maritime_gui.state.playback import Playback


class ActionTarget(Protocol):
    """What the menus need of the main window, which builds its menus from this module."""

    workspace: Workspace

    @property
    def playback(self) -> Playback: ...
    def new_study(self, paths: list[Path]) -> object: ...
    def choose_study(self) -> None: ...
    def choose_other_study(self) -> None: ...
    def describe_study(self) -> None: ...
    def show_welcome(self) -> object: ...
    def save(self) -> bool: ...
    def save_as(self) -> bool: ...
    def close(self) -> bool: ...


class Action(NamedTuple):
    menu: str
    text: str
    shortcut: str
    act: Callable[[ActionTarget], object]
    separated: bool = False


def _show_page(window: ActionTarget, index: int) -> None:
    window.workspace.pages.setCurrentIndex(index)


def _lazily(module: str, function: str, *arguments: object) -> Callable[[ActionTarget], object]:
    """Call a function of a shell module on the workspace, importing the module only then, so the launch stays quick."""
    return lambda window: getattr(import_module(f"maritime_gui.shell.{module}"), function)(window.workspace, *arguments)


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
    Action("&Edit", "Cut the &chart again", "", lambda w: w.workspace.chart_banner.cut_again(), True),
    Action("&Edit", "Use a &shoreline file…", "", lambda w: w.workspace.chart_banner.choose_shoreline()),
    Action("&Edit", "Add &depths…", "", _lazily("adding_files", "choose_files", "bathymetry"), True),
    Action("&Edit", "Add a map of the sea&bed…", "", _lazily("adding_files", "choose_files", "seabed")),
    Action("&Edit", "Add s&tructures…", "", _lazily("adding_files", "choose_files", "structures")),
    Action("&Edit", "Add a table of &accidents…", "", _lazily("adding_files", "choose_files", "accidents")),
    Action("&Edit", "Add a base &map…", "", _lazily("adding_files", "choose_files", "basemap")),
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
    Action("&View", "Present in &full screen", "F11", _lazily("presentation.full_screen", "present"), True),
    Action("&View", "&Scenes…", "Ctrl+E", _lazily("presentation.scenes_dialog", "edit_scenes")),
    Action("E&xport", "&Save a picture…", "Ctrl+P", _lazily("export_commands", "save_picture")),
    Action("E&xport", "&Copy a picture", "Ctrl+Shift+C", _lazily("export_commands", "copy_picture")),
    Action("E&xport", "Export all &figures…", "", _lazily("export_commands", "export_figures")),
    Action("E&xport", "Save a &video…", "", _lazily("export_commands", "export_video")),
    Action("E&xport", "Export all &tables…", "", _lazily("export_commands", "export_tables"), True),
    Action("E&xport", "The &grid for a GIS…", "", _lazily("export_commands", "export_map", "grid")),
    Action("E&xport", "The &zones for a GIS…", "", _lazily("export_commands", "export_map", "zones")),
    Action("E&xport", "The sce&nario records…", "", _lazily("export_commands", "export_records")),
    Action("E&xport", "Write the &report…", "Ctrl+R", _lazily("export_commands", "export_report"), True),
    Action("E&xport", "Make the s&lides…", "", _lazily("export_commands", "export_report", True)),
    Action("&Help", "&Help on this page", "F1", lambda w: show_help_on(w.workspace.pages)),
    Action("&Help", "The &manual", "", lambda w: show_manual(cast(QWidget, w))),
    Action("&Help", "About this &study", "Shift+F1", lambda w: w.describe_study()),
    Action("&Help", "&About Searoom", "", lambda w: AboutBox(cast(QWidget, w)).open()),
)
