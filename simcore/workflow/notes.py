"""What a reader must know before trusting a study's numbers."""

import numpy as np

from simcore.arrays import Mask
from simcore.risk.attributes import MODEL_OF_TYPE
from simcore.risk.calibration import GEOMETRIC_KINDS, Calibration
from simcore.risk.ferries import FerrySettings, services_of
from simcore.risk.incidents import INCIDENTS, MODELS
from simcore.risk.levels import UpdatedLevel
from simcore.risk.measures import Escorts, LikelihoodMeasure, ObservedEscorts, Tethering
from simcore.risk.result import Caveat, Replay
from simcore.study.settings import AnyMeasure, StudySettings
from simcore.traffic.measures import (
    AddTraffic,
    FerryService,
    Headway,
    MovedLane,
    NewFerryRoute,
    NewStructures,
    SpeedLimit,
    WhatIf,
)
from simcore.traffic.transits import Fleet, Traffic
from simcore.traffic.vessels import TYPES, type_mask
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period
from simcore.waterway.weather import WeatherModel

_SHORT_SAMPLE_DAYS, _ALL_SEASONS_DAYS = 28, 300
_CROWDED_SHARE = 0.75
_MUCH_LOST = "The yearly figures lack that traffic"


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
    return Caveat(
        f"No focus vessel ({', '.join(settings.focus) or 'none chosen'}) is under way, so there is no risk to count. "
        f"The types under way are: {listed}. Choose among them with --focus, with 'focus' in study.toml, "
        "or in the window under Run > Focus vessels.",
        10,
    )


def _ferry_notes(settings: StudySettings, ferries: FerrySettings) -> list[str]:
    notes: list[str] = [
        Caveat("A ferry study counts collisions alone: groundings, allisions and oil are left out, not found nil.", 2)
    ]
    if sum(own.model == "ferry" for own in settings.coefficients) < len(INCIDENTS):
        notes.append(
            Caveat(
                "The ferries' coefficients are illustrative: unless your experts have replaced them, they are borrowed "
                "from those judged for tankers.",
                3,
            )
        )
    if borrowing := [each.name for each in ferries.classes if not each.failures]:
        which = "Every class" if len(borrowing) == len(ferries.classes) else f"Each of {', '.join(borrowing)}"
        notes.append(f"{which} is assumed to fail as often a minute as the published tankers.")
    if not ferries.human_error:
        notes.append(
            "Human error is assumed to be as frequent on every route and class: no experts have compared them."
        )
    return notes


def traffic_notes(settings: StudySettings, period: Period) -> list[str]:
    notes: list[str] = []
    if settings.streams:
        notes.append(
            Caveat(f"{'Part of the' if settings.files.transits else 'The'} traffic is modelled, not observed.")
        )
    if period.observed_minutes < _SHORT_SAMPLE_DAYS * MINUTES_PER_DAY:
        length = duration_text(period.observed_minutes)
        notes.append(Caveat(f"A short sample: yearly figures are scaled up from {length}.", 9))
    elif period.observed_minutes < _ALL_SEASONS_DAYS * MINUTES_PER_DAY:
        length = duration_text(period.observed_minutes)
        notes.append(Caveat(f"Yearly figures are scaled up from {length}. The other seasons may differ.", 2))
    if (missing := period.minutes - period.observed_minutes) > 0:
        notes.append(f"{duration_text(missing).capitalize()} without data are left out when scaling to a year.")
    return notes


def input_notes(settings: StudySettings, period: Period) -> list[str]:
    notes = traffic_notes(settings, period)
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
    if settings.ferries:
        notes += _ferry_notes(settings, settings.ferries)
    if settings.accidents is None and not settings.calibration_in_use.from_geometry:
        lent = "the constants of Washington's ferries" if settings.ferries else "the published constants"
        notes.append(
            Caveat(
                f"No accident record was given, so {lent} are borrowed. "
                "The results are relative only: compare cases and places, not totals.",
                7,
            )
        )
    if settings.record_origin:
        notes.append(Caveat(settings.record_origin, 0.5))
    for model, origin in dict.fromkeys((own.model, own.origin) for own in settings.coefficients):
        judged = [own for own in settings.coefficients if (own.model, own.origin) == (model, origin)]
        incidents = ", ".join(own.incident.replace("_", " ") for own in judged)
        replaced = "borrowed" if model == "ferry" else "published"
        notes.append(f"The {model} coefficients for {incidents} come from {origin}, in place of the {replaced} ones.")
        notes += dict.fromkeys(warning for own in judged for warning in own.warnings)
    return notes + [Caveat(note, 5) if _MUCH_LOST in note else note for note in settings.notes]


def _oil_model_notes(settings: StudySettings, traffic: Traffic, is_focus: Mask, calibration: Calibration) -> list[str]:
    notes: list[str] = [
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
            Caveat(
                "The study has no depths, so ships ground at the coastline alone, and reefs and banks are missed. "
                "Drop a file of depths on the window, or give it to 'searoom new' with --bathymetry.",
                3,
            )
        )
    minutes = (traffic.end - traffic.start) * (is_focus & ~traffic.transits["anchored"])
    if of_others := minutes[~type_mask(("tanker", "tug"))[traffic.transits["type"]]].sum():
        share = of_others / minutes.sum()
        text = (
            f"Vessels that are neither tankers nor tugs make {share:.0%} of the focus vessels' time. They borrow the "
            "tankers' rates and coefficients, and spill only their fuel."
        )
        notes.append(Caveat(text, 4) if share > 0.5 else text)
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
        notes += filter(None, [Caveat(fit.warning(name), 5)])
        if settings.accidents and settings.accidents.count(name) == 0 and not (fit.problem or fit.prior):
            notes.append(
                f"The record has no {name}, which is taken as half of one in its {settings.accidents.years:g} years."
            )
        if fit.problem:
            notes.append(
                Caveat(
                    f"{fit.problem} The borrowed constants stand in for {name}, so the results are relative only.", 7
                )
            )
    notes += _level_notes(settings, calibration) if len(moments) else []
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
            Caveat(
                f"{lost:,} of the transits were not completed: their risk is missing from the totals, not removed.", 6
            )
        )
    return notes + [
        note for measure in measures if (note := measure_note(measure, measures, replay, is_focus, settings))
    ]


def is_not_modelled(measure: AnyMeasure, traffic: Traffic, is_focus: Mask, settings: StudySettings) -> bool:
    """Tell whether a measure is for tugs alone, whose model has no term for it."""
    if not isinstance(measure, Escorts | Tethering) or settings.scales.escorts_for_tows:
        return False
    models = MODEL_OF_TYPE[traffic.transits["type"][measure.vessels.members(traffic) & is_focus]]
    return bool(len(models) and models.all())


def _level_notes(settings: StudySettings, calibration: Calibration) -> list[str]:
    """Say what set the level of each line of accidents, where no long record did."""
    notes: list[str] = []
    fits = {name: fit for name, fit in calibration.fits.items() if fit.prior}
    factor = f"within a factor of {settings.calibration.level_factor:g} or so"
    if lines := [name for name, fit in fits.items() if fit.source == "geometric"]:
        text = f"With no record of them, the level of {' and '.join(lines)} comes from the geometry of the tracks"
        notes.append(Caveat(f"{text}, by IALA's method. It is right only {factor}. The oil is less certain still.", 5))
    for name, fit in fits.items():
        if isinstance(level := fit.level, UpdatedLevel) and fit.source == "record":
            origin = "geometry gives" if fit.prior == "geometric" else "the borrowed constants give"
            notes.append(
                f"The record of {level.count:g} {name} in {level.years:g} years is short, so it moves the "
                f"{level.prior_per_year:.2g} a year that {origin} to {level.per_year:.2g}, and does not replace it."
            )
    borrowed = [name for name, fit in fits.items() if fit.is_borrowed and not fit.problem]
    if too_few := " or ".join(name for name in borrowed if name in GEOMETRIC_KINDS):
        notes.append(
            Caveat(
                f"There is no record of {too_few}, and the tracks' geometry gives too few candidates, so the Salish "
                "Sea's constants are borrowed. The results are relative only: compare cases and places, not totals.",
                7,
            )
        )
    if "allisions" in borrowed:
        text = "Allisions, or bumps at a berth, borrow the Salish Sea's constants, and may be far too many."
        notes.append(Caveat(text, 2))
    return notes


def _timetable_note(measure: Headway | NewFerryRoute, replay: Replay) -> str:
    route, period = measure.ferry_route if isinstance(measure, Headway) else measure.name, replay.period
    start = replay.traffic.start[Fleet(route=route).members(replay.traffic)]
    hours = " to ".join(f"{int(h) % 24:02}:{round(h % 1 * 60):02}" for h in (measure.first_hour, measure.last_hour))
    zone = " If the port keeps another time, set period.timezone in study.toml." * (period.timezone == "UTC")
    return (
        f"Under '{measure.name}', {route} has {((start >= 0) & (start < period.minutes)).sum():,} crossings in the "
        f"{duration_text(period.minutes)} replayed, leaving from {hours} {period.timezone}.{zone}"
    )


def _lacks_escorts(tethering: Tethering, measures: tuple[AnyMeasure, ...], replay: Replay) -> bool:
    """Whether no measure gives an escort to any vessel that is to be tethered, where it is to be."""
    vessels, cells = tethering.vessels.members(replay.traffic), replay.geography.cells(tethering.area)
    return not any(
        isinstance(other, ObservedEscorts)
        or (
            isinstance(other, Escorts)
            and (other.number or other.two_in_zones)
            and (vessels & other.vessels.members(replay.traffic)).any()
            and (cells & replay.geography.cells(other.area)).any()
        )
        for other in measures
    )


def measure_note(
    measure: AnyMeasure, measures: tuple[AnyMeasure, ...], replay: Replay, is_focus: Mask, settings: StudySettings
) -> str:
    """Say what a reader must know of one of a case's `measures`, above all why it does nothing; or say nothing."""
    traffic, exposure = replay.traffic, replay.exposure
    if isinstance(measure, Headway | NewFerryRoute):
        return _timetable_note(measure, replay)
    if isinstance(measure, AddTraffic | FerryService | ObservedEscorts | NewStructures):
        return ""
    members = measure.vessels.members(traffic)
    if isinstance(measure, LikelihoodMeasure) or measure.kind == "double_hull":
        members &= is_focus
    if not members.any() and is_focus.any() and getattr(measure, "factor", 1) >= 1:
        return Caveat(f"'{measure.name}' applies to no vessel that it could affect, so it changes nothing.", 5)
    if isinstance(measure, Tethering) and _lacks_escorts(measure, measures, replay):
        return Caveat(
            f"'{measure.name}' does nothing here: it needs an escort, and this case gives those ships none.", 5
        )
    if isinstance(measure, MovedLane):
        left = replay.disruption.transits_not_moved
        return (
            f"{left:,} transits cross the area of '{measure.name}' or cannot join its route, and keep their tracks."
            * bool(left)
        )
    if isinstance(measure, SpeedLimit) and settings.rules.as_masters and measure.limit_kn < settings.rules.steerage_kn:
        return Caveat(f"'{measure.name}' is taken as {settings.rules.steerage_kn:g} kn, which ships need to steer.", 5)
    if hasattr(measure, "area") and not measure.area.is_everywhere and not replay.disruption.transits_not_completed:
        is_there = replay.geography.cells(measure.area)[exposure.cell]
        if (
            members.any()
            and not np.isin(
                exposure.type[is_there], np.flatnonzero(np.bincount(traffic.transits["type"][members]))
            ).any()
        ):
            return Caveat(f"None of the vessels of '{measure.name}' sails in its area, so it changes nothing.", 5)
    if isinstance(measure, Escorts | Tethering) and MODEL_OF_TYPE[traffic.transits["type"][members]].any():
        if settings.scales.escorts_for_tows:
            return Caveat(
                f"The experts judged escorts for tankers alone. For the collisions and powered groundings of ATBs and "
                f"tows, '{measure.name}' borrows that judgment.",
                2,
            )
        return Caveat(
            f"'{measure.name}' is not modelled for ATBs, ITBs and tows: the experts' tug model has no escort term.", 5
        )
    return ""
