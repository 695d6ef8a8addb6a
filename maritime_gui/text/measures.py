"""Measures described in full: what each is, where it holds, for whom, and on what assumption."""

from maritime_gui.text.formatting import listed, position_text
from simcore.readers.account import counted
from simcore.risk import measures as risk
from simcore.risk.rescue import RescueTug
from simcore.study.settings import AnyMeasure, Case, StudySettings
from simcore.traffic import measures as traffic
from simcore.traffic.transits import Fleet
from simcore.traffic.vessels import TYPES
from simcore.waterway.zones import Area

LADEN_WORDS = {"out": "on the way there", "back": "on the way back", "both": "both ways", "neither": "neither way"}
_PLURALS = {
    "tank_vessel": "tank vessels",
    "tanker": "tankers",
    "tug": "tugs and tows",
    "cargo": "cargo ships",
    "passenger": "ferries and passenger ships",
    "fishing": "fishing vessels",
    "pleasure": "pleasure craft",
    "other": "other vessels",
    "oil_barge": "towed oil barges",
    "tug_tow": "tugs that tow",
    "tug_pushing": "tugs that push",
    "light_tug": "tugs alone",
    "coast_guard": "patrol vessels",
    "unknown": "vessels of unknown type",
}


def plural(key: str) -> str:
    """The vessels of a type or a group, as they read within a sentence."""
    if key in _PLURALS:
        return _PLURALS[key]
    label = next(kind.label.lower() for kind in TYPES if kind.key == key)
    return f"{label[:-1]}ies" if label.endswith("ry") else label if label.endswith("craft") else f"{label}s"


def fleet_text(fleet: Fleet, everyone: str = "all vessels") -> str:
    who = listed([plural(key) for key in fleet.types]) or (everyone if fleet == Fleet() else "vessels")
    sizes = [f"{fleet.min_dwt:,.0f} dwt"] * bool(fleet.min_dwt) + [f"{fleet.min_length_m:g} m"] * bool(
        fleet.min_length_m
    )
    return (
        "laden " * fleet.laden_only
        + who
        + f" of at least {listed(sizes)}" * bool(sizes)
        + f" calling at {fleet.terminal}" * bool(fleet.terminal)
        + f" on the route {fleet.route}" * bool(fleet.route)
    )


def area_text(area: Area) -> str:
    places = [*area.zones, *["the area drawn on the map"] * bool(area.polygon)]
    return f"in {listed(places)}" if places else "everywhere"


def _traffic_text(measure: traffic.TrafficMeasure) -> str:
    match measure:
        case traffic.OneWay():
            among = f" among {fleet_text(measure.vessels)}" * (measure.vessels != Fleet())
            return (
                f"A ship of {measure.large_dwt:,.0f} dwt or more may not meet or overtake one of {measure.long_m:g} m "
                f"or more{among}, {area_text(measure.area)}; "
                f"they are assumed to keep {measure.separation_nmi:g} nmi apart"
            )
        case traffic.SpeedLimit():
            return f"A limit of {measure.limit_kn:g} kn for {fleet_text(measure.vessels)}, {area_text(measure.area)}"
        case traffic.Closure():
            when = [f"in wind of {measure.wind_kn:g} kn or more"] * measure.in_wind + ["in fog"] * measure.in_fog
            return (
                f"No passage for {fleet_text(measure.vessels)} {listed(when) or 'in no weather'}, "
                f"{area_text(measure.area)}; a ship is assumed to wait up to {measure.longest_wait_h:g} hours"
            )
        case traffic.MovedLane():
            return f"A new lane for {fleet_text(measure.vessels)} {area_text(measure.area)}, sailed at today's speeds"
        case traffic.NewStructures():
            names = list(dict.fromkeys(structure.name for structure in measure.structures))
            return f"{counted(len(names), 'planned structure')}: {', '.join(names[:3])}{' and more' * (len(names) > 3)}"
        case traffic.ScaleTraffic():
            more = f"{abs(measure.factor - 1):.0%} {'more' if measure.factor >= 1 else 'fewer'}"
            return f"{more} calls by {fleet_text(measure.vessels)}"
        case traffic.AddTraffic():
            return (
                f"{measure.calls_per_year:g} more calls a year by {plural(measure.type)} of {measure.length_m:g} m at "
                f"{measure.speed_kn:g} kn, laden {LADEN_WORDS[measure.laden]}, on the route drawn on the map"
            )
        case traffic.Headway():
            return f"A sailing every {measure.headway_minutes:g} minutes on {measure.ferry_route}"
        case traffic.NewFerryRoute():
            return f"A ferry every {measure.headway_minutes:g} minutes at {measure.speed_kn:g} kn, on the route drawn"
        case traffic.Expansion():
            return f"New timetables for {counted(len(measure.services), 'ferry route')}"


def _risk_text(measure: risk.LikelihoodMeasure | risk.ConsequenceMeasure) -> str:
    if isinstance(measure, risk.ObservedEscorts):
        return "Each tug that keeps company with a tanker in the AIS counts as its escort"
    who = fleet_text(measure.vessels, "all focus vessels")
    whom = f"for {who}, {area_text(measure.area)}" if hasattr(measure, "area") else f"for {who}"
    match measure:
        case risk.Escorts():
            two = f", and two in {listed(measure.two_in_zones)}" * bool(measure.two_in_zones)
            return f"{('No escort tug', 'One escort tug', 'Two escort tugs')[measure.number]} {whom}{two}"
        case risk.Tethering():
            return f"The escort, if there is one, is made fast {whom}"
        case risk.FewerHumanErrors():
            return f"It is assumed to mean {measure.reduction_percent:g}% fewer human errors {whom}"
        case risk.FewerFailures():
            return f"It is assumed to mean {measure.reduction_percent:g}% fewer mechanical failures {whom}"
        case risk.SafetyCode():
            cuts = f"{measure.human_percent:g}% fewer human errors and {measure.mechanical_percent:g}% fewer failures"
            return f"It is assumed to mean {cuts} {whom}"
        case risk.Separation():
            return f"{measure.share_percent:g}% of the meetings within a mile are assumed to move further off, {whom}"
        case RescueTug():
            return (
                f"A tug on call at {' '.join(position_text(*measure.station).split())} {whom}, assumed to sail after "
                f"{measure.call_out_minutes:g} minutes at {measure.speed_kn:g} kn "
                f"and to connect in {measure.connect_minutes:g}"
            )
        case risk.DoubleHull():
            return f"Double sides and bottoms {whom}"
        case risk.ProtectedFuel():
            return f"Fuel tanks set back from the shell {whom}"


def describe(measure: AnyMeasure) -> str:
    return (_traffic_text(measure) if isinstance(measure, traffic.TrafficMeasure) else _risk_text(measure)) + "."


def differing(settings: StudySettings, case: Case) -> list[AnyMeasure]:
    """The measures that either the case or the base has, but not both."""
    return [m for m in settings.measures if (m.name in case.measures) != (m.name in settings.base.measures)]


def difference_lines(settings: StudySettings, case: Case) -> list[str]:
    return [
        f"{'With' if measure.name in case.measures else 'Without'} “{measure.name}”. {describe(measure)}"
        for measure in differing(settings, case)
    ]


def measure_lines(settings: StudySettings, names: tuple[str, ...] | list[str]) -> list[str]:
    return [f"{measure.name}: {describe(measure)}" for measure in settings.measures if measure.name in names]
