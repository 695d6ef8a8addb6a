"""Working through many cases in little memory must give what running each does."""

import weakref
from dataclasses import replace

import numpy as np
import pytest
from builders import with_measures

from simcore.analysis.totals import totals_of
from simcore.counting.counter import Counter, Parts
from simcore.memory import give_back_memory
from simcore.risk.measures import Escorts
from simcore.study.settings import Case
from simcore.traffic.measures import Closure, SpeedLimit
from simcore.workflow import shelving, stages
from simcore.workflow.cache import StageCache
from simcore.workflow.many_cases import for_each_case, results_of
from simcore.workflow.shelving import shelved


@pytest.fixture
def shelves_all(monkeypatch):
    monkeypatch.setattr(shelving, "_LEAST_BYTES", 1)


@pytest.fixture
def three_cases(strait):
    """The first and the last share a replay, which is not the base's."""
    workflow, _ = with_measures(strait, SpeedLimit(name="slow", limit_kn=6), Escorts(name="two", number=2))
    choices = (["slow"], ["two"], ["slow", "two"])
    return workflow, [Case(name=" and ".join(names), measures=names) for names in choices]


def test_a_shelved_value_is_an_equal_copy_that_shares_what_it_was_told_to(shelves_all):
    shared, records = np.arange(5), np.array([(1, 2.5), (3, 4.5)], [("a", "u1"), ("b", "f8")])
    value = {"odd": np.arange(3, dtype="u1"), "records": records, "empty": np.empty(0), "shared": shared}
    copy = shelved(value, [shared])
    assert copy["shared"] is shared and copy["records"].flags.aligned is records.flags.aligned
    assert all(np.array_equal(copy[name], value[name]) for name in value)
    copy["odd"][0] = 9
    assert value["odd"][0] == 0


def test_a_value_stays_in_memory_if_the_disk_refuses_it(shelves_all, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SEAROOM_CACHE", str(tmp_path / "file" / "cache"))
    value = [np.arange(9)]
    assert shelved(value) is value


def test_shelved_results_and_totals_are_those_of_each_case_run_alone(three_cases, shelves_all):
    workflow, cases = three_cases
    alone = [replace(workflow, cache=StageCache()).result(case) for case in cases]
    assert len({result.headline for result in alone}) == 3
    assert [result.summary() for result in results_of(workflow, cases)] == [result.summary() for result in alone]
    totals = totals_of(workflow, [case.measures for case in cases])
    assert [each.headline for each in totals] == [result.headline for result in alone]


def test_a_replay_is_made_once_and_let_go_before_the_next(three_cases):
    workflow, cases = three_cases
    seen = []

    def work(aside, case, _):
        seen.append((case.name, [earlier() is not None for *_, earlier in seen], weakref.ref(aside.replay(case))))
        return case.name

    assert for_each_case(workflow, cases, work) == [case.name for case in cases]
    assert [entry[:2] for entry in seen] == [("slow", []), ("slow and two", [True]), ("two", [False, False])]


@pytest.mark.parametrize(
    ("path", "value", "anew"),
    [
        ("weather.wind_factor", 1.5, Parts(False, courses=False)),
        ("weather.fog_factor", 3, Parts(False, False, False)),
        ("counting.course_spread_deg", 5, Parts(False, drifts=False)),
        ("counting.crossing_nmi", 0.2, Parts()),
    ],
)
def test_other_settings_count_again_only_what_they_change(refined, monkeypatch, path, value, anew):
    workflow, base = replace(refined, cache=StageCache()), refined.study.settings.base
    before, other = workflow.result(base), workflow.for_settings(refined.study.settings.changed_at(path, value))
    afresh = replace(other, cache=StageCache()).result(base)
    asked, count = set(), Counter.count
    monkeypatch.setattr(Counter, "count", lambda *span, parts: asked.add(parts) or count(*span, parts=parts))
    assert other.result(base).summary() == afresh.summary() != before.summary()
    assert asked == {anew}


@pytest.mark.parametrize(("path", "value"), [("counting.course_spread_deg", 5), ("counting.crossing_nmi", 0.2)])
def test_the_scores_need_no_central_line_under_a_fan(refined, path, value):
    workflow, base = refined.aside(), refined.study.settings.base
    workflow.result(base)
    other = workflow.for_settings(refined.study.settings.changed_at(path, value))
    whole, bare = other.aside(), replace(other.aside(), scores_only=True, use_disk=False)
    for ours, theirs in zip(bare.scores(base)[:2], whole.scores(base)[:2], strict=True):
        assert all(np.array_equal(ours[accident], theirs[accident]) for accident in theirs)
    assert whole.replay(base).scenarios.count_of("powered_grounding") > 0
    assert bare.replay(base).scenarios.count_of("powered_grounding") == 0


def test_a_shelved_value_is_whole_after_its_memory_is_given_back(monkeypatch):
    monkeypatch.setattr(shelving, "_LEAST_BYTES", 0)
    copy = shelved({"values": np.arange(100_000)})
    assert copy["values"].sum() == 4_999_950_000
    give_back_memory()
    assert np.array_equal(copy["values"], np.arange(100_000))


def test_the_traffic_depends_on_the_weather_only_under_a_closure(strait):
    workflow, closed = with_measures(strait, Closure(name="closed"))
    windier = workflow.for_settings(workflow.study.settings.changed_at("weather.wind_factor", 1.5))
    assert windier.key(stages.TRAFFIC) == workflow.key(stages.TRAFFIC)
    assert windier.key(stages.TRAFFIC, closed) != workflow.key(stages.TRAFFIC, closed)
