"""The risk of one case."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from simcore.arrays import Floats, Indices, Mask
from simcore.counting.channels import Channels
from simcore.counting.scenarios import ACCIDENTS, Accident, Exposure, Scenarios
from simcore.risk.calibration import Calibration
from simcore.risk.coefficients import GENERATED_ORIGIN
from simcore.risk.ferry_routes import RouteRisk, by_route
from simcore.risk.hot_spots import HotSpot, hot_spots_of
from simcore.risk.impact import OutflowSettings
from simcore.risk.outflow import CATEGORIES
from simcore.risk.strikes import Strikes, strikes_of
from simcore.traffic.rules import Disruption
from simcore.traffic.transits import Traffic
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period
from simcore.waterway.structures import Structure
from simcore.waterway.waterway import Geography

CHART_FAULT = "Fault in the chart: "
"""How the note begins that says that the chart cannot be trusted."""
WRONG_CHART_MARK = "Chart at fault"
DECISIVE = 5
"""The weight from which a caveat stands beside the headline."""
# With less traffic than this, a yearly figure is an accident of the sample.
_SHORTEST_SAMPLE_DAYS, _SHORTEST_CALIBRATED_DAYS = 7, 1


class Caveat(str):
    """A note that decides how a result must be read, and so is shown with it. The weightiest comes first."""

    weight: float

    def __new__(cls, text: str, weight: float = 1.0) -> "Caveat":
        caveat = super().__new__(cls, text)
        caveat.weight = weight
        return caveat


def ranked(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(dict.fromkeys(filter(None, notes)), key=lambda note: -getattr(note, "weight", 0)))


def headline_unit(is_ferry_study: bool) -> str:
    return "collisions a year" if is_ferry_study else "m³ a year"


def marks_of(modelled: bool, relative_only: bool, generated: bool = False) -> list[str]:
    """List the labels that say what a picture or a table rests on."""
    applies = {"Modelled traffic": modelled, "Relative only": relative_only, "Generated answers": generated}
    return [mark for mark, is_due in applies.items() if is_due]


@dataclass(frozen=True, eq=False)
class Replay:
    """What was counted under one set of traffic rules."""

    geography: Geography
    period: Period
    traffic: Traffic
    disruption: Disruption
    scenarios: Scenarios
    exposure: Exposure
    snapshot_minutes: float
    structures: tuple[Structure, ...]
    channels: Channels
    part_keys: tuple[str, ...]
    """A hash of all that each of a count's `Parts` depends on."""

    @property
    def minutes_per_year(self) -> float:
        """The minutes a year that one scenario stands for."""
        return self.snapshot_minutes / self.period.years

    @cached_property
    def transits_of(self) -> dict[Accident, Indices]:
        """The focus vessel's transit in each scenario of each accident type."""
        transit = self.scenarios.column("transit")
        return {accident: transit[self.scenarios.moments_of(accident)] for accident in ACCIDENTS}

    @cached_property
    def types_of(self) -> dict[Accident, Indices]:
        """The focus vessel's type in each scenario of each accident type."""
        types = self.traffic.transits["type"].copy()
        return {accident: types.take(transits) for accident, transits in self.transits_of.items()}

    @cached_property
    def cells_of(self) -> dict[Accident, list[Indices]]:
        """The cell of each scenario of each accident type. A collision has two, one for each vessel."""
        return {accident: self.scenarios.cells_of(accident) for accident in ACCIDENTS}


@dataclass(frozen=True, eq=False)
class Result:
    """One case's accidents and outflow. `summary` has its totals as plain data."""

    name: str
    replay: Replay
    calibration: Calibration
    in_calibration_fleet: Mask
    """Marks the transits of the fleet whose record the constants meet."""
    frequency: dict[Accident, Floats]
    """The accidents a year in each scenario of each accident type."""
    spill_m3: dict[Accident, Floats]
    """The mean outflow of one accident, with a row for each of `CATEGORIES` and a column for each scenario."""
    notes: tuple[str, ...] = ()
    is_ferry_study: bool = False
    """A ferry study counts collisions alone, and no oil."""
    measures: frozenset[str] | None = None
    """The names of its case's measures, or None if it is the result of another study."""
    method: str = "published"
    case_title: str = ""
    outflow_settings: OutflowSettings = field(default_factory=OutflowSettings)

    @property
    def title(self) -> str:
        """What people call its case."""
        return self.case_title or self.name

    @property
    def caveats(self) -> list[str]:
        return [note for note in self.notes if isinstance(note, Caveat)]

    @property
    def has_totals(self) -> bool:
        """Whether its yearly figures may be quoted, and not only compared."""
        return not self.is_short_sample and not self.calibration.is_relative_only

    @property
    def is_short_sample(self) -> bool:
        """Whether its level is an accident of the sample. A long record sets the level whatever the sample."""
        is_recorded = all(fit.source == "record" and not fit.prior for fit in self.calibration.fits.values())
        least_days = _SHORTEST_CALIBRATED_DAYS if is_recorded else _SHORTEST_SAMPLE_DAYS
        return self.replay.period.observed_minutes < least_days * MINUTES_PER_DAY

    @property
    def delay_h_per_year(self) -> float:
        return self.replay.disruption.delay_h / self.replay.period.years

    @property
    def transits_delayed_per_year(self) -> float:
        return self.replay.disruption.transits_delayed / self.replay.period.years

    @cached_property
    def risk(self) -> dict[Accident, Floats]:
        """Each scenario's part of the headline."""
        if self.is_ferry_study:
            return {"collision": self.frequency["collision"]}
        return {accident: own * self.spill_m3[accident].sum(axis=0) for accident, own in self.frequency.items()}

    @cached_property
    def risk_by_transit(self) -> Floats:
        transits, count = self.replay.transits_of, len(self.replay.traffic)
        sums = [np.bincount(transits[accident], own, count) for accident, own in self.risk.items()]
        return np.asarray(np.sum(sums, axis=0))

    @cached_property
    def risk_by_cell(self) -> Floats:
        total = np.zeros(self.replay.geography.grid.size)
        for accident, own in self.risk.items():
            for cells in (ends := self.replay.cells_of[accident]):
                total += np.bincount(cells, own, len(total)) / len(ends)
        return total

    @cached_property
    def hot_spots(self) -> list[HotSpot]:
        """By the headline; or by accidents, where these spill nothing."""
        replay = self.replay
        return hot_spots_of(
            replay.scenarios, replay.cells_of, self.risk if self.headline else self.frequency, replay.geography
        )

    @cached_property
    def strikes(self) -> dict[str, Strikes]:
        replay, frequency = self.replay, self.frequency["allision"]
        projection = replay.geography.projection
        return strikes_of(
            replay.scenarios, replay.traffic, frequency, replay.structures, projection, self.outflow_settings
        )

    @property
    def headline(self) -> float:
        """The figure that the study is about, in `headline_unit`."""
        return self.total_accidents_per_year if self.is_ferry_study else self.total_outflow_m3_per_year

    @property
    def headline_unit(self) -> str:
        return headline_unit(self.is_ferry_study)

    @cached_property
    def routes(self) -> dict[str, RouteRisk]:
        replay = self.replay
        transits = replay.scenarios.column("transit"), replay.transits_of["collision"]
        return by_route(replay.traffic, replay.period, *transits, self.frequency["collision"], replay.minutes_per_year)

    @property
    def all_routes(self) -> RouteRisk:
        return RouteRisk(*sum((np.array(astuple(risk)) for risk in self.routes.values()), np.zeros(4)).tolist())

    @cached_property
    def accidents_per_year(self) -> dict[Accident, float]:
        return {accident: float(frequency.sum()) for accident, frequency in self.frequency.items()}

    @cached_property
    def outflow_table(self) -> Floats:
        """The m3 a year, with a row for each accident type and a column for each category."""
        table = np.zeros((len(ACCIDENTS), len(CATEGORIES)))
        for row, accident in zip(table, ACCIDENTS, strict=True):
            spill = self.spill_m3[accident]
            row[: len(spill)] = np.einsum("cs,s->c", spill, self.frequency[accident])
        return table

    @property
    def total_outflow_m3_per_year(self) -> float:
        return float(self.outflow_table.sum())

    @property
    def total_accidents_per_year(self) -> float:
        return sum(self.accidents_per_year.values())

    @property
    def is_modelled(self) -> bool:
        return self.replay.traffic.is_modelled

    @property
    def chart_fault(self) -> str | None:
        """The note that says what is wrong with the chart, and its cure, if anything is."""
        return next((note for note in self.notes if note.startswith(CHART_FAULT)), None)

    @property
    def marks(self) -> list[str]:
        """The labels that every picture and table of this result must carry."""
        is_generated = any(GENERATED_ORIGIN in note for note in self.notes)
        marks = marks_of(self.is_modelled, self.calibration.is_relative_only, is_generated)
        return [WRONG_CHART_MARK, *marks] if self.chart_fault else marks

    def warmed(self) -> "Result":
        """Take the sums that tables and maps need now, so that the window need not wait for them, and return self."""
        _ = (
            self.outflow_table,
            self.accidents_per_year,
            self.replay.types_of,
            self.replay.cells_of,
            self.risk_by_cell,
            self.hot_spots,
            self.strikes,
            self.is_ferry_study and self.routes,
        )
        return self

    def summary(self) -> dict[str, Any]:
        """Give what `searoom run --json` prints. Minutes, scenarios and delays are of the period replayed."""
        replay = self.replay
        return {
            "name": self.name,
            "title": self.title,
            "method": self.method,
            "days": replay.period.observed_minutes / MINUTES_PER_DAY,
            "vessel_minutes": round(replay.exposure.minutes.sum()),
            "focus_minutes": round(len(replay.scenarios.moments) * replay.snapshot_minutes),
            "calibration_fleet_minutes": round(self.calibration_fleet_minutes),
            "scenarios": {accident: replay.scenarios.count_of(accident) for accident in ACCIDENTS},
            "accidents_per_year": self.accidents_per_year,
            "calibration_fleet_accidents_per_year": {
                accident: float(frequency[self.in_calibration_fleet[replay.transits_of[accident]]].sum())
                for accident, frequency in self.frequency.items()
            },
            "total_accidents_per_year": self.total_accidents_per_year,
            "outflow_m3_per_year": dict(zip(ACCIDENTS, self.outflow_table.sum(axis=1).tolist(), strict=True)),
            "outflow_m3_per_year_by_category": {
                accident: dict(zip(CATEGORIES, row, strict=True))
                for accident, row in zip(ACCIDENTS, self.outflow_table.tolist(), strict=True)
            },
            "total_outflow_m3_per_year": self.total_outflow_m3_per_year,
            "transits_delayed": replay.disruption.transits_delayed,
            "delay_hours": replay.disruption.delay_h,
            "delay_hours_per_year": self.delay_h_per_year,
            "added_nmi": replay.disruption.added_nmi,
            "transits_not_completed": replay.disruption.transits_not_completed,
            "hot_spots": [spot.summary() for spot in self.hot_spots],
            "structures": {name: strikes.summary() for name, strikes in self.strikes.items()},
            "constants": {name: vars(fit.constants) for name, fit in self.calibration.fits.items()},
            "modelled_traffic": self.is_modelled,
            "relative_only": self.calibration.is_relative_only,
            "calibrated_to": self.calibration.calibrated_to,
            "chart_fault": self.chart_fault,
            "notes": list(self.notes),
            "kind": "ferry" if self.is_ferry_study else "oil",
            **(self._ferry_summary() if self.is_ferry_study else {}),
        }

    def _ferry_summary(self) -> dict[str, Any]:
        return {**self.all_routes.summary(), "routes": {name: risk.summary() for name, risk in self.routes.items()}}

    @property
    def calibration_fleet_minutes(self) -> float:
        moments = self.in_calibration_fleet[self.replay.scenarios.column("transit")]
        return float(moments.sum() * self.replay.snapshot_minutes)
