import numpy as np

from simcore.arrays import distinct
from simcore.traffic.transits import TRANSIT, Traffic, make_tracks


def random_traffic(generator):
    """Whole minutes, so that many ends coincide, and some very long stays."""
    start = generator.integers(0, 100, 200)
    minute = np.column_stack([start, start + generator.choice([1, 3, 80], 200, p=[0.6, 0.38, 0.02])]).ravel()
    return Traffic(np.zeros(200, TRANSIT), make_tracks(np.full(200, 2), minute, *generator.random((2, 400))))


def test_the_index_finds_what_a_full_search_does():
    traffic = random_traffic(np.random.default_rng(0))
    for first in range(-3, 190):
        for last in (first, first + 5):
            expected = np.flatnonzero((traffic.start <= last) & (traffic.end > first))
            assert np.array_equal(traffic.present(first, last), expected)


def test_new_tracks_replace_their_own_alone():
    generator = np.random.default_rng(1)
    traffic = random_traffic(generator)
    new = {transit: tuple(generator.integers(0, 99, (3, 5))) for transit in (199, 7, 0, 8)}
    changed = traffic.with_tracks(new)
    for transit in range(200):
        assert np.array_equal(changed.track(transit), new.get(transit, traffic.track(transit)))


def test_distinct_keys_are_numpys():
    for size, most in ((0, 1), (500, 40), (500, 3_000), (500, 10**12), (60_000, 10**5)):
        keys = np.random.default_rng(size).integers(0, most, size)
        for ours, numpys in zip(distinct(keys), np.unique(keys, return_inverse=True), strict=True):
            assert np.array_equal(ours, numpys)
