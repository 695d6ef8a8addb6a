"""The page's tabs. Each is built, and its result computed, when it is first in sight."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtWidgets import QLayout

from maritime_gui.pages.occurrences.fitting import FitState
from maritime_gui.plots import occurrences as plots
from maritime_gui.plots.base import new_plot, prepare_plots
from maritime_gui.plots.occurrences import KIND_COLOURS
from maritime_gui.plots.states import show_states, state_plot
from maritime_gui.state.computed import Computed
from maritime_gui.text import occurrence_tables as tables
from maritime_gui.widgets.awaiting_page import ComputedView
from maritime_gui.widgets.basic import STRETCH, Part, column, label, row, scrolling
from maritime_gui.widgets.table_view import TableView
from simcore.importing.occurrences import LIMITS, source_notes
from simcore.markov.checks import RUN_DRAWS, RUNS
from simcore.markov.posterior import WARM_UP, Posterior
from simcore.markov.settings import KINDS
from simcore.markov.warnings import fit_warnings


class PlotRow:
    """A plot for each kind of occurrence."""

    def __init__(self, bottom: str, left: str, height: int = 215) -> None:
        self.plots = [new_plot(bottom, left, height) for _ in KINDS]
        self.layout: QLayout = row(*self.plots)

    def begin(self, titles: list[str]) -> list[tuple[int, Any, str]]:
        for plot, title in zip(self.plots, titles, strict=True):
            plots.begin(plot, title)
        return list(zip(range(3), self.plots, KIND_COLOURS, strict=True))


def _note(text: str) -> Part:
    return label(text, "muted", wrap=True)


class OccurrencesTab(ComputedView):
    invitation = "Fit the model to the counts."
    is_of_traffic = False
    plot_count = 0
    """Of a view with so many that they are made ahead, one at a time."""

    def __init__(self, fitting: FitState) -> None:
        self.fitting = fitting
        super().__init__(fitting.analysis)
        self.start_button.setText("Fit the model")
        # Inside the body, so that a picture of it says whose counts these are.
        self.warnings, self._is_built = label(role="warning", wrap=True), False
        self._body = column(self.warnings, margin=12)
        self.set_content(column(scrolling(self._body)))

    @property
    def posterior(self) -> Posterior:
        assert self.fitting.posterior.value
        return self.fitting.posterior.value

    def needs(self) -> list[Computed[Any]]:
        return [self.fitting.posterior]

    def parts(self) -> list[Part]:
        raise NotImplementedError

    def show_result(self) -> Iterator[None]:
        raise NotImplementedError

    def _start(self) -> None:
        for computed in self.needs():
            computed.request()

    def refresh(self) -> None:
        """Fitting is quick, so it does not wait to be asked for."""
        self.fitting.forget_if_stale()
        wanted = next((computed for computed in self.needs() if computed.value is None), None)
        if self.isVisible() and wanted and wanted in self.fitting.all and not wanted.problem:
            wanted.request()
        super().refresh()

    def fill(self) -> Iterator[None]:
        if not self._is_built:
            yield from prepare_plots(self.plot_count)
            self._is_built = True
            self._body.addLayout(column(*self.parts(), STRETCH))
            yield
        warnings = [" ".join(source_notes(self.posterior.occurrences)), *fit_warnings(self.posterior)]
        self.warnings.setText("\n".join(filter(None, warnings)))
        self.warnings.setVisible(any(warnings))
        yield from self.show_result()


class RatesTab(OccurrencesTab):
    def parts(self) -> list[Part]:
        self.states, self.table, self.densities = state_plot(), TableView(), PlotRow("Per vessel-year", "", 170)
        return [
            self.states,
            self.table,
            label("Each rate's posterior; the dashed line is its prior", "heading"),
            self.densities.layout,
            label("What the counts can and cannot tell", "heading"),
            *map(_note, LIMITS[:3]),
        ]

    def show_result(self) -> Iterator[None]:
        show_states(self.states, self.posterior.rates)
        yield
        self.table.show_table(tables.rate_table(self.posterior))
        for kind, plot, colour in self.densities.begin(tables.RATE_NAMES):
            plots.show_density(plot, self.posterior.chains[..., kind], self.posterior.prior_ends[kind], colour)
            yield


class ProbabilitiesTab(OccurrencesTab):
    def parts(self) -> list[Part]:
        self.curves, self.table, self._heading = PlotRow("Years", "Probability"), TableView(), label(role="heading")
        return [self._heading, self.curves.layout, self.table, _note(LIMITS[3])]

    def show_result(self) -> Iterator[None]:
        posterior = self.posterior
        self._heading.setText(f"Probabilities for one vessel, with {posterior.occurrences.level_percent:g}% bands")
        for kind, plot, colour in self.curves.begin(tables.PROBABILITY_NAMES):
            plots.show_band(plot, posterior.times, posterior.curves[KINDS[kind]], colour)
            yield
        self.table.show_table(tables.probability_table(posterior))


class ContoursTab(OccurrencesTab):
    def parts(self) -> list[Part]:
        self.contours = PlotRow("Years", "Rate per vessel-year", 400)
        return [
            label("Each probability against time and its own rate", "heading"),
            self.contours.layout,
            _note(
                "The lines join equal probabilities. Each rate runs through its prior, with the other two at their "
                "posterior means; the dashed line is its own mean."
            ),
        ]

    def show_result(self) -> Iterator[None]:
        posterior = self.posterior
        for kind, plot, colour in self.contours.begin(tables.PROBABILITY_NAMES):
            plots.show_contours(plot, posterior.times, posterior.surfaces[kind], posterior.rates[kind].mean, colour)
            yield


class ChainsTab(OccurrencesTab):
    def parts(self) -> list[Part]:
        self.table, self.traces = TableView(), PlotRow("Draw", "Rate per vessel-year", 270)
        return [
            self.table,
            label("Traces, a colour for each chain", "heading"),
            self.traces.layout,
            _note(
                f"The first {WARM_UP} draws are dropped, and the traces are thinned. Chains that agree overlap, and "
                "have an R-hat of 1.01 or less. An observed range is widened where it is narrower than chance alone."
            ),
        ]

    def show_result(self) -> Iterator[None]:
        self.table.show_table(tables.chain_table(self.posterior))
        for kind, plot, _ in self.traces.begin(tables.RATE_NAMES):
            plots.show_traces(plot, self.posterior.chains[..., kind])
            yield


class StabilityTab(OccurrencesTab):
    plot_count = 6

    def needs(self) -> list[Computed[Any]]:
        return [self.fitting.posterior, self.fitting.stability]

    def parts(self) -> list[Part]:
        self.charts = [PlotRow("Time span, years", name, 190) for name in ("Mean, x̄", "Deviation, s")]
        self.limits, self.forecasts = TableView(), TableView()
        return [
            label(f"Control charts: {RUNS} runs of {RUN_DRAWS:,} draws at each span", "heading"),
            _note(tables.STABILITY_NOTE),
            *(chart.layout for chart in self.charts),
            self.limits,
            self.forecasts,
        ]

    def show_result(self) -> Iterator[None]:
        stability = self.fitting.stability.value
        assert stability
        for index, chart in enumerate(self.charts):
            for kind, plot, colour in chart.begin(tables.PROBABILITY_NAMES):
                plots.show_control(plot, stability.spans, stability.charts[kind][index], colour)
                yield
        self.limits.show_table(tables.control_table(stability))
        self.forecasts.show_table(tables.forecast_table(stability))


class SensitivityTab(OccurrencesTab):
    plot_count = 6

    def needs(self) -> list[Computed[Any]]:
        return [self.fitting.posterior, self.fitting.sensitivity]

    def parts(self) -> list[Part]:
        self.by_start, self.by_span = (
            PlotRow("Starting rate", "Mean rate", 190),
            PlotRow("Time span, years", "Mean rate", 190),
        )
        self.table = TableView()
        return [
            label("The mean rate from each start, ± 2 standard errors, within the posterior's interval", "heading"),
            self.by_start.layout,
            label("The same at spans of 5 to 10 years, ± 2 deviations among the starts", "heading"),
            self.by_span.layout,
            _note(
                "Each year's counts are read here as the outcome of the whole span. The rates fall, as the paper's do, "
                "only because the same counts are spread over more years: this is no trend in safety."
            ),
            self.table,
        ]

    def show_result(self) -> Iterator[None]:
        found = self.fitting.sensitivity.value
        assert found
        for kind, plot, colour in self.by_start.begin(tables.RATE_NAMES):
            means, reach = found.means[:, kind], 2 * found.errors[:, kind]
            plots.show_error_bars(plot, found.starts[:, kind], means, reach, colour, self.posterior.rates[kind])
            yield
        for kind, plot, colour in self.by_span.begin(tables.RATE_NAMES):
            means = found.means_by_span[..., kind]
            plots.show_error_bars(plot, found.spans, means.mean(axis=1), 2 * means.std(axis=1, ddof=1), colour)
            yield
        self.table.show_table(tables.sensitivity_table(found))
