"""Every setting is changed in turn. A workflow that has run already must then give what a new one gives."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal, get_args, get_origin

import pytest
from frozen import frozen_study
from pydantic import ValidationError

from simcore import InputError, open_study
from simcore.parameters import Settings
from simcore.study.settings import Case
from simcore.workflow import stages
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

# Settings that no stage reads. Whatever else is added to a study must change some stage's key.
NOT_COMPUTED_FROM = {"name", "description", "credits", "notes", "record_origin", "watch_from", "method", "format"}
NOT_COMPUTED_FROM |= {"occurrences", "uncertainty", "costs", "scenes", "cases"}
STAGES = [stage for stage in vars(stages).values() if isinstance(stage, stages.Stage)]


def other_values(value, annotation=None):
    """Yield a path and a new value for each single change that can be made to a value."""
    if isinstance(value, Settings):
        for name, field in type(value).model_fields.items():
            for path, changed in other_values(getattr(value, name), field.annotation):
                try:
                    yield f".{name}{path}", value.changed(**{name: changed})
                except ValidationError:
                    continue
    elif isinstance(value, dict):
        for name in list(value)[:1]:
            yield from ((f".{name}{path}", value | {name: new}) for path, new in other_values(value[name]))
    elif isinstance(value, tuple):
        # Measures are each of their own kind; of other lists one item stands for all.
        for index in range(len(value) if value and hasattr(value[0], "kind") else min(len(value), 1)):
            for path, new in other_values(value[index]):
                yield f"[{index}]{path}", (*value[:index], new, *value[index + 1 :])
    elif get_origin(annotation) is Literal:
        yield from (("", choice) for choice in get_args(annotation) if choice != value)
    elif isinstance(value, bool):
        yield "", not value
    elif isinstance(value, int):
        yield "", value + 1
    elif isinstance(value, float):
        yield "", 0.8 * value or 0.01
    elif isinstance(value, datetime):
        yield "", value + timedelta(hours=1)


def outcome(workflow):
    """Enough of every stage to tell a stale one, for a case with all of the measures."""
    case = Case(name="all", measures=tuple(measure.name for measure in workflow.study.settings.measures))
    try:
        result = workflow.result(case)
    except InputError as error:
        return str(error)
    moments = result.replay.scenarios.moments
    return result.summary(), [moments[name].tobytes() for name in moments.dtype.names]


def small_workflow(folder, method):
    study = open_study(folder)
    settings = study.settings.with_method(method)
    settings = settings.changed_at("period.days", 2.1).changed_at("chart.bounds", (-0.5, -0.1, 0.4, 0.1))
    return Workflow(study.with_settings(settings), StageCache(), minutes=720, threads=1, use_disk=False)


@pytest.mark.parametrize(("kind", "method"), [("oil", "refined"), ("ferry", "published")])
def test_no_stage_stays_stale_when_any_setting_changes(tmp_path, kind, method):
    workflow = small_workflow(frozen_study(kind, tmp_path / "study"), method)
    before, changed_something = outcome(workflow), 0
    assert before[0]["total_accidents_per_year"] > 0
    for path, settings in other_values(workflow.study.settings):
        if path.split(".")[1].partition("[")[0] in NOT_COMPUTED_FROM:
            continue
        edited = workflow.for_settings(settings)
        afresh = outcome(replace(edited, cache=StageCache()))
        assert outcome(replace(edited, cache=workflow.cache.fork())) == afresh, path
        changed_something += afresh != before
    assert changed_something > 20


def test_every_section_of_the_settings_is_read_by_a_stage_or_known_to_be_idle(strait):
    read = {path.partition(".")[0] for stage in STAGES for path in (*stage.settings, *stage.files)} | {"measures"}
    assert set(type(strait.study.settings).model_fields) - read <= NOT_COMPUTED_FROM


def test_a_changed_data_file_changes_the_result_s_key(tmp_path):
    workflow = small_workflow(frozen_study("oil", tmp_path / "study"), "published")
    files = workflow.study.settings.files
    # The raw fixes are only drawn, and the experts' answers act through the coefficients.
    for name in set(workflow.study.settings.data_files) - {files.raw_fixes, files.experts}:
        before = replace(workflow).key(stages.FREQUENCIES)
        with workflow.study.path_of(name).open("ab") as file:
            file.write(b" ")
        assert replace(workflow).key(stages.FREQUENCIES) != before, name
