"""Two studies of one waterway, such as two years, side by side: the traffic by place and type, and its density."""

from collections.abc import Iterator

import numpy as np

from maritime_gui.export.figure import Figure
from maritime_gui.export.page_contents import period_text
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import chart_figure, values_chart
from maritime_gui.text.formatting import share_text
from maritime_gui.text.measures import plural
from maritime_gui.text.result_sentences import change_clause
from maritime_gui.text.tables import Table, comparison_table
from simcore.analysis.findings import Findings
from simcore.arrays import Floats
from simcore.risk.breakdown import Quantity, by_cell, by_zone_and_type
from simcore.risk.result import Result
from simcore.traffic.vessels import TYPES


class TwoYears:
    """The other study is set against this one's base case. Time under way is in hours a year."""

    def __init__(self, findings: Findings, other: Result, most_types: int = len(TYPES)) -> None:
        self._findings, self._results, geography = findings, (findings.base, other), findings.base.replay.geography
        self.names = [period_text(each.replay.period) for each in self._results]
        if self.names[0] == self.names[1]:
            self.names = [f"{findings.settings.name}, this study", f"{other.title}, the other"]
        self.zones = geography.zone_names
        minutes = [
            by_zone_and_type(r, Quantity("traffic"), geography.zone_of_cell, len(self.zones)) for r in self._results
        ]
        self._hours = np.array(minutes) / 60
        present = [
            index for index in np.argsort(-self._hours.sum(axis=(0, 1))).tolist() if self._hours[..., index].any()
        ]
        self.types: dict[str, list[int]] = {}
        """The indices of `TYPES` under each name. Too many types are taken by their groups."""
        for index in present:
            kind = TYPES[index]
            key = kind.key if len(present) <= most_types else "tank_vessel" if kind.carries_oil else kind.group
            self.types.setdefault(plural(key).capitalize(), []).append(index)

    @property
    def by_zone(self) -> Floats:
        return np.asarray(self._hours.sum(axis=2))

    @property
    def by_type(self) -> Floats:
        return np.column_stack([self._hours[..., own].sum(axis=(1, 2)) for own in self.types.values()])

    def tables(self) -> list[Table]:
        by = {"location": (self.zones, self.by_zone), "vessel type": (list(self.types), self.by_type)}
        return [
            comparison_table(f"Hours under way a year, by {what}", rows, self.names[::-1], values[::-1])
            for what, (rows, values) in by.items()
        ]

    def sentence(self, what: str, hours: Floats) -> str:
        return change_clause(what, "hours a year", float(hours[1]), float(hours[0]))

    def largest_change(self, rows: list[str], hours: Floats) -> str:
        own = int(np.abs(hours[1] - hours[0]).argmax())
        if not (before := hours[0, own]) or hours[1, own] == before:
            return self.sentence(f"{rows[own]}: time under way", hours[:, own])
        size = f"{share_text(100 * (hours[1, own] / before - 1))} {'more' if hours[1, own] > before else 'less'}"
        return f"{rows[own]}: the largest change, with {size} time under way"

    def maps(self) -> Iterator[tuple[str, Figure]]:
        """For each type, its finding and a pair of maps on one scale."""
        for (name, types), hours in zip(self.types.items(), self.by_type.T, strict=True):
            pair = [
                np.sum([by_cell(r, Quantity("traffic", vessel_type=t)) for t in types], axis=0) for r in self._results
            ]
            charts = [
                values_chart(
                    self._findings, result, own, "Time under way", reference=pair[0] + pair[1] * (not hours[0])
                )
                for result, own in zip(self._results, pair, strict=True)
            ]
            for chart, title in zip(charts, self.names, strict=True):
                chart.margins.title = title
            yield self.sentence(f"{name}: time under way", hours), chart_figure(self._findings, name, *charts)


def two_years(findings: Findings) -> Iterator[Block]:
    if (other := findings.other) is None:
        return
    both = TwoYears(findings, other)
    yield Heading(f"{both.names[1]} against {both.names[0]}")
    yield Paragraph(f"{both.sentence('Time under way', both.by_zone.sum(axis=1))}.")
    yield from bullets([note for note in other.notes if note not in findings.base.notes])
    yield from both.tables()
    for finding, figure in both.maps():
        yield Illustration(figure, f"{finding}.")
