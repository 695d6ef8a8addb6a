"""`searoom questionnaire`."""

from argparse import Namespace
from pathlib import Path

from maritime_gui.cli.offscreen import start_qt
from maritime_gui.cli.terminal import print_lines
from maritime_gui.export.questionnaire_pdf import print_questionnaire, print_scale_questionnaire
from maritime_gui.export.questionnaire_workbooks import write_questionnaire, write_scale_questionnaire
from simcore.errors import InputError
from simcore.experts.elicitation import Survey
from simcore.experts.questionnaire import design
from simcore.importing.attribute_sets import SCALE_TITLES, attribute_set, levels_to_compare
from simcore.risk.coefficients import JUDGED_MODELS
from simcore.workflow.running import workflow_for


def main(arguments: Namespace) -> int:
    paths, subject = list(map(Path, arguments.out)), arguments.subject
    for path in paths:
        if path.suffix.lower() not in (".xlsx", ".pdf") or path.exists():
            raise InputError(f"{path}: give a new file's name, ending in .xlsx or .pdf.")
    if subject not in (*JUDGED_MODELS, *SCALE_TITLES) and not Path(subject).is_file():
        raise InputError(f"{subject}: give a TOML file, or one of {', '.join((*JUDGED_MODELS, *SCALE_TITLES))}.")
    workflow, papers = workflow_for(arguments.study), [path for path in paths if path.suffix.lower() == ".pdf"]
    if papers:
        start_qt()
    if subject in SCALE_TITLES:
        items = list(levels_to_compare(workflow, subject))
        for path in paths:
            write = print_scale_questionnaire if path in papers else write_scale_questionnaire
            write(SCALE_TITLES[subject], items, path)
        print_lines(f"Wrote all pairs of {len(items)} items.")
        return 0
    if papers == paths:
        raise InputError("Answers on paper are read with the questionnaire's workbook. Add an .xlsx name to --out.")
    questionnaire = design(attribute_set(workflow, subject), arguments.questions, abs(arguments.seed))
    for path in paths:
        if path in papers:
            print_questionnaire(questionnaire, path)
        else:
            write_questionnaire(Survey(questionnaire=questionnaire), path)
    summary = f"Wrote questionnaire {questionnaire.code}, of {len(questionnaire.questions)} questions."
    print_lines(*filter(None, [summary, questionnaire.warning]))
    return 0
