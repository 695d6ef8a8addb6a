"""The experts' work in a study: keeping it, and putting its results to use."""

from collections.abc import Collection
from functools import cache
from pathlib import Path

from pydantic import ValidationError

from simcore.errors import InputError
from simcore.experts.attribute_set import Attribute, AttributeSet
from simcore.experts.elicitation import Elicitation, Summaries, Survey
from simcore.experts.normal_gamma import Prior
from simcore.experts.panel import Panel
from simcore.folders import ASSETS
from simcore.importing.attribute_sets import study_set
from simcore.importing.data_edits import drafted
from simcore.readers.summaries import read_summaries
from simcore.readers.text import read_text
from simcore.risk.coefficients import GENERATED_ORIGIN, JUDGED_MODELS, OwnCoefficients, default_coefficients
from simcore.risk.incidents import INCIDENTS
from simcore.risk.uncertainty.spread import root_of
from simcore.study.settings import StudySettings
from simcore.study.study import Study
from simcore.study.toml_text import explain
from simcore.workflow.workflow import Workflow

EXAMPLE_WORKBOOK = ASSETS / "experts" / "generated_answers.xlsx"
GENERATED = "These answers are generated, not given by experts."


@cache
def published_summaries() -> Summaries:
    """Of the 11 tanker experts, for a loss of propulsion (App D Tables D-8 and D-9)."""
    folder = ASSETS / "published"
    return read_summaries(folder / "tanker_design_matrix.csv", folder / "tanker_propulsion_experts.csv", INCIDENTS[0])


def elicitation_of(study: Study) -> Elicitation:
    if not study.settings.files.experts:
        return Elicitation()
    path = study.path_of(study.settings.files.experts)
    try:
        return Elicitation.model_validate_json(read_text(path))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error)}") from None


def with_elicitation(workflow: Workflow, elicitation: Elicitation) -> StudySettings:
    def write(path: Path) -> None:
        path.write_text(elicitation.model_dump_json(), encoding="utf-8")

    return drafted(workflow, "json", ("experts",), write)


def model_of(source: Survey | Summaries) -> str:
    """The accident model that it judges; empty if the study has none such."""
    if isinstance(source, Survey):
        return (
            source.questionnaire.subject.applies_to if source.questionnaire.subject.applies_to in JUDGED_MODELS else ""
        )
    sets = zip(JUDGED_MODELS, default_coefficients(), strict=True)
    return next((model for model, published in sets if set(source.terms) == set(published.terms)), "")


def subject_of(workflow: Workflow, source: Survey | Summaries) -> AttributeSet:
    """On the study's present scales, which may be newer than the questionnaire."""
    present = study_set(workflow, model) if (model := model_of(source)) else None
    if isinstance(source, Survey):
        return source.questionnaire.subject.on_scales_of(present) if present else source.questionnaire.subject
    names = dict.fromkeys(name for term in source.terms for name in term.split("*"))
    return present or AttributeSet(
        name="summaries",
        attributes=tuple(Attribute(name=name, levels={f"{n / 4:g}": n / 4 for n in range(5)}) for name in names),
        interactions=tuple(term for term in source.terms if "*" in term),
        incidents={source.incident: source.incident},
    )


def panels_of(workflow: Workflow, source: Survey | Summaries, left_out: Collection[str] = ()) -> dict[str, Panel]:
    """By incident."""
    if isinstance(source, Survey):
        source = source.changed_at("questionnaire.subject", subject_of(workflow, source))
    return {incident: panel.without(left_out) for incident, panel in source.panels.items()}


def with_judgment(
    workflow: Workflow,
    source: Survey | Summaries,
    prior: Prior,
    left_out: Collection[str] = (),
    correlated: bool = False,
) -> StudySettings:
    """The posterior means replace the coefficients of each incident that was judged. The others stay."""
    settings, model = workflow.study.settings, model_of(source)
    if not model:
        raise InputError("A study scores tankers, tugs or ferries, and these terms are of neither model.")
    if (model == "ferry") != settings.is_ferry_study:
        scored = "ferries" if settings.is_ferry_study else "tankers and tugs"
        raise InputError(f"These answers judge the {model} model, and this study scores {scored}.")
    present = {attribute.name: attribute.levels for attribute in study_set(workflow, model).attributes}
    if isinstance(source, Survey):
        for attribute in source.questionnaire.subject.attributes:
            # A ferry questionnaire's levels are kinds of route and vessel, which carry their own values.
            known = (
                attribute.levels if model == "ferry" and attribute.name in present else present.get(attribute.name, ())
            )
            if unknown := set(attribute.levels) - set(known):
                raise InputError(
                    f"The questionnaire asks about {attribute.title} '{min(unknown)}', which this study's {model} "
                    "model does not have. Use it in the study for which it was designed."
                )
    panels = {key: panel for key, panel in panels_of(workflow, source, left_out).items() if panel.summaries}
    skipped = [
        f"The answers for {key} were not used: none compares {', '.join(panel.unjudged())}."
        for key, panel in panels.items()
        if panel.unjudged()
    ]
    new, is_generated = [], isinstance(source, Survey) and source.is_generated
    for incident, panel in panels.items():
        if incident in INCIDENTS and not panel.unjudged():
            belief = panel.correlated().belief if correlated else panel.posterior(prior)
            count = f"{len(panel.summaries)} {'correlated ' * correlated}expert{'s' * (len(panel.summaries) > 1)}"
            origin = GENERATED_ORIGIN if is_generated else count
            beta = {term: round(float(value), 6) for term, value in zip(panel.terms, belief.mean, strict=True)}
            unasked = [name for name in present if name not in panel.terms]
            warnings = (
                *panel.warnings(),
                *skipped,
                *(f"The experts were not asked about {n}: it has no effect." for n in unasked),
            )
            spread = tuple(tuple(row[: n + 1]) for n, row in enumerate(root_of(belief).round(4).tolist()))
            own = OwnCoefficients(model=model, incident=incident, origin=origin, warnings=warnings, beta=beta)
            new.append(own.changed(spread=spread, freedom=round(belief.alpha, 3)))
    if not new:
        raise InputError(" ".join(skipped) or f"There are no answers to use, for any of {', '.join(INCIDENTS)}.")
    return settings.changed(coefficients=tuple({own.name: own for own in (*settings.coefficients, *new)}.values()))
