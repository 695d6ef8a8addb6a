from dataclasses import replace

import numba
import numpy as np
import pytest

from simcore.workflow import cache, input_stages
from simcore.workflow.cache import StageCache, load_arrays, store_arrays
from simcore.workflow.running import workflow_for


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)


def assert_same(one, other):
    if isinstance(one, tuple):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        assert np.array_equal(one, other) and numba.typeof(one) == numba.typeof(other)


def test_a_second_launch_prepares_nothing_and_counts_the_same(monkeypatch):
    first = workflow_for("salish-sea", days=2)
    first = first.for_settings(
        first.study.settings.changed_at("period.days", 2.0).changed_at("shore.clearance_m", 50.0)
    )
    base = first.study.settings.base
    counter, (_, disruption) = first.counter(base), first.traffic(base)
    for stage in ("load_shore", "load_currents", "load_weather", "modelled_traffic", "under_rules"):
        monkeypatch.setattr(input_stages, stage, lambda *_: pytest.fail("prepared again"))
    second = replace(first, cache=StageCache())
    again = second.counter(base)
    assert second.traffic(base)[1] == disruption and second.terminals() == first.terminals()
    assert again.traffic.labels == counter.traffic.labels
    for name in ("transits", "tracks", "partners"):
        assert_same(getattr(again.traffic, name), getattr(counter.traffic, name))
    for name in ("shore", "currents", "weather"):
        assert_same(getattr(again.waterway, name), getattr(counter.waterway, name))
    assert again.count(0, 600)[0].moments.tobytes() == counter.count(0, 600)[0].moments.tobytes()


@pytest.mark.filterwarnings("ignore:invalid escape")
def test_no_damaged_byte_gives_other_arrays(tmp_path):
    arrays = {"long": np.arange(2_000, dtype=np.int16), "names": np.array(["a", "b"])}
    store_arrays("folder", "key", arrays)
    (path,) = (tmp_path / "folder").iterdir()
    sound, refused = path.read_bytes(), 0
    for place in (*range(0, 250, 2), *range(len(sound) - 250, len(sound))):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 3]) + sound[place + 1 :])
        if (found := load_arrays("folder", "key")) is None:
            refused += 1
        else:
            assert found.keys() == arrays.keys() and all(np.array_equal(found[n], arrays[n]) for n in arrays)
    assert refused > 150
