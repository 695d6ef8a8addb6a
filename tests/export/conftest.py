import pytest

from simcore.analysis.findings import findings_of
from simcore.study.settings import Case
from simcore.workflow.running import workflow_for


@pytest.fixture(scope="session")
def findings(strait_folder):
    """Of cases that are better, the same and worse, under awkward names."""
    workflow = workflow_for(strait_folder, days=4, cache=False)
    cases = (
        Case(name="base", measures=("Escorts",)),
        Case(name="=1+1", measures=("Escorts", "Hulls")),
        Case(name="<b>x</b>", measures=("Escorts",)),
        Case(name="Ærø", description="No measure & no \x07 bell."),
    )
    settings = workflow.study.settings.changed(cases=cases, uncertainty={"draws": 100, "replications": 0}).changed_at(
        "drift.leeway_laden", 0.041
    )
    return findings_of(workflow.for_settings(settings), with_intervals=True)


@pytest.fixture(scope="session")
def report(qapp, findings):
    from maritime_gui.export.report.composing import compose

    return compose(findings)
