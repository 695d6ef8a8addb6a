"""Writes the example workbook: eight made-up experts, who answer around the published tanker coefficients."""

import numpy as np

from maritime_gui.export.questionnaire_workbooks import write_questionnaire
from simcore.experts.elicitation import Survey
from simcore.experts.questionnaire import design
from simcore.importing.attribute_sets import study_set
from simcore.importing.expert_judgment import EXAMPLE_WORKBOOK
from simcore.risk.coefficients import published_coefficients
from simcore.workflow.running import workflow_for

EXPERTS, SHARED_ERROR, OWN_ERRORS = 8, 0.3, (0.3, 0.7)

questionnaire, random = design(study_set(workflow_for("salish-sea"), "tanker")), np.random.default_rng(1)
truth = questionnaire.contrasts @ published_coefficients()[0].beta
shared = random.normal(0, SHARED_ERROR, truth.shape)
answers = []
for own_error in random.uniform(*OWN_ERRORS, EXPERTS):
    log_ratios = truth + shared + random.normal(0, own_error, truth.shape)
    ratios = np.rint(np.exp(np.abs(log_ratios))) ** np.sign(log_ratios)
    answers.append(dict(zip(questionnaire.subject.incidents, ratios.T.tolist(), strict=True)))
write_questionnaire(Survey(questionnaire=questionnaire, answers=answers, is_generated=True), EXAMPLE_WORKBOOK)
