"""The report's sections on what was found."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import figure_of
from maritime_gui.plots.tornado import TornadoPlot
from maritime_gui.text.ferry_tables import MEASURES, SITUATION, route_table, routes_by_case_table
from maritime_gui.text.formatting import change, figure, one_in, quoted, return_period, share_text
from maritime_gui.text.measures import describe
from maritime_gui.text.result_sentences import accident_noun, in_sentence
from maritime_gui.text.tables import Table, accident_table, case_tables, outflow_tables
from simcore.analysis.findings import Effect, Findings
from simcore.analysis.tornado import Tornado

_MOST_BARS = 25


def totals_table(findings: Findings) -> Table:
    noun, rows, values = accident_noun(findings.base), [], []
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
            rows[-1] += [figure(own.crossings), figure(own.situations), one_in(own.mean_probability)]
    of_ferries = ["Crossings\na year", "Situations\na year", "Mean probability\na situation"]
    columns += ["Oil outflow,\nm³ a year", "Change in\noil spilled"] if findings.has_oil else of_ferries
    rows[0] = ["–" if cell == "no change" else cell for cell in rows[0]]
    shown = [n for n, heading in enumerate(columns) if len(rows) > 1 or not heading.startswith("Change")]
    names, cells = [each.title for each in findings.results], [[row[n] for n in shown] for row in rows]
    return Table("The cases' totals", [columns[n] for n in shown], names, cells, np.array(values)[:, shown], [0])


def cases(findings: Findings) -> Iterator[Block]:
    results, names = findings.results, [result.title for result in findings.results]
    yield Heading("The cases compared" if len(results) > 1 else "The base case")
    yield Paragraph(
        "A case is a set of measures. The model is calibrated once, on the base, and its constants are held for "
        "every other case."
    )
    described = [[", ".join(case.measures) or "None", case.description or "–"] for case in findings.cases]
    yield Table("The cases", ["Measures", "Description"], names, described)
    if not findings.base.has_totals:
        yield Paragraph("The totals in the tables that follow serve only to compare cases and places.", "warning")
    yield totals_table(findings)
    delays = np.array(
        [(r.transits_delayed_per_year, r.delay_h_per_year, r.replay.disruption.transits_not_completed) for r in results]
    )
    if delays.any():
        cells = [[f"{delayed:,.0f}", figure(hours), f"{lost:,.0f}"] for delayed, hours, lost in delays]
        columns = ["Transits delayed\na year", "Delay,\nhours a year", "Not completed\nin the period"]
        yield Table("What the traffic rules cost", columns, names, cells, delays)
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


def effect_title(effect: Effect) -> str:
    return f"{'Adding' if effect.is_added else 'Doing without'} {quoted(effect.measure.name)}"


def effects(findings: Findings) -> Iterator[Block]:
    if not (found := findings.effects):
        return
    base = findings.base
    yield Heading("What each measure does")
    yield Paragraph(
        f"Each measure is added to {in_sentence(base.title)}, or taken from it, with all else as it is. This is the "
        "figure to quote for a measure. These are single estimates."
    )
    columns = ["Change in\noil spilled", f"Change in\n{accident_noun(base)}s", "Added delay,\nhours a year"]
    cells = [
        [
            change(each.headline, base.headline),
            change(each.accidents_per_year, base.total_accidents_per_year),
            figure(each.delay_h_per_year - base.delay_h_per_year),
        ][not findings.has_oil :]
        for each in found
    ]
    yield Table(
        "Each measure, against the base", columns[not findings.has_oil :], list(map(effect_title, found)), cells
    )
    yield from bullets([" ".join([f"{each.measure.name}: {describe(each.measure)}", *each.notes]) for each in found])


def tornadoes(findings: Findings) -> Iterator[Block]:
    yield Heading("Sharing out the credit, and the assumptions")
    peeled_back, each_alone, sensitivity = findings.peeled_back, findings.each_alone, findings.sensitivity
    if peeled_back and each_alone and any(bar.start for bar in each_alone.bars):
        yield Paragraph(
            "These diagrams answer another question: how much of today's safety does each measure give? So 100% is "
            "here the waterway with no safety measure at all, and a measure's size differs from that against the base."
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
