"""The features of a user's map. Every layer, feature and attribute ends in the account: used, or left out and why."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import count_part, count_read, leave_out, remark, start_again, use_columns
from simcore.readers.columns import plain
from simcore.readers.maps import (
    datasets_of,
    features_written,
    file_name,
    is_kml,
    layer_names,
    read_layers,
    side_suffixes,
)
from simcore.readers.text import Source
from simcore.waterway.outlines import valid_polygons

NAME_FIELDS = ("name", "zone", "zone_name", "objnam", "label", "area_name", "title", "navn", "naam", "nom", "nombre")
# A path drawn by hand ends near its start, not on it. This is the widest gap, as a share of its length.
_NEARLY_CLOSED = 0.05
_NO_NUMBER = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
_KML_STYLE_FIELDS = {"tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "icon"}


@dataclass(eq=False)
class Feature:
    source: Source
    layer: str
    number: int
    """From 1, through all the layers."""
    shape: BaseGeometry
    attributes: dict[str, Any]
    """Those that have a value."""
    left_out: str = "nothing in it could be used"
    """Why. It is empty once a reader has called `use`, so a feature that a reader forgets is still reported."""

    def use(self) -> None:
        self.left_out = ""

    def header(self, *names: str) -> str | None:
        """The first of these attributes that it has, whatever the letter case and the spacing."""
        headers = {plain(header): header for header in self.attributes}
        return next((headers[plain(name)] for name in names if plain(name) in headers), None)

    def text(self, meaning: str, *names: str) -> str:
        """The first of these attributes, which is entered in the account as read for `meaning`. Empty if none."""
        if (header := self.header(*names)) is None:
            return ""
        use_columns(self.source, {meaning: header})
        value = self.attributes[header]
        return f"{value:.10g}" if isinstance(value, float) else " ".join(str(value).split())

    def quantity(self, meaning: str, *names: str) -> float | None:
        """As `text`, for a number. It may be held as text, and with a decimal comma."""
        text = self.text(meaning, *names)
        if number_in(text) is None and text.lower() not in _NO_NUMBER:
            raise InputError(f"{self}: '{self.header(*names)}' is '{text}', which is not a number. Correct it.")
        return number_in(text)

    @property
    def place(self) -> str:
        header = self.header(*NAME_FIELDS)
        return f"'{self.attributes[header]}'" if header else f"feature {self.number}"

    def __str__(self) -> str:
        return f"{self.source}, {self.place}"


def number_in(text: str) -> float | None:
    text = text.strip().replace("−", "-").replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else None


def shapes_of(features: list[Feature]) -> Array:
    return np.array([feature.shape for feature in features], object)


def lines_in(shapes: Any) -> Array:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return np.asarray(parts[(shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)])


def areas_of(shape: BaseGeometry) -> Array:
    """Its polygons, and what its closed or nearly closed lines enclose."""
    rings = []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines_in(shape)))):
        points = shapely.get_coordinates(line)
        if len(points) > 3 and np.hypot(*(points[0] - points[-1])) <= _NEARLY_CLOSED * line.length:
            rings.append(shapely.Polygon(points))
    return valid_polygons(np.array([shape, *rings], object))


def _has_value(value: Any) -> bool:
    if isinstance(value, str):
        return bool(value.strip())
    return value is not None and not (isinstance(value, float) and np.isnan(value))


@contextmanager
def features_of(
    source: Source,
    why_not: Callable[[str], str] = lambda layer: "",
    is_routine: Callable[[str], bool] = lambda _: False,
) -> Iterator[list[Feature]]:
    """The features that have a shape, from all layers but those for which `why_not` gives a reason.

    On leaving, those that were not used go into the account. A layer left out makes a note, unless it `is_routine`.
    """
    start_again(source, "layer", "feature")
    wanted = []
    for name, geometry in layer_names(source).items():
        reason = why_not(name) or ("" if geometry else "a table without shapes")
        count_part(source, "layer", name, reason, routine=is_routine(name) or name == "layer_styles")
        if not reason:
            wanted.append(name)
    features: list[Feature] = []
    for name, layer in read_layers(source, wanted).items():
        columns = {key: values.tolist() for key, values in layer.fields.items() if key not in _KML_STYLE_FIELDS}
        use_columns(source, {}, [key for key, values in columns.items() if any(map(_has_value, values))])
        for row, shape in enumerate(() if layer.shapes is None else layer.shapes):
            attributes = {key: values[row] for key, values in columns.items() if _has_value(values[row])}
            features.append(Feature(source, name, len(features) + 1, shape or shapely.Point(), attributes))
    count_read(source, "feature", len(features))
    _report_what_gdal_skips(source, len(features) if len(wanted) == len(layer_names(source)) else None)
    if features and all(feature.shape.is_empty for feature in features) and not file_name(source).endswith(".000"):
        raise InputError(
            f"{source}: none of its features has a shape that can be read. "
            "Check that each has a geometry, with coordinates that are numbers and not text."
        )
    for feature in features:
        if feature.shape.is_empty:
            feature.left_out = "no shape that can be read"
    yield [feature for feature in features if not feature.shape.is_empty]
    for feature in features:
        if feature.left_out:
            leave_out(source, "feature", feature.left_out, 1, feature.place)


def _report_what_gdal_skips(source: Source, features_read: int | None) -> None:
    """`features_read` is None if some layers were passed over."""
    written = 0
    for dataset in datasets_of(source):
        written += features_written(dataset)
        if file_name(dataset).lower().endswith(".shp") and ".dbf" not in side_suffixes(dataset):
            remark(source, "its .dbf file is missing, so its shapes have no names or other attributes.")
        if is_kml(dataset) and re.search(r"<(?:\w+:)?NetworkLink[\s>]", dataset.text()):
            remark(source, "its links to other files were not followed. Give those files too.")
    if features_read is not None and written > features_read:
        count_read(source, "feature", written - features_read)
        leave_out(source, "feature", "no shape that can be read", written - features_read)
