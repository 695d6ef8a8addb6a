"""What makes the engine quick must not change what it finds."""

import numba
import numpy as np
import pytest
import slow
from builders import counter_of, ship, traffic_of, waterway

from simcore.compiled import kernel
from simcore.counting.warm_up import lone_ship
from simcore.risk import frequencies
from simcore.risk.measures import Escorts, FewerFailures, FewerHumanErrors


@pytest.mark.parametrize("study", ["strait", "sound"])
@pytest.mark.parametrize(
    "measure",
    [Escorts(name="m", number=2), FewerHumanErrors(name="m", vessels={"min_length_m": 100}), FewerFailures(name="m")],
    ids=lambda measure: measure.kind,
)
def test_scoring_only_what_differs_from_another_case_gives_what_scoring_all_does(request, monkeypatch, study, measure):
    workflow = request.getfixturevalue(study)
    base = workflow.study.settings.base
    likelihood, calibration = workflow.likelihood(base, workflow.replay(base)), workflow.calibration()
    bare, guarded = likelihood.precautions(()), likelihood.precautions((measure,))
    monkeypatch.setattr(frequencies, "_ROWS_AT_ONCE", 500)
    for one, other in ((bare, guarded), (guarded, bare)):
        like = frequencies.scored(likelihood, other, calibration, 1, threads=2)
        for accident, found in frequencies.scored(likelihood, one, calibration, 1, 2, like).frequency.items():
            whole = likelihood.per_minute(accident, one, calibration.rates, calibration.constants_for)
            assert np.array_equal(found, whole)


def test_a_wake_runs_back_along_the_track_and_no_further_than_its_start():
    points = np.array([(0, 0, 0), (4, 1, 0), (20, 1, 4)], float)
    counter = counter_of(waterway(), traffic_of(ship(points)))
    expected = [slow.state(points, minute)[0] for minute in (0, 0, 2, 5, 8)]
    assert pytest.approx(np.array(expected)) == counter.wakes(counter.snapshot(8), 12, 5)[:, 0].T


def test_the_warm_up_compiles_for_the_types_of_a_real_study(salish):
    def types(counter):
        return list(map(numba.typeof, (counter._sea, counter._rules, counter.traffic.tracks, counter.traffic.transits)))

    lone_ship().warm_up()
    assert types(lone_ship()) == types(salish.counter(salish.study.settings.base))


def halved(x):
    return x / 2 if x > 1 else x


def test_code_compiled_for_other_types_is_not_run_in_place_of_a_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("SEAROOM_CACHE", str(tmp_path))
    compiled = kernel(halved)
    assert (compiled(3), compiled(2.5)) == (1.5, 1.25)
    for_whole, for_real = sorted(tmp_path.rglob("*.nbc"))
    for_real.write_bytes(for_whole.read_bytes())
    compiled = kernel(halved)
    assert compiled(2.5) == 1.25 and not compiled.stats.cache_hits
