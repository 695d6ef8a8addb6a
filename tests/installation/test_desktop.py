import ctypes
import platform
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import PySide6
import pytest

from maritime_gui.cli import launcher, main, shortcut
from maritime_gui.installation.desktop import MissingRequirement, require_desktop
from maritime_gui.installation.system_packages import PLUGIN_LIBRARIES, QT_LIBRARIES

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="these are Linux's faults")
# Python and numpy could not run without these.
ALWAYS_THERE = re.compile(r"ld-linux|lib(c|m|z|dl|rt|pthread|gcc_s|stdc\+\+)\.so|libQt6|libicu")


@pytest.fixture(autouse=True)
def no_desktop(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)


def lacking(monkeypatch, errors):
    def load(name):
        if name in errors:
            raise OSError(f"{errors[name]}: cannot open shared object file: No such file or directory")

    monkeypatch.setattr(ctypes, "CDLL", load)


@pytest.mark.skipif(not shutil.which("objdump"), reason="needs objdump")
@pytest.mark.parametrize(
    ("plugin", "files"),
    [
        ("offscreen", ["plugins/platforms/libqoffscreen.so", "lib/libQt6Widgets.so.6", "lib/libQt6Svg.so.6"]),
        ("xcb", ["plugins/platforms/libqxcb.so", "lib/libQt6XcbQpa.so.6"]),
        ("wayland", ["plugins/platforms/libqwayland*.so", "lib/libQt6WaylandClient.so.6"]),
    ],
)
def test_every_library_that_qt_links_is_checked(plugin, files):
    qt = Path(PySide6.__file__).parent / "Qt"
    patterns = [*files, "lib/libQt6Core.so.6", "lib/libQt6Gui.so.6", "lib/libQt6DBus.so.6"]
    headers = subprocess.check_output(["objdump", "-p", *(f for each in patterns for f in qt.glob(each))], text=True)
    linked = {name for name in re.findall(r"NEEDED\s+(\S+)", headers) if not ALWAYS_THERE.match(name)}
    assert "libGL.so.1" in linked
    assert linked <= set(QT_LIBRARIES | PLUGIN_LIBRARIES.get(plugin, {}))


@pytest.mark.parametrize(
    ("release", "cure"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu"}, "sudo apt-get install libxcb-icccm4 libxcb-image0"),
        ({"ID": "rocky", "ID_LIKE": "rhel centos fedora"}, "sudo dnf install xcb-util-wm xcb-util-image"),
        ({"ID": "arch"}, "sudo pacman -S xcb-util-wm xcb-util-image"),
        ({"ID": "sles", "ID_LIKE": "suse"}, "install 'libxcb-icccm.so.4()(64bit)' 'libxcb-image.so.0()(64bit)'"),
        ({"ID": "gentoo"}, "Debian calls them: libxcb-icccm4 libxcb-image0"),
    ],
)
def test_only_the_missing_packages_are_named(monkeypatch, capsys, strait_folder, release, cure):
    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)
    icccm, image = "libxcb-icccm.so.4", "libxcb-image.so.0"
    lacking(monkeypatch, {icccm: icccm, image: image, "libxcb-cursor.so.0": image})
    assert main([str(strait_folder)]) == 2
    packages = capsys.readouterr().err.strip()
    assert packages.endswith(cure) and "cursor" not in packages


def test_no_display():
    with pytest.raises(MissingRequirement, match=r"no display.*ssh -X"):
        require_desktop()


def test_a_display_that_is_named_but_dead(monkeypatch, tmp_path):
    monkeypatch.setattr("maritime_gui.installation.desktop.require_libraries", lambda _: None)
    monkeypatch.setenv("DISPLAY", str(tmp_path / "gone"))
    with pytest.raises(MissingRequirement, match="gone, which DISPLAY names, does not answer"):
        require_desktop()


def test_wayland_alive_then_dead_then_with_a_fallback(monkeypatch, tmp_path):
    lacking(monkeypatch, {})
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "w")
    monkeypatch.chdir(tmp_path)
    with socket.socket(socket.AF_UNIX) as compositor:
        compositor.bind("w")
        compositor.listen()
        assert require_desktop() == "Wayland display w"
    with pytest.raises(MissingRequirement, match="Wayland display w does not answer"):
        require_desktop()
    monkeypatch.setenv("QT_QPA_PLATFORM", "wayland;offscreen:size=1")
    assert "offscreen" in require_desktop()


def test_a_platform_that_qt_lacks(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "windows")
    with pytest.raises(MissingRequirement, match="unset QT_QPA_PLATFORM"):
        require_desktop()


def test_without_a_console_the_fault_goes_to_a_dialog(monkeypatch, tmp_path):
    dialog = tmp_path / "zenity"
    dialog.write_text('#!/bin/sh\necho "$@" > "$0.said"\n')
    dialog.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["searoom-window", str(tmp_path / "no such study")])
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert launcher.main() == 2
    assert "no such study" in (tmp_path / "zenity.said").read_text()


def test_the_desktop_entry_names_this_copy(monkeypatch, tmp_path):
    program = tmp_path / "Área de trabalho" / "searoom-window"
    program.parent.mkdir()
    program.touch(0o755)
    monkeypatch.setattr(sys, "argv", [str(program.with_name("searoom"))])
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert main(["shortcut"]) == 0
    lines = (tmp_path / "applications" / "searoom.desktop").read_text(encoding="utf-8").splitlines()
    entry = dict(line.split("=", 1) for line in lines[1:])
    assert shlex.split(entry["Exec"]) == [str(program), "%f"]
    assert Path(entry["Icon"]).is_file() and entry["Terminal"] == "false"
    assert r'Exec="/100%%/\\$a" %f' in shortcut.entry_text(Path("/100%/$a"))
