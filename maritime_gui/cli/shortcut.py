"""`searoom shortcut`: an entry in a Linux desktop's menu, for this user and this copy of Searoom."""

import re
import shutil
import sys
import sysconfig
from argparse import Namespace
from pathlib import Path

import platformdirs

from simcore.errors import InputError
from simcore.folders import ICON
from simcore.saving import replacing

_PROGRAM = "searoom-window"


def _program() -> Path:
    folders = (Path(sys.argv[0]).resolve().parent, Path(sys.executable).parent, sysconfig.get_path("scripts"))
    for folder in folders:
        if found := shutil.which(_PROGRAM, path=folder):
            return Path(found)
    raise InputError(f"There is no program {_PROGRAM} in {folders[0]}. Install Searoom again.")


def entry_text(program: Path) -> str:
    """The desktop entry specification escapes a command twice: as an argument, then as a string."""
    argument = re.sub(r'["`$\\]', r"\\\g<0>", str(program)).replace("%", "%%")
    command, icon = (text.replace("\\", "\\\\") for text in (f'"{argument}"', str(ICON)))
    template = ICON.with_suffix(".desktop").read_text(encoding="utf-8")
    return template.replace("Icon=searoom", f"Icon={icon}").replace(f"Exec={_PROGRAM}", f"Exec={command}")


def main(arguments: Namespace) -> int:
    if not sys.platform.startswith("linux"):
        raise InputError(f"This command is for Linux. Here, drag Searoom.app or {_PROGRAM} to the dock or the taskbar.")
    text, path = entry_text(_program()), platformdirs.user_data_path() / "applications" / "searoom.desktop"
    with replacing(path, make_folder=True) as draft:
        draft.write_text(text, encoding="utf-8")
    print(f"Searoom is in your desktop's menu. To take it out, delete {path}")
    return 0
