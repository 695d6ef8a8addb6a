"""Declaring the record types that kernels and models share."""

from typing import Any, NamedTuple

import numpy as np


class RecordField(NamedTuple):
    name: str
    storage: str
    """A numpy type code, such as `f4`."""
    unit: str
    """A unit of measure, "flag", "count", or "index of" whatever it points into."""
    meaning: str


def record_type(*fields: tuple[str, str, str, str]) -> np.dtype[Any]:
    """An aligned numpy record type. Each field is given as a `RecordField`: name, storage, unit and meaning."""
    return np.dtype([(field.name, field.storage) for field in map(RecordField._make, fields)], align=True)
