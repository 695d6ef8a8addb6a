"""The actions that present and export, as one table. Their code is loaded when it is first wanted."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from maritime_gui.shell.window import Window


def _calling(module: str, function: str, *arguments: object) -> Callable[["Window"], object]:
    return lambda window: getattr(import_module(f"maritime_gui.shell.{module}"), function)(window.workspace, *arguments)


EXPORT_ACTIONS = (
    ("&View", "Present in &full screen", "F11", _calling("presentation.full_screen", "present"), True),
    ("&View", "&Scenes…", "Ctrl+E", _calling("presentation.scenes_dialog", "edit_scenes"), False),
    ("E&xport", "&Save a picture…", "Ctrl+P", _calling("export_commands", "save_picture"), False),
    ("E&xport", "&Copy a picture", "Ctrl+Shift+C", _calling("export_commands", "copy_picture"), False),
    ("E&xport", "Export all &figures…", "", _calling("export_commands", "export_figures"), False),
    ("E&xport", "Save a &video…", "", _calling("export_commands", "export_video"), False),
    ("E&xport", "Export all &tables…", "", _calling("export_commands", "export_tables"), True),
    ("E&xport", "The &grid for a GIS…", "", _calling("export_commands", "export_map", "grid"), False),
    ("E&xport", "The &zones for a GIS…", "", _calling("export_commands", "export_map", "zones"), False),
    ("E&xport", "The sce&nario records…", "", _calling("export_commands", "export_records"), False),
    ("E&xport", "Write the &report…", "Ctrl+R", _calling("export_commands", "export_report"), True),
)
