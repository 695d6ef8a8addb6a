"""What a reader must know before trusting a study's numbers."""

import numpy as np

from simcore.arrays import Mask
from simcore.counting.records import Obstacle
from simcore.counting.scenarios import Accident
from simcore.risk.attributes import MODEL_OF_TYPE
from simcore.risk.calibration import Calibration
from simcore.risk.ferries import FerrySettings, services_of
from simcore.risk.incidents import INCIDENTS, MODELS
from simcore.risk.measures import Escorts, LikelihoodMeasure, ObservedEscorts, Tethering
from simcore.risk.rescue import RescueTug, too_soon_note
from simcore.risk.result import Replay, Result
from simcore.study.settings import AnyMeasure, StudySettings
from simcore.traffic.measures import AddTraffic, FerryService, Headway, NewFerryRoute, SpeedLimit, WhatIf
from simcore.traffic.transits import Fleet, Traffic
from simcore.traffic.vessels import TYPES, type_mask
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period
from simcore.waterway.weather import WeatherModel

_SHORT_SAMPLE_DAYS = 28
_FEW_TRANSITS, _FEW_TRANSITS_SHARE, _MANY_MOMENTS = 5, 0.25, 1_000_000
_GRAZING_MINUTES, _GRAZING_SHARE = 2, 0.25
_CROWDED_SHARE = 0.75
_CHANNEL_SHARE = 0.005


def duration_text(minutes: float) -> str:
    if minutes < 120:
        return f"{minutes:.0f} minutes"
    return f"{minutes / 60:.0f} hours" if minutes < 2 * MINUTES_PER_DAY else f"{minutes / MINUTES_PER_DAY:.0f} days"


def moving_ships_by_type(traffic: Traffic) -> dict[str, int]:
    types, ships = (traffic.transits[name][~traffic.transits["anchored"]] for name in ("type", "ship"))
    counts = np.bincount(types[np.unique(ships, return_index=True)[1]], minlength=len(TYPES))
    return {TYPES[index].key: int(counts[index]) for index in np.argsort(-counts, kind="stable") if counts[index]}


def no_focus_note(settings: StudySettings, traffic: Traffic) -> str:
    """Say that no focus vessel is under way, or nothing if one is."""
    types = moving_ships_by_type(traffic)
    if (type_mask(settings.focus) & [vessel_type.key in types for vessel_type in TYPES]).any():
        return ""
    listed = ", ".join(f"{key} ({count})" for key, count in types.items()) or "none"
    return (
        f"No focus vessel ({', '.join(settings.focus) or 'none chosen'}) is under way, so there is no risk to count. "
        f"The types under way are: {listed}. Choose among them with --focus, with 'focus' in study.toml, "
        "or in the window under Run > Focus vessels."
    )


def _ferry_notes(settings: StudySettings, ferries: FerrySettings) -> list[str]:
    notes = ["A ferry study counts collisions alone: groundings, allisions and oil are left out, not found to be nil."]
    if sum(own.model == "ferry" for own in settings.coefficients) < len(INCIDENTS):
        notes.append(
            "The ferries' coefficients are illustrative: unless your experts have replaced them, they are borrowed "
            "from those judged for tankers."
        )
    if borrowing := [each.name for each in ferries.classes if not each.failures]:
        which = "Every class" if len(borrowing) == len(ferries.classes) else f"Each of {', '.join(borrowing)}"
        notes.append(f"{which} is assumed to fail as often a minute as the published tankers.")
    if not ferries.human_error:
        notes.append(
            "Human error is assumed to be as frequent on every route and class: no experts have compared them."
        )
    return notes


def input_notes(settings: StudySettings, period: Period) -> list[str]:
    notes = []
    if settings.streams:
        notes.append(f"{'Part of the' if settings.files.transits else 'The'} traffic is modelled, not observed.")
    if settings.weather == WeatherModel() and not settings.files.weather:
        season = settings.weather.climates[0].january
        notes.append(
            f"No weather was given, so it is modelled: wind averaging {season.mean_wind_kn:g} kn from any direction, "
            f"and fog {season.fog_share:.0%} of the time."
        )
    elif not settings.files.weather:
        notes.append("Wind and fog are modelled, not observed.")
    if not settings.files.current_stations and not settings.ferries:
        notes.append("No currents were given, so the water is slack.")
    if period.observed_minutes < _SHORT_SAMPLE_DAYS * MINUTES_PER_DAY:
        notes.append(f"A short sample: yearly figures are scaled up from {duration_text(period.observed_minutes)}.")
    if (missing := period.minutes - period.observed_minutes) > 0:
        notes.append(f"{duration_text(missing).capitalize()} without data are left out when scaling to a year.")
    if settings.ferries:
        notes += _ferry_notes(settings, settings.ferries)
    if settings.accidents is None:
        lent = "the constants of Washington's ferries" if settings.ferries else "the published constants"
        notes.append(
            f"No accident record was given, so {lent} are borrowed. "
            "The results are relative only: compare cases and places, not totals."
        )
    if settings.record_origin:
        notes.append(settings.record_origin)
    for model, origin in dict.fromkeys((own.model, own.origin) for own in settings.coefficients):
        judged = [own for own in settings.coefficients if (own.model, own.origin) == (model, origin)]
        incidents = ", ".join(own.incident.replace("_", " ") for own in judged)
        replaced = "borrowed" if model == "ferry" else "published"
        notes.append(f"The {model} coefficients for {incidents} come from {origin}, in place of the {replaced} ones.")
        notes += dict.fromkeys(warning for own in judged for warning in own.warnings)
    return notes + list(settings.notes)


def _oil_model_notes(settings: StudySettings, traffic: Traffic, is_focus: Mask, calibration: Calibration) -> list[str]:
    notes = [
        f"The calibration fleet has no {model} under way, so {model}s take the published incident rates."
        for model, minutes in zip(MODELS, calibration.fleet_minutes_per_year, strict=True)
        if not minutes and not getattr(settings.incidents, model).minutes_per_year
    ]
    is_as_published = settings.shore.kind == "cells" and settings.counting.cell_nmi == 0.5
    if calibration.is_relative_only and settings.method == "published" and not is_as_published:
        notes.append(
            "The borrowed constants were found with half-mile shore cells; this shore needs a calibration of its own."
        )
    if settings.shore.by_draught and not settings.files.depths:
        notes.append(
            "The study has no depths, so ships ground at the coastline alone, and reefs and banks are missed. "
            "Give depths with --bathymetry, or drop a file of them on the window."
        )
    if (is_focus & ~type_mask(("tanker", "tug"))[traffic.transits["type"]]).any():
        notes.append("Focus vessels that are neither tankers nor tugs borrow the tankers' rates and coefficients.")
    return notes


def _ferry_model_notes(ferries: FerrySettings, traffic: Traffic, is_focus: Mask, calibration: Calibration) -> list[str]:
    notes = [
        f"The calibration fleet has no {each.name} under way, so that class takes the tankers' rates."
        for each, used in zip(ferries.classes, calibration.incidents.records, strict=False)
        if each.failures and each.failures != used
    ]
    if calibration.is_relative_only and ferries.counting != FerrySettings().counting:
        notes.append("The borrowed constants were found with the default counting rule; this one needs its own record.")
    if (is_focus & ~type_mask(("passenger",))[traffic.transits["type"]]).any():
        notes.append("Focus vessels that carry no passengers are scored as ferries.")
    services = services_of(traffic, is_focus, ferries).names
    for what, judged in (("human error", ferries.human_error), ("route and class", ferries.route_and_class)):
        if judged and (unjudged := [name for name in services if name not in judged]):
            notes.append(f"The scale of {what} lacks {'; '.join(unjudged[:3])}, for which a value is assumed.")
    return notes


def result_notes(
    settings: StudySettings, measures: tuple[AnyMeasure, ...], replay: Replay, is_focus: Mask, calibration: Calibration
) -> list[str]:
    traffic, moments = replay.traffic, replay.scenarios.moments
    notes = [note] if not len(moments) and (note := no_focus_note(settings, traffic)) else []
    notes += input_notes(settings, replay.period)
    if not settings.streams and any(isinstance(m, WhatIf) for m in measures):
        notes.append("The what-if traffic of this case is modelled, not observed.")
    for name, fit in calibration.fits.items():
        notes += filter(None, [fit.warning(name)])
        if settings.accidents and not getattr(settings.accidents, name) and not fit.problem:
            notes.append(
                f"The record has no {name}, which is taken as half of one in its {settings.accidents.years:g} years."
            )
        if fit.problem:
            notes.append(f"{fit.problem} The borrowed constants stand in for {name}, so the results are relative only.")
    if settings.ferries:
        notes += _ferry_model_notes(settings.ferries, traffic, is_focus, calibration)
        notes += [
            f"The benefit of '{measure.name}' is not modelled: the ferries' model has no term for speed, so slower "
            "crossings only add minutes at risk. Do not judge a speed limit by it."
            for measure in measures
            if isinstance(measure, SpeedLimit)
        ]
        if (share := len(replay.scenarios.encounters) / max(len(moments), 1)) >= _CROWDED_SHARE:
            notes.append(
                f"The ferries interact with some vessel in {share:.0%} of their minutes. Only the nearest two count, "
                "so in such crowded water the model may understate what more traffic does."
            )
    else:
        notes += _oil_model_notes(settings, traffic, is_focus, calibration)
    if len(moments) and (share := replay.scenarios.column("over_land").mean()) > 0:
        notes.append(
            f"In {100 * share:.2g}% of the focus minutes a vessel is on charted land, or heads for where its "
            "track crosses it (a berth, a river, or a chart that is off). That is not counted as a grounding."
        )
    if lost := replay.disruption.transits_not_completed:
        notes.append(
            f"{lost:,} of the transits were not completed: their risk is missing from the totals, not removed."
        )
    return notes + [note for measure in measures if (note := measure_note(measure, replay, is_focus))]


def shore_note(result: Result) -> str:
    """Warn if the groundings hang on tracks that graze the shore, or else say nothing."""
    scenarios, frequency = result.replay.scenarios, result.frequency["powered_grounding"]
    hours = scenarios.hours_of("powered_grounding")
    share = frequency[hours < _GRAZING_MINUTES / 60].sum() / (frequency.sum() or 1)
    if share < _GRAZING_SHARE:
        return ""
    return (
        f"{share:.0%} of the powered groundings come from moments under {_GRAZING_MINUTES} minutes from the shore. "
        "Few measures can help there, and the figure depends on just where the chart puts the shore and the shoals."
    )


def channel_note(result: Result) -> str:
    """Empty unless ships ground beside water that the chart lacks, and that only their tracks prove."""
    accidents: tuple[Accident, ...] = ("drift_grounding", "powered_grounding")
    total = sum(result.accidents_per_year[accident] for accident in accidents)
    beside = sum(
        result.frequency[accident][result.replay.scenarios.obstacles_of(accident) == Obstacle.CHANNEL_EDGE].sum()
        for accident in accidents
    )
    if not beside >= _CHANNEL_SHARE * total > 0:
        return ""
    return (
        f"{beside / total:.0%} of the groundings lie beside channels that the chart lacks or makes too shallow, and "
        "that only the ships' tracks prove. Their banks are assumed, so better depths would firm up that part."
    )


def rescue_note(result: Result, measures: tuple[AnyMeasure, ...]) -> str:
    if not any(isinstance(measure, RescueTug) for measure in measures):
        return ""
    drift_h = result.replay.scenarios.column("drift_h")
    return too_soon_note(drift_h[~np.isnan(drift_h)], result.frequency["drift_grounding"], measures)


def few_transits_note(result: Result) -> str:
    """Warn if a handful of transits decide the result, as they can in a small sample, or else say nothing."""
    replay, total = result.replay, result.headline
    if not total or len(replay.scenarios.moments) > _MANY_MOMENTS:
        return ""
    by_transit = sum(
        np.bincount(
            replay.transits_of[accident],
            frequency * (result.is_ferry_study or result.spill_m3[accident].sum(axis=0)),
            len(replay.traffic),
        )
        for accident, frequency in result.frequency.items()
    )
    share = np.sort(by_transit)[-_FEW_TRANSITS:].sum() / total
    if share < _FEW_TRANSITS_SHARE:
        return ""
    return (
        f"At most {_FEW_TRANSITS} transits make {share:.0%} of the "
        f"{'collisions' if result.is_ferry_study else 'outflow'}, "
        "so chance weighs heavily on it and on any change in it."
    )


def is_not_modelled(measure: AnyMeasure, traffic: Traffic, is_focus: Mask) -> bool:
    """Tell whether a measure is for tugs alone, whose model has no term for it."""
    if not isinstance(measure, Escorts | Tethering):
        return False
    models = MODEL_OF_TYPE[traffic.transits["type"][measure.vessels.members(traffic) & is_focus]]
    return bool(len(models) and models.all())


def _timetable_note(measure: Headway | NewFerryRoute, replay: Replay) -> str:
    route, period = measure.ferry_route if isinstance(measure, Headway) else measure.name, replay.period
    start = replay.traffic.start[Fleet(route=route).members(replay.traffic)]
    hours = " to ".join(f"{int(h) % 24:02}:{round(h % 1 * 60):02}" for h in (measure.first_hour, measure.last_hour))
    zone = " If the port keeps another time, set period.timezone in study.toml." * (period.timezone == "UTC")
    return (
        f"Under '{measure.name}', {route} has {((start >= 0) & (start < period.minutes)).sum():,} crossings in the "
        f"{duration_text(period.minutes)} replayed, leaving from {hours} {period.timezone}.{zone}"
    )


def measure_note(measure: AnyMeasure, replay: Replay, is_focus: Mask) -> str:
    traffic, exposure = replay.traffic, replay.exposure
    if isinstance(measure, Headway | NewFerryRoute):
        return _timetable_note(measure, replay)
    if isinstance(measure, AddTraffic | FerryService | ObservedEscorts):
        return ""
    members = measure.vessels.members(traffic)
    if isinstance(measure, LikelihoodMeasure) or measure.kind == "double_hull":
        members &= is_focus
    if not members.any() and is_focus.any() and getattr(measure, "factor", 1) >= 1:
        return f"'{measure.name}' applies to no vessel that it could affect, so it changes nothing."
    if hasattr(measure, "area") and not measure.area.is_everywhere and not replay.disruption.transits_not_completed:
        is_there = replay.geography.cells(measure.area)[exposure.cell]
        if (
            members.any()
            and not np.isin(
                exposure.type[is_there], np.flatnonzero(np.bincount(traffic.transits["type"][members]))
            ).any()
        ):
            return f"None of the vessels of '{measure.name}' sails in its area, so it changes nothing."
    if isinstance(measure, Escorts | Tethering) and MODEL_OF_TYPE[traffic.transits["type"][members]].any():
        return f"'{measure.name}' is not modelled for ATBs, ITBs and tows: the experts' tug model has no escort term."
    return ""
