"""The system libraries that Qt links on Linux, and the command that installs them on each distribution."""

import ctypes
import os
import platform
from collections.abc import Iterable
from typing import NamedTuple


class Package(NamedTuple):
    debian: str
    fedora: str
    arch: str


QT_LIBRARIES = {
    "libEGL.so.1": Package("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": Package("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11.so.6": Package("libx11-6", "libX11", "libx11"),
    "libdbus-1.so.3": Package("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": Package("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": Package("libfreetype6", "freetype", "freetype2"),
    "libglib-2.0.so.0": Package("libglib2.0-0", "glib2", "glib2"),
    "libgthread-2.0.so.0": Package("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": Package("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libzstd.so.1": Package("libzstd1", "libzstd", "zstd"),
}
# What each of Qt's platform plugins links beside those.
PLUGIN_LIBRARIES = {
    "xcb": {
        "libX11-xcb.so.1": Package("libx11-xcb1", "libX11-xcb", "libx11"),
        "libxcb.so.1": Package("libxcb1", "libxcb", "libxcb"),
        "libxcb-cursor.so.0": Package("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
        "libxcb-icccm.so.4": Package("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
        "libxcb-image.so.0": Package("libxcb-image0", "xcb-util-image", "xcb-util-image"),
        "libxcb-keysyms.so.1": Package("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
        "libxcb-randr.so.0": Package("libxcb-randr0", "libxcb", "libxcb"),
        "libxcb-render.so.0": Package("libxcb-render0", "libxcb", "libxcb"),
        "libxcb-render-util.so.0": Package("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
        "libxcb-shape.so.0": Package("libxcb-shape0", "libxcb", "libxcb"),
        "libxcb-shm.so.0": Package("libxcb-shm0", "libxcb", "libxcb"),
        "libxcb-sync.so.1": Package("libxcb-sync1", "libxcb", "libxcb"),
        "libxcb-util.so.1": Package("libxcb-util1", "xcb-util", "xcb-util"),
        "libxcb-xfixes.so.0": Package("libxcb-xfixes0", "libxcb", "libxcb"),
        "libxcb-xkb.so.1": Package("libxcb-xkb1", "libxcb", "libxcb"),
        "libxkbcommon-x11.so.0": Package("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    },
    "wayland": {
        "libwayland-client.so.0": Package("libwayland-client0", "libwayland-client", "wayland"),
        "libwayland-cursor.so.0": Package("libwayland-cursor0", "libwayland-cursor", "wayland"),
    },
}
_INSTALLERS = {"debian": "apt-get install", "fedora": "dnf install", "arch": "pacman -S", "suse": "zypper install"}
_FONTS = {"debian": "fonts-dejavu-core", "fedora": "dejavu-sans-fonts", "arch": "ttf-dejavu", "suse": "dejavu-fonts"}


def _family() -> str | None:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return None
    names = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".replace("ubuntu", "debian").split()
    return next((name for name in names if name in _INSTALLERS), None)


def _command(family: str, packages: Iterable[str]) -> str:
    return f"sudo {_INSTALLERS[family]} {' '.join(dict.fromkeys(packages))}"


def missing_libraries(libraries: dict[str, Package]) -> dict[str, Package]:
    missing = {}
    for library in libraries:
        try:
            ctypes.CDLL(library)
        except OSError as error:
            # The loader names the file that it lacks, which may be one that this library needs.
            lacking = str(error).partition(":")[0]
            lacking = lacking if lacking in libraries else library
            missing[lacking] = libraries[lacking]
    return dict(sorted(missing.items()))


def library_cure(missing: dict[str, Package]) -> str:
    family = _family()
    if family is None:
        names = " ".join(dict.fromkeys(package.debian for package in missing.values()))
        return f"Install the packages that hold them. Debian calls them: {names}"
    # zypper finds a package by a library that it holds.
    packages = (f"'{name}()(64bit)'" if family == "suse" else getattr(each, family) for name, each in missing.items())
    return f"Run this, or ask your administrator to: {_command(family, packages)}"


def font_cure() -> str:
    own_cure = "Copy a .ttf font into ~/.local/share/fonts"
    return f"{own_cure}, or run: {_command(family, [_FONTS[family]])}" if (family := _family()) else f"{own_cure}."


def debian_packages_lacking() -> list[str]:
    """All that drawing needs here: Qt's libraries, and those for the display if there is one."""
    if platform.system() != "Linux" or _family() != "debian":
        return []
    wanted = dict(QT_LIBRARIES)
    for plugin, variable in (("xcb", "DISPLAY"), ("wayland", "WAYLAND_DISPLAY")):
        wanted |= PLUGIN_LIBRARIES[plugin] if os.environ.get(variable) else {}
    return list(dict.fromkeys(package.debian for package in missing_libraries(wanted).values()))


if __name__ == "__main__":
    print(*debian_packages_lacking())
