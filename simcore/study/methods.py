"""The published and the refined method: two presets of ordinary settings on one engine.

A parameter belongs to the presets if it is declared with a `refined` value.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from simcore.parameters import Settings, own_parameters

Method = Literal["published", "refined"]
METHODS: tuple[Method, ...] = ("published", "refined")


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
