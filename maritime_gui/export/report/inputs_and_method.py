"""The report's sections on what the results rest on."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from maritime_gui.export.page_contents import period_text
from maritime_gui.export.report.blocks import Block, Heading, Paragraph, bullets
from maritime_gui.text.formatting import figure, listed, quoted
from maritime_gui.text.tables import Table, fit_table, rate_table, traffic_table
from simcore.analysis.findings import Findings
from simcore.parameters import Parameter, own_parameters
from simcore.study.settings import parameters_in_use
from simcore.traffic.vessels import TYPES, type_mask
from simcore.units import MINUTES_PER_DAY
from simcore.workflow.notes import duration_text, input_notes

LIMITS = (
    "Accidents are rare, so the model is scaled to a record of very few. The totals are much less certain than the "
    "differences between cases and places.",
    "How much a situation raises the chance of an accident comes from experts' judgment, not from observed accidents.",
    "Vessels keep to their tracks and do not steer round each other. Mariners may adapt to a rule in ways that the "
    "replay does not know.",
    "A measure has an effect only through what the model represents. No change here is not proof of no effect.",
)
_OIL_LIMITS = (
    "A vessel grounds at the charted shore, and under the refined method also where the study's depths are less than "
    "its draught. The tide's rise and fall and a ship's squat are not modelled.",
    "Damage and outflow come from IMO's distributions on assumed tank layouts. Where the oil goes, the harm that it "
    "does and any clean-up are not modelled.",
)


def calibration(findings: Findings) -> Iterator[Block]:
    record, solved = findings.settings.accidents, findings.base.calibration
    yield Heading("Calibration")
    if record:
        counts = [(getattr(record, name), name) for name in solved.fits if record.count(name) is not None]
        accidents = listed([f"{count:g} {name.removesuffix('s' * (count == 1))}" for count, name in counts])
        fleet = (
            f"the focus vessels that serve {record.fleet.terminal}"
            if record.fleet.terminal
            else "the calibration fleet"
        )
        yield Paragraph(
            f"The record of {fleet} is {accidents} in {record.years:g} years. The constants are solved so that the "
            "base case gives that fleet the targets below, and are then applied to all focus vessels."
        )
    elif solved.calibrated_to == "geometric":
        yield Paragraph("The study has no accident record, so it takes its level from the geometry of the tracks.")
    else:
        yield Paragraph("The study has no accident record, so its constants are borrowed from another waterway.")
    if findings.settings.record_origin:
        yield Paragraph(findings.settings.record_origin, "warning")
    for name, fit in solved.fits.items():
        if problem := fit.problem or fit.warning(name):
            yield Paragraph(problem, "warning")
    yield fit_table(solved)
    yield Paragraph(
        "P0 scales the chance that an incident becomes an accident."
        + " t_q sets how fast that chance falls with the time to shore." * findings.has_oil,
        "note",
    )
    yield rate_table(solved)


def data_quality(findings: Findings) -> Iterator[Block]:
    settings, period, summary = findings.settings, findings.workflow.period, findings.traffic
    transits = summary.traffic.transits
    moving = transits[~transits["anchored"]]
    modelled = int(moving["modelled"].sum())
    types = summary.types
    focus = [TYPES[index].label for index in types if type_mask(settings.focus)[index]]
    yield Heading("The data and their quality")
    yield Paragraph(
        f"The replay covers {period_text(period)}, with {duration_text(period.observed_minutes)} of traffic. "
        f"The study holds {len(moving):,} transits: {len(moving) - modelled:,} observed and {modelled:,} modelled or "
        f"timetabled. The types of focus vessel among them are: {'; '.join(focus) or 'none'}."
    )
    if len(summary.raw):
        yield Paragraph(
            f"Of the {len(summary.raw):,} raw positions kept with the study, {int(summary.raw[:, 3].sum()):,} were "
            "dropped as impossible jumps."
        )
    yield from bullets(input_notes(settings, period))
    whole = period_text(findings.workflow.whole_period)
    yield replace(traffic_table(summary), title=f"Traffic by type before any measure, {whole}")
    if settings.credits:
        yield Paragraph("The data come from:")
        yield from bullets(settings.credits)


def _value_text(value: Any, unit: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple | dict):
        parts = (
            [f"{key} {_value_text(each)}" for key, each in value.items()]
            if isinstance(value, dict)
            else map(_value_text, value)
        )
        return f"{', '.join(parts) or 'none'} {unit}".strip()
    if isinstance(value, int | float):
        return f"{figure(value) if 0 < abs(value) < 1e-4 else f'{value:,.10g}'} {unit}".strip()
    return str(value) or "none"


def _parameter_table(title: str, named: list[tuple[str, Parameter]]) -> Table:
    cells = [
        [
            _value_text(each.value, each.unit),
            "set in this study" if each.value != each.default else each.origin,
            _value_text(each.default, each.unit) if each.value != each.default else "–",
        ]
        for _, each in named
    ]
    changed = [row for row, (_, each) in enumerate(named) if each.value != each.default]
    return Table(title, ["Value", "Origin", "Default"], [name for name, _ in named], cells, None, changed)


def parameters(findings: Findings) -> Iterator[Block]:
    settings, geography = findings.settings, findings.base.replay.geography
    yield Heading("Assumed and changed parameters")
    yield Paragraph(
        "A published value comes from the papers that the method follows, and a derived one from their figures. An "
        "assumed one was chosen for Searoom by reasoning. Listed here are all that are assumed, and in bold all that "
        "were changed from their defaults. Assumptions that are fixed in the model are in the "
        "manual's page on the method."
    )
    own = [each for each in parameters_in_use(settings) if each.origin in ("assumed", "user")]
    yield _parameter_table(
        "The model's parameters", [(f"{p.path.split('.')[0].capitalize()}: {p.title}", p) for p in own]
    )
    used = [measure for measure in settings.measures if any(measure.name in case.measures for case in findings.cases)]
    assumed = [(f"{m.name}: {p.title}", p) for m in used for p in own_parameters(m) if p.span]
    if assumed:
        yield _parameter_table("What is assumed of the measures", assumed)
    changed = settings.scales.zone_locations
    if geography.zones and findings.has_oil:
        cells = [
            [_value_text(changed[zone.name]), "set in this study"]
            if zone.name in changed
            else [_value_text(zone.location), zone.origin]
            if zone.location is not None
            else ["–", "as outside the zones"]
            for zone in geography.zones
        ]
        title = "The zones on the experts' scale of locations, from 0 (best) to 1 (worst)"
        yield Table(title, ["Value", "Origin"], [zone.name for zone in geography.zones], cells)
    if settings.coefficients:
        names = [f"{own.model.capitalize()}, {own.incident.replace('_', ' ')}" for own in settings.coefficients]
        yield Table(
            "Coefficients that replace the published ones",
            ["Origin"],
            names,
            [[own.origin] for own in settings.coefficients],
        )


def limits(findings: Findings) -> Iterator[Block]:
    results, told = findings.results, set(input_notes(findings.settings, findings.workflow.period))
    yield Heading("Limits of the method")
    yield Paragraph(
        "Searoom replays the traffic minute by minute, counts the situations in which a failure could become an "
        "accident, and weighs each by how likely that is. It follows the risk studies of van Dorp, Merrick, Harrald "
        "and Grabowski. It is for comparing measures, and not for navigation."
    )
    yield from bullets(LIMITS + _OIL_LIMITS * findings.has_oil)
    notes = dict.fromkeys(note for result in results for note in result.notes if note not in told)
    if notes:
        yield Paragraph("Of these results in particular:")
    for note in notes:
        owners = [quoted(result.title) for result in results if note in result.notes]
        yield Paragraph(note if len(owners) == len(results) else f"{listed(owners)}: {note}", "bullet")


def reproduction(findings: Findings) -> Iterator[Block]:
    workflow, provenance = findings.workflow, findings.provenance
    study, names = workflow.study, [case.name for case in findings.cases]
    words = ["searoom", "compare", study.folder.name, "--seed", str(study.settings.seed)]
    words += ["--method", study.settings.method] * findings.has_oil
    if workflow.minutes:
        words += ["--days", f"{workflow.minutes / MINUTES_PER_DAY:.10g}"]
    if set(study.case_names) - set(names):
        words += ["--case", *names]
    yield Heading("Reproducing this report")
    yield Paragraph(
        f"It was made by Searoom {provenance.version} (models' source {provenance.source_digest}) with the seed "
        f"{study.settings.seed}. With the files below, this command gives the same totals:"
    )
    yield Paragraph(shlex.join(words), "command")
    if estimate := findings.estimate:
        yield Paragraph("And this gives the intervals:")
        drawn = ["--draws", str(estimate.count), "--replications", str(estimate.replications)]
        yield Paragraph(shlex.join(["searoom", "uncertainty", *words[2:], *drawn]), "command")
    if not provenance.is_saved:
        yield Paragraph(
            "The study had unsaved changes. Unless it and its cases were then saved as they stood, "
            "these results cannot be reproduced.",
            "warning",
        )
    yield Table(
        "The input files", ["SHA-256"], list(provenance.hashes), [[digest] for digest in provenance.hashes.values()]
    )
