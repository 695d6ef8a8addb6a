"""The report's first page, which is that of the window's Summary, and then each case against the base."""

from collections.abc import Iterator

from maritime_gui.export.page_contents import marks_of_all
from maritime_gui.export.report.blocks import Block, Heading, Illustration, Paragraph, bullets
from maritime_gui.export.report.figures import chart_figure
from maritime_gui.export.risk_picture import worst_places_chart
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.geometric import opinion_sentence
from maritime_gui.text.measures import difference_lines
from maritime_gui.text.summary import parts_table, places_table
from simcore.analysis.findings import Findings
from simcore.risk.result import DECISIVE, Result
from simcore.study.settings import Case

_CAUTIONS = {
    "Modelled traffic": "Traffic is modelled, wholly or in part. These are not measurements of the real traffic.",
    "Generated answers": "Some coefficients come from generated answers, not from experts.",
}


def case_lines(findings: Findings, case: Case, result: Result) -> list[str]:
    """What a case does, what it is, and what decides how that must be read."""
    base, estimate = findings.base, findings.estimate
    lines = [
        sentences.headline_sentence(result, base, estimate),
        *difference_lines(findings.settings, case),
        sentences.detail_sentences(result, base, estimate),
        *sentences.case_caveats(result, base),
    ]
    return [line for line in lines if line]


def doubt_text(findings: Findings) -> str:
    of_form = opinion_sentence(findings.second_opinion) if findings.second_opinion else ""
    if (estimate := findings.estimate) is None:
        return f"These are single estimates, with no intervals. {of_form}".strip()
    omitted = (
        "chance in the traffic, " * (estimate.replications < 2) + "the assumed parameters and the form of the model"
    )
    return (
        f"If the model is right, the true value lies in its interval with 90% probability. The intervals leave out "
        f"{omitted}. A change is known better than a total. {of_form}"
    ).strip()


def summary(findings: Findings) -> Iterator[Block]:
    base = findings.base
    decisive = [note for note in base.caveats if getattr(note, "weight", 0) >= DECISIVE]
    decisive += filter(None, map(_CAUTIONS.get, marks_of_all(findings.results)))
    yield Heading("Summary")
    if fault := base.chart_fault:
        yield Paragraph(fault, "warning")
    told = sentences.level_sentence(base, findings.estimate), sentences.detail_sentences(base, base)
    yield Paragraph(" ".join(told).strip())
    if warnings := [note for note in decisive if note != fault]:
        yield Paragraph(" ".join(warnings), "warning")
    if base.hot_spots:
        figure = chart_figure(findings, "The worst places", worst_places_chart(findings.base, findings.settings))
        yield Illustration(figure, "Where the risk lies. The numbers are those of the table below.")
        yield places_table(base)
        yield parts_table(base)
    if len(findings.results) > 1:
        yield Paragraph(f"Each case is set against {sentences.in_sentence(base.title)}:")
        described: set[str] = set()
        for case, result in zip(findings.cases[1:], findings.results[1:], strict=True):
            # A measure is described once, and after that only named.
            lines = [
                line.partition("”. ")[0] + "”." if line in described else line
                for line in case_lines(findings, case, result)
            ]
            described.update(difference_lines(findings.settings, case))
            yield Paragraph(" ".join(lines), "bullet")
    yield Paragraph(doubt_text(findings))
    if lesser := [note for note in base.caveats if note not in decisive and "traffic is modelled" not in note]:
        yield Paragraph("Keep in mind:")
        yield from bullets(lesser)
    if findings.settings.description:
        yield Paragraph(findings.settings.description, "note")
