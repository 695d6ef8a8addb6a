"""The report's sections on portfolios of measures, on offsetting growth, and on rescue tugs."""

from collections.abc import Iterator

from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import figure_of
from maritime_gui.plots.portfolios import FrontierPlot, SharesPlot
from maritime_gui.text import portfolios as portfolio_text
from maritime_gui.text import tugs as tug_text
from simcore.analysis.findings import Findings
from simcore.analysis.portfolios import chosen_risk
from simcore.risk.stations import MOST_STATIONS

_SINGLE_ESTIMATES = "The figures of this section are single estimates, without intervals."


def portfolios(findings: Findings) -> Iterator[Block]:
    if not findings.measure_findings or not (found := findings.measure_findings.portfolios) or not found.measures:
        return
    risk, price = chosen_risk(findings.settings, None), found.usual_price
    yield Heading("Which measures are worth it")
    yield Paragraph(f"{portfolio_text.portfolios_headline(found, risk)} {_SINGLE_ESTIMATES}")
    frontier, shares = FrontierPlot(), SharesPlot()
    frontier.show_portfolios(found, price, risk)
    caption = "Each point is a combination of measures. None has less risk for less than those on the frontier."
    yield Illustration(figure_of(findings, "Every portfolio", PlotBody(frontier.plot, owner=frontier)), caption)
    yield portfolio_text.frontier_table(found, price, risk)
    shares.show_shares(found, risk)
    body = PlotBody(shares.plot, owner=shares)
    yield Illustration(figure_of(findings, "Each measure's share of the reduction", body), portfolio_text.SHARES_NOTE)
    if (pairs := portfolio_text.pairs_table(found, risk)).rows:
        yield pairs
        yield Paragraph(portfolio_text.PAIRS_NOTE, "note")
    notes = [note for note in portfolio_text.portfolio_notes(found) if note not in findings.base.notes]
    if not_tried := findings.measure_findings.not_tried:
        notes.append(f"Too many to combine, and so not tried here: {', '.join(not_tried)}.")
    yield from bullets(notes)


def offsetting(findings: Findings) -> Iterator[Block]:
    if not findings.measure_findings or not findings.measure_findings.offsets:
        return
    risk = chosen_risk(findings.settings, None)
    yield Heading("Offsetting growth")
    yield Paragraph(_SINGLE_ESTIMATES, "note")
    for offset in findings.measure_findings.offsets:
        yield Paragraph(portfolio_text.offsetting_headline(offset, risk))
        yield portfolio_text.offsetting_table(offset, risk)
        rows = portfolio_text.offsetting_rows(offset, risk)
        yield Paragraph(portfolio_text.worse_zones_sentence(offset, rows[0], risk))


def rescue_tugs(findings: Findings) -> Iterator[Block]:
    if failures := findings.failures:
        yield Heading("Ships adrift")
        yield Paragraph(f"In the base case. {tug_text.failures_sentence(failures)}")
        yield tug_text.failures_table(failures)
    if not findings.measure_findings or not (found := findings.measure_findings.tugs):
        return
    yield Heading("Rescue tugs")
    yield Paragraph(f"In the base case, with all the study's rescue tugs. {tug_text.rescue_sentence(found.rescue)}")
    yield tug_text.rescue_table(found.rescue)
    if found.siting.best:
        yield tug_text.stations_table(found.siting.best, found.siting.aim)
    notes = (
        tug_text.shortfall_sentence(found.siting, MOST_STATIONS),
        found.drifts.note(found.rescue.tugs),
        *map(tug_text.tug_sentence, found.rescue.tugs),
        tug_text.DRIFTS_NOTE,
        tug_text.STATIONS_NOTE,
    )
    yield from bullets([note for note in notes if note])
