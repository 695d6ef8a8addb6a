"""The tanker and tug attributes as a study codes them, in the words that experts read (App D Tables D-2 to D-5)."""

import difflib
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from simcore.errors import InputError
from simcore.experts.attribute_set import Attribute, AttributeSet
from simcore.experts.scaling import Scale
from simcore.folders import ASSETS
from simcore.readers.text import read_text
from simcore.risk.coefficients import JUDGED_MODELS, published_coefficients
from simcore.risk.ferries import RelativeRate, services_of
from simcore.risk.incidents import INCIDENTS, MODELS
from simcore.risk.scales import CURRENT_LEVELS, HOOKUP_LEVELS, SCENARIO_LEVELS, TUG_CARGO_LEVELS, WORST_WIND_KN
from simcore.study.settings import StudySettings
from simcore.study.toml_text import explain, parse_toml
from simcore.workflow.workflow import Workflow

SCALE_TITLES = {
    "location": "Location",
    "vessel_type": "Vessel type",
    "scenario": "Traffic scenario",
    "current_direction": "Current direction",
    "tug_cargo": "Tug's cargo",
    "hookup": "Hook-up",
    "human_error": "Human error by route and class",
    "route_and_class": "Route and class",
}
_FERRY_SCALES, _SHARED_SCALES = ("human_error", "route_and_class"), ("vessel_type", "scenario")
_FERRY_VESSELS_LIKE = {
    "Tug": "Tug without barge",
    "Cargo ship": "Bulk carrier",
    "Passenger vessel": "Passenger vessel",
    "Fishing vessel": "Fishing vessel",
    "Recreational vessel": "Recreational vessel",
}
_MISSPELT_FROM = 0.85
_ELSEWHERE = "Outside any zone"
_LEVELS = {
    "vessel_type": (
        *("tug without barge", "ATB or ITB", "tug pushing ahead", "container ship", "tanker", "bulk carrier"),
        *("freighter", "passenger vessel", "service vessel", "public vessel", "fishing vessel"),
        *("tug towing astern", "recreational vessel"),
    ),
    "scenario": SCENARIO_LEVELS,
    "current_direction": CURRENT_LEVELS,
    "tug_cargo": TUG_CARGO_LEVELS,
    "hookup": HOOKUP_LEVELS,
}
_INCIDENT_WORDS = (
    "Complete propulsion loss",
    "Complete steering loss at a moderate angle",
    "Complete navigational aid loss",
    "Human error",
    "Nearby vessel incident",
)
_IMPOSSIBLE: dict[str, tuple[dict[str, tuple[str, ...]], ...]] = {
    "tanker": ({"escorts": ("No escort",), "tethering": ("Tethered",)},),
    "tug": (
        {"cargo": ("No barge",), "hookup": ("ATB or ITB", "Pushing ahead", "Towing astern")},
        {"cargo": ("Empty barge", "Containers", "Bulk cargo", "Crane", "Oil", "Logs"), "hookup": ("No barge",)},
        {"cargo": ("Containers", "Bulk cargo", "Crane", "Logs"), "hookup": ("ATB or ITB",)},
        {"cargo": ("Logs",), "hookup": ("Pushing ahead",)},
    ),
}


def scales_of(settings: StudySettings) -> list[str]:
    """Those of `SCALE_TITLES` that the study uses."""
    if settings.ferries:
        return [*_FERRY_SCALES, *_SHARED_SCALES]
    return [name for name in SCALE_TITLES if name not in _FERRY_SCALES]


def _service_levels(workflow: Workflow, scale: str) -> dict[str, float]:
    """Of the routes and classes that sail in the base case."""
    settings = workflow.study.settings
    if settings.ferries is None:
        raise InputError(f"The scale of {SCALE_TITLES[scale].lower()} belongs to ferry studies, and this is none.")
    traffic = workflow.traffic(settings.base)[0]
    services = services_of(traffic, workflow.is_focus(traffic), settings.ferries)
    values = services.human_error if scale == "human_error" else services.attribute
    return dict(zip(services.names, values.tolist(), strict=True))


def scale_levels(workflow: Workflow, scale: str) -> dict[str, float]:
    """The present value of each level of one of `SCALE_TITLES`."""
    scales = workflow.study.settings.scales
    if scale in _FERRY_SCALES:
        return _service_levels(workflow, scale)
    if scale != "location":
        return {n[0].upper() + n[1:]: value for n, value in zip(_LEVELS[scale], getattr(scales, scale), strict=True)}
    given = {zone.name: scales.zone_locations.get(zone.name, zone.location) for zone in workflow.geography().zones}
    return {name: scales.location_outside_zones if value is None else value for name, value in given.items()}


def levels_to_compare(workflow: Workflow, scale: str) -> dict[str, float]:
    if len(levels := scale_levels(workflow, scale)) < 2:
        needs = "locations needs two zones" if scale == "location" else "routes and classes needs two of them"
        raise InputError(f"A scale of {needs} or more. Draw them on the Traffic page.")
    return levels


def with_scale(workflow: Workflow, name: str, scale: Scale) -> StudySettings:
    levels, settings = list(levels_to_compare(workflow, name)), workflow.study.settings
    if missing := [level for level in levels if level not in scale.items]:
        raise InputError(f"The answers do not cover {', '.join(missing)}. A scale needs all its levels, so spelt.")
    for item in set(scale.items) - set(levels):
        if alike := difflib.get_close_matches(item, levels, 1, _MISSPELT_FROM):
            raise InputError(
                f"'{item}' is no level of this scale, but is much like '{alike[0]}'. Correct or rename it."
            )
    if not any(tested.is_kept for tested in scale.experts.values()):
        raise InputError("No expert is consistent enough to keep, so these answers cannot make a scale.")
    if name == "human_error":
        # Bradley-Terry scores are ratios already: they are kept so, not stretched from 0 to 1.
        ratios = zip(levels, *scale.ratios(levels), strict=True)
        judged = {level: RelativeRate(relative=relative, log_sd=log_sd) for level, relative, log_sd in ratios}
        return settings.changed_at("ferries.human_error", judged)
    values = scale.values(levels)
    if values != list(scale_levels(workflow, name).values()):
        stale = (
            f"The scale of {name.replace('_', ' ')} has changed since the coefficients were fitted. "
            "Use the answers again."
        )
        own = (each.changed(warnings=tuple(dict.fromkeys([*each.warnings, stale]))) for each in settings.coefficients)
        settings = settings.changed(coefficients=tuple(own))
    if path := {"location": "scales.zone_locations", "route_and_class": "ferries.route_and_class"}.get(name):
        return settings.changed_at(path, dict(zip(levels, values, strict=True)))
    return settings.changed_at(f"scales.{name}", tuple(values))


def _no_yes(names: Sequence[str]) -> dict[str, float]:
    return dict(zip(names, (0.0, 1.0), strict=True))


def _ferry_set(workflow: Workflow) -> AttributeSet:
    """The bundled set, with the study's own scales of scenarios and of vessels met."""
    bundled, met = _read_set(ASSETS / "experts" / "ferry.toml"), scale_levels(workflow, "vessel_type")
    scales = {
        "scenario": scale_levels(workflow, "scenario"),
        "vessel_type": {level: met[like] for level, like in _FERRY_VESSELS_LIKE.items()},
    }
    attributes = (a.changed(levels=scales.get(a.name.rpartition("_")[0], a.levels)) for a in bundled.attributes)
    return bundled.changed(attributes=tuple(attributes))


def study_set(workflow: Workflow, model: str) -> AttributeSet:
    if model == "ferry":
        return _ferry_set(workflow)
    scales, own = workflow.study.settings.scales, f"{model.capitalize()} description"
    locations = scale_levels(workflow, "location")
    if len(locations) < 2:
        locations[_ELSEWHERE] = scales.location_outside_zones
    escorts = {"2 escorts": 0.0, "1 escort": 0.5, "No escort": 1.0}
    cargo = scale_levels(workflow, "tug_cargo") if model == "tug" else _no_yes(("In ballast", "Laden"))
    winds = {f"{knots} knots" if knots else "Calm": knots / WORST_WIND_KN for knots in range(0, WORST_WIND_KN + 1, 10)}
    met, water, close = "Interacting vessel", "Waterway conditions", f"{scales.close_nmi:g} nmi"
    described = {
        "location": ("Location", own, locations),
        "direction": ("Direction", own, _no_yes(("Inbound", "Outbound"))),
        "cargo": ("Cargo", own, cargo),
        "escorts": ("Escorts", own, escorts),
        "tethering": ("Tethering", own, _no_yes(("Tethered", "Untethered"))),
        "hookup": ("Hook-up", own, scale_levels(workflow, "hookup")),
        "vessel_type": ("Vessel type", met, scale_levels(workflow, "vessel_type")),
        "scenario": ("Traffic scenario", met, scale_levels(workflow, "scenario")),
        "proximity": ("Traffic proximity", met, _no_yes((f"More than {close}", f"Less than {close}"))),
        "visibility": ("Visibility", water, _no_yes(("More than 0.5 nmi", "Less than 0.5 nmi"))),
        "wind_direction": ("Wind direction", water, _no_yes(("Along the vessel", "Abeam"))),
        "wind_speed": ("Wind speed", water, winds),
        "current": ("Current", water, _no_yes(("Almost slack", "Full ebb or flood"))),
        "current_direction": ("Current direction", water, scale_levels(workflow, "current_direction")),
    }
    terms = published_coefficients()[MODELS.index(model)].terms
    return AttributeSet(
        name=model,
        applies_to=model,
        attributes=tuple(
            Attribute(name=name, label=label, group=group, levels=levels)
            for name, (label, group, levels) in described.items()
            if name in terms
        ),
        interactions=tuple(term for term in terms if "*" in term),
        incidents=dict(zip(INCIDENTS, _INCIDENT_WORDS, strict=True)),
        impossible=_IMPOSSIBLE[model],
    )


def attribute_set(workflow: Workflow, name: str) -> AttributeSet:
    """One of `JUDGED_MODELS`, or a TOML file."""
    return study_set(workflow, name).without_constants() if name in JUDGED_MODELS else _read_set(Path(name))


def _read_set(path: Path) -> AttributeSet:
    data = parse_toml(read_text(path), path)
    try:
        return AttributeSet.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, data)}") from None
