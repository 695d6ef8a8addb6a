"""`searoom experts`."""

from argparse import Namespace
from pathlib import Path

from pydantic import ValidationError

from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table
from maritime_gui.text.expert_tables import coefficient_table, correlated_tables, ordering_table, precision_table
from simcore.errors import InputError
from simcore.experts.elicitation import Summaries, Survey
from simcore.experts.normal_gamma import Prior
from simcore.experts.panel import expert_name
from simcore.importing.expert_judgment import GENERATED, panels_of, with_judgment
from simcore.readers.account import accounting
from simcore.readers.account_text import account_lines
from simcore.readers.answers import questionnaire_in, read_answers
from simcore.readers.summaries import read_summaries
from simcore.risk.incidents import INCIDENTS
from simcore.study.study import save_study
from simcore.study.toml_text import explain
from simcore.workflow.running import workflow_for


def _source(arguments: Namespace) -> Survey | Summaries:
    if arguments.design and arguments.summaries and not arguments.answers:
        if arguments.use and not arguments.incident:
            raise InputError(f"Say with --incident which one the summaries judge: {', '.join(INCIDENTS)}.")
        return read_summaries(Path(arguments.design), Path(arguments.summaries), arguments.incident or "")
    if arguments.design or arguments.summaries or not arguments.answers:
        raise InputError("Give either files of answers, or both --design and --summaries.")
    known_survey = questionnaire_in(Path(arguments.questionnaire)) if arguments.questionnaire else None
    if arguments.questionnaire and not known_survey:
        raise InputError(f"{arguments.questionnaire}: this is not a questionnaire's workbook as Searoom writes them.")
    survey = read_answers(list(map(Path, arguments.answers)), known_survey, arguments.incident)
    if known_survey and known_survey.questionnaire.code != survey.questionnaire.code:
        raise InputError(
            f"{arguments.questionnaire}: it is questionnaire {known_survey.questionnaire.code}, but a workbook among "
            f"the answers is {survey.questionnaire.code}. Load them apart."
        )
    return survey


def main(arguments: Namespace) -> int:
    given = {name: getattr(arguments, f"prior_{name}") for name in Prior.model_fields}
    try:
        prior = Prior(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        raise InputError(f"--prior-{explain(error)}") from None
    arguments.incident = "_".join((arguments.incident or "").lower().split()) or None
    with accounting() as account:
        source, level = _source(arguments), arguments.level / 100
    workflow = workflow_for(arguments.use) if arguments.use else None
    panels = panels_of(workflow, source) if workflow else source.panels
    incident = next((key for key in panels if arguments.incident in (None, key.lower())), None)
    if incident is None:
        raise InputError(f"{arguments.answers[0]}: there are answers for {', '.join(panels) or 'no incident'} only.")
    left_out = [expert_name(number - 1) for number in arguments.leave_out or ()]
    if unknown := set(left_out) - {name for panel in panels.values() for name in panel.summaries}:
        raise InputError(f"--leave-out: there is no {min(unknown)}. They are numbered from 1, in the order read.")
    panel = panels[incident].without(left_out)
    if not panel.summaries:
        raise InputError("--leave-out: no expert is left.")
    independent, correlated = panel.posterior(prior), panel.correlated() if arguments.correlated else None
    notes = [GENERATED] * (isinstance(source, Survey) and source.is_generated) + account.notes() + panel.warnings()
    if correlated and prior != Prior():
        notes.append("The correlated model has a fixed prior of its own, which the --prior flags do not change.")
    code = source.questionnaire.code if isinstance(source, Survey) else None
    if workflow:
        settings = with_judgment(workflow, source, prior, left_out, arguments.correlated)
        save_study(workflow.study.with_settings(settings))
        notes += [warning for own in settings.coefficients for warning in own.warnings]
        notes = [*dict.fromkeys(notes), f"'{settings.name}' now uses these answers' coefficients."]
    if arguments.json:
        belief = correlated.belief if correlated else independent
        ends = zip(panel.terms, belief.mean, *belief.interval(level), strict=True)
        print_json(
            {
                "alpha": belief.alpha,
                "nu": belief.nu,
                "terms": {term: {"mean": mean, "low": low, "high": high} for term, mean, low, high in ends},
                "level": level,
                "incident": incident or None,
                "questionnaire": code,
                "inputs": account.as_json(),
                "notes": notes,
            }
        )
        return 0
    facts = {"Questionnaire": code, "Incident": incident, "Experts": len(panel.summaries)}
    facts |= {"Alpha": f"{independent.alpha:.2f}", "Nu": f"{independent.nu:.2f}"}
    print_lines(*account_lines(account.as_json()), "")
    print_lines(*(f"{name}: {value}" for name, value in facts.items() if value), "")
    tables = [coefficient_table(panel, prior, level), precision_table(panel, prior, level), ordering_table(panel)]
    for table in tables + (correlated_tables(panel, independent, correlated, level) if correlated else []):
        print_table(table)
    print_notes(notes)
    return 0
