"""Draws the icon in the sizes that each system needs: python packaging/icons.py FOLDER."""

import sys
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtGui import QGuiApplication

from maritime_gui.installation.identity import ICON_SIZES, icon_pixmap


def write_icons(folder: Path) -> None:
    QGuiApplication.instance() or QGuiApplication(["icons", "-platform", "offscreen"])
    folder.mkdir(parents=True, exist_ok=True)
    images: list[Image.Image] = [ImageQt.fromqpixmap(icon_pixmap(pixels)) for pixels in (*ICON_SIZES, 512, 1024)]
    for image in images:
        image.save(folder / f"searoom-{image.width}.png")
    images[-1].save(folder / "searoom.ico", sizes=[(pixels, pixels) for pixels in ICON_SIZES], append_images=images)
    images[-1].save(folder / "searoom.icns", append_images=images)


if __name__ == "__main__":
    write_icons(Path(sys.argv[1]))
