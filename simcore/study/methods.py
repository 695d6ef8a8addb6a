"""The published and the refined method: two presets of ordinary settings on one engine.

A parameter belongs to the presets if it is declared with a `refined` value.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from simcore.errors import InputError
from simcore.parameters import Settings, own_parameters

Method = Literal["published", "refined"]
METHODS: tuple[Method, ...] = ("published", "refined")


def known_method(method: Method) -> Method:
    """The method that a script named, or an error that says which there are."""
    if method not in METHODS:
        raise InputError(f"'{method}' is no method. Choose {' or '.join(METHODS)}.")
    return method


@cache
def preset(study_settings: type[Settings], method: Method) -> dict[tuple[str, str], Any]:
    """The value that a method gives to each parameter in which the two differ, by its section and name."""
    return {
        (section, parameter.path): parameter.refined if method == "refined" else parameter.default
        for section, field in study_settings.model_fields.items()
        if isinstance(field.default, Settings)
        for parameter in own_parameters(field.default)
        if parameter.refined is not None
    }


def with_preset_filled_in(study_settings: type[Settings], data: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a `study.toml`, with its method's values for the parameters that it leaves out."""
    filled = dict(data)
    if data.get("method") == "refined":
        for (section, name), value in preset(study_settings, "refined").items():
            if isinstance(table := filled.get(section, {}), dict):
                filled[section] = {name: value, **table}
    return filled
