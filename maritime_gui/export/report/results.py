"""The report's sections on what was found."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maritime_gui.export.page_contents import marks_of_all
from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import figure_of
from maritime_gui.export.report.places import where_sentence
from maritime_gui.plots.tornado import TornadoPlot
from maritime_gui.text.ferry_tables import MEASURES, SITUATION, route_table, routes_by_case_table
from maritime_gui.text.formatting import change, figure, return_period
from maritime_gui.text.result_sentences import (
    accident_noun,
    base_sentence,
    case_sentences,
    quoted,
    share_text,
)
from maritime_gui.text.tables import Table, accident_table, case_tables, outflow_tables
from simcore.analysis.findings import Findings
from simcore.analysis.tornado import Tornado
from simcore.risk.result import WRONG_CHART_MARK

# The notes that no reader of the summary alone may miss.
_GRAVE = re.compile("short sample|illustrative|counts collisions alone|distrust", re.IGNORECASE)
_MOST_BARS = 25


def summary(findings: Findings) -> Iterator[Block]:
    base, results = findings.base, findings.results
    yield Heading("Summary")
    if fault := base.chart_fault:
        yield Paragraph(fault, "warning")
    if findings.settings.description:
        yield Paragraph(findings.settings.description)
    cautions = {
        "Relative only": "Results are relative only: constants are borrowed from another waterway. "
        "Compare cases and places, and do not quote the totals.",
        "Modelled traffic": "Traffic is modelled, wholly or in part. These are not measurements of the real traffic.",
        "Generated answers": "Some coefficients come from generated answers, not from experts.",
    }
    if marks := [mark for mark in marks_of_all(results) if not (fault and mark == WRONG_CHART_MARK)]:
        yield Paragraph(" ".join(cautions.get(mark, f"{mark}.") for mark in marks), "warning")
    if not len(base.replay.scenarios.moments):
        yield Paragraph("No focus vessel is under way in the base case, so no risk is counted there.")
    else:
        yield Paragraph(f"{base_sentence(findings)} {where_sentence(findings)}".strip())
    if len(results) > 1:
        yield Paragraph("Set against the base:")
        yield from bullets(
            [case_sentences(findings, *pair) for pair in zip(findings.cases[1:], results[1:], strict=True)]
        )
    grave = [note for note in base.notes if _GRAVE.search(note) or note == findings.settings.record_origin]
    if grave:
        yield Paragraph(" ".join(grave), "warning")
    if (estimate := findings.estimate) is None:
        yield Paragraph("These are single estimates, with no intervals.", "note")
        return
    omitted = "the assumed parameters and the form of the model"
    if estimate.replications < 2:
        omitted = f"chance in the traffic, {omitted}"
    yield Paragraph(
        f"If the model is right, the true value lies in its interval with 90% probability. The intervals leave out "
        f"{omitted}. A change is known better than a total.",
        "note",
    )


def _totals_table(findings: Findings) -> Table:
    noun, rows, values = accident_noun(findings), [], []
    columns = [f"{noun.capitalize()}s\na year", "One in", f"Change in\n{noun}s"]
    for result in findings.results:
        rate, before = result.total_accidents_per_year, findings.base.total_accidents_per_year
        rows.append([figure(rate), return_period(rate), change(rate, before)])
        values.append([rate, 1 / rate if rate else np.nan, 100 * (rate / before - 1) if before else np.nan])
        if findings.has_oil:
            oil, before = result.total_outflow_m3_per_year, findings.base.total_outflow_m3_per_year
            rows[-1] += [figure(oil), change(oil, before)]
            values[-1] += [oil, 100 * (oil / before - 1) if before else np.nan]
        else:
            own = result.all_routes
            values[-1] += [own.crossings, own.situations, own.mean_probability]
            rows[-1] += map(figure, values[-1][-3:])
    of_ferries = ["Crossings\na year", "Situations\na year", "Mean probability\na situation"]
    columns += ["Oil outflow,\nm³ a year", "Change in\noutflow"] if findings.has_oil else of_ferries
    rows[0] = ["–" if cell == "no change" else cell for cell in rows[0]]
    shown = [n for n, heading in enumerate(columns) if len(rows) > 1 or not heading.startswith("Change")]
    names, cells = [each.name for each in findings.results], [[row[n] for n in shown] for row in rows]
    return Table("The cases' totals", [columns[n] for n in shown], names, cells, np.array(values)[:, shown], [0])


def cases(findings: Findings) -> Iterator[Block]:
    results, names = findings.results, [result.name for result in findings.results]
    yield Heading("The cases compared" if len(results) > 1 else "The base case")
    yield Paragraph(
        "A case is a set of measures. The model is calibrated once, on the base, and its constants are held for "
        "every other case."
    )
    described = [[", ".join(case.measures) or "None", case.description or "–"] for case in findings.cases]
    yield Table("The cases", ["Measures", "Description"], names, described)
    yield _totals_table(findings)
    disruptions = [result.replay.disruption for result in results]
    delays = np.array([(own.transits_delayed, own.delay_h, own.transits_not_completed) for own in disruptions], float)
    if delays.any():
        cells = [[f"{delayed:,.0f}", figure(hours), f"{lost:,.0f}"] for delayed, hours, lost in delays]
        columns = ["Transits delayed", "Delay, hours", "Transits not completed"]
        yield Table("What the traffic rules cost over the period replayed", columns, names, cells, delays)
    if findings.has_oil:
        yield Paragraph("Persistent oil is crude and heavy fuel. Focus vessels are those whose risk is counted.")
        if len(results) > 1:
            yield replace(case_tables(results, "m³", 0)[0], title="Oil outflow by case, m³ a year")
        yield replace(accident_table(findings.base), title="Accidents in the base case")
        yield replace(outflow_tables(findings.base, "m³")[0], title="Oil outflow in the base case, m³ a year")
    else:
        yield Paragraph(f"{SITUATION} A collision of two ferries goes to the route of the one whose incident began it.")
        yield from (routes_by_case_table(results, measure) for measure in MEASURES) if len(results) > 1 else ()
        yield route_table(findings.base)


def _tornado(findings: Findings, tornado: Tornado, title: str, caption: str) -> Illustration:
    if len(tornado.bars) > _MOST_BARS:
        caption += f" These are the {_MOST_BARS} widest of {len(tornado.bars)} bars."
    if any(bar.interval for bar in tornado.bars):
        caption += " Whiskers and brackets are 90% intervals."
    widget = TornadoPlot()
    widget.show_tornado(replace(tornado, bars=tornado.bars[:_MOST_BARS]))
    return Illustration(figure_of(findings, title, PlotBody(widget.plot, owner=widget)), caption)


def tornadoes(findings: Findings) -> Iterator[Block]:
    yield Heading("What each measure and assumption does")
    peeled_back, each_alone, sensitivity = findings.peeled_back, findings.each_alone, findings.sensitivity
    if peeled_back and each_alone and any(bar.start for bar in each_alone.bars):
        yield Paragraph(
            "In these tornado diagrams 100% is the waterway with no safety measure. A blue bar lowers the risk, "
            "and an orange one raises it."
        )
        if len(each_alone.bars) > 1:
            caption = "Each measure is added to those above it, so its bar depends on their order."
            yield _tornado(findings, peeled_back, "The measures, one after another", caption)
        yield _tornado(
            findings,
            each_alone,
            "Each measure alone",
            "Each measure as the only one in place. One that needs another does nothing alone.",
        )
    else:
        yield Paragraph(
            "There is no tornado of measures: these cases have no safety measure, or no risk for one to act on."
        )
    if sensitivity and sensitivity.bars:
        widest = sensitivity.bars[0]
        low, high = sorted((widest.start, widest.end))
        yield Paragraph(
            f"Of the assumptions varied, {quoted(widest.label)} matters most: over its range the result runs from "
            f"{share_text(low)} to {share_text(high)} of the base case's."
        )
        caption = "Each assumption from low to high in the base case, with any record calibrated to anew."
        yield _tornado(findings, sensitivity, "Sensitivity to assumptions", caption)
    elif sensitivity is None:
        yield Paragraph("The sensitivity to assumptions was not run for this report.", "note")
