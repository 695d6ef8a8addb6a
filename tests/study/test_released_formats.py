import json

import pytest
from frozen import DATA, frozen_study

import simcore
from simcore.analysis.hindcast import hindcast
from simcore.workflow.running import workflow_for


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize("kind", ["oil", "ferry"])
def test_a_released_study_keeps_its_numbers(tmp_path, format, kind):
    released = json.loads((DATA / f"format-{format}" / "numbers.json").read_text())[kind]
    found = {result.name: result.summary() for result in simcore.compare(frozen_study(kind, tmp_path / "s", format))}
    assert list(found) == list(released)
    for case, numbers in released.items():
        for key, value in numbers.items():
            assert found[case][key] == pytest.approx(value, rel=1e-4), (case, key)


def test_the_oil_study_of_format_2_opens_whole(tmp_path):
    workflow = workflow_for(frozen_study("oil", tmp_path / "s", 2), cache=False)
    settings, geography = workflow.study.settings, workflow.geography()
    assert settings.method == "refined" and settings.case("lane").title == "A lane clear of the bank"
    assert set(workflow.result(settings.case("planned-structures")).strikes) == {"Beacon", "Turbine"}
    assert geography.basemap and geography.depths and workflow.seabed()
    assert hindcast(workflow).summary()["grounding"]["accidents"] == 2
