"""Pictures as files."""

from pathlib import Path

from PySide6.QtGui import QImage, QImageWriter

from simcore.saving import replacing


def save_picture(image: QImage, path: Path) -> Path:
    """As PNG, or as JPEG if the name says so."""
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg"):
        path = path.with_name(f"{path.name}.png")
    with replacing(path) as draft:
        writer = QImageWriter(str(draft))
        written, fault = writer.write(image), writer.errorString()
        writer.device().close()
        if not written:
            raise OSError(fault)
    return path
