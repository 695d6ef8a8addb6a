"""Writes parameters.md from the parameters' definitions."""

from pathlib import Path
from typing import get_args

from simcore.parameters import Settings, own_parameters
from simcore.risk.ferries import FerrySettings
from simcore.study.settings import AnyMeasure, StudySettings
from simcore.traffic.cleaning import CleaningSettings

PAGE = Path(__file__).with_suffix(".md")
INTRODUCTION = """\
# Parameters

An origin is **published**, **derived** from published figures, **assumed** by us, or the **user**'s to choose.
A default holds under both methods, unless another is given for the refined one. A new oil study is refined.
The range is that of the sensitivity tornado. `python docs/parameters.py` writes this page.
"""


def shown(value):
    if isinstance(value, tuple):
        return ", ".join(map(shown, value))
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def default_of(parameter):
    values = [f"{shown(value)} {parameter.unit}".strip() for value in (parameter.value, parameter.refined)]
    return values[0] if parameter.refined is None else "; refined: ".join(values)


def section(title, settings):
    rows = [
        f"| `{p.path}` | {default_of(p)} | {p.origin} | {' to '.join(map(shown, p.span or ()))} | "
        f"{p.title}. {p.help} |\n"
        for p in own_parameters(settings)
    ]
    return (
        f"\n## {title}\n\n| Key | Default | Origin | Range | Meaning |\n|---|---|---|---|---|\n" + "".join(rows)
        if rows
        else ""
    )


def page():
    defaults = {name: field.default for name, field in StudySettings.model_fields.items()}
    defaults |= {"ferries": FerrySettings(), "ferries.counting": FerrySettings().counting}
    sections = [section(f"`[{name}]`", value) for name, value in defaults.items() if isinstance(value, Settings)]
    measures = [kind.model_construct() for kind in get_args(AnyMeasure)]
    sections += [section(f"Measure `{measure.kind}`", measure) for measure in measures]
    return INTRODUCTION + "".join(sections) + section("Cleaning", CleaningSettings())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
