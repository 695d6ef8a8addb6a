import numpy as np
import pytest

from simcore import InputError
from simcore.importing.occurrences import example, example_note, offer
from simcore.markov.posterior import fit
from simcore.markov.settings import Occurrences, as_columns


def port(fleet):
    return fit(Occurrences(**as_columns([(2001, 760, 40, 200), (2003, 760, 40, 200)]), fleet=fleet, draws=1000))


@pytest.mark.parametrize("fleet", [1500, 100_000])
def test_the_record_has_the_counts_whatever_the_fleet(strait, fleet):
    settings = strait.study.settings
    offered = offer(settings, port(fleet), np.array([3.0, 1.0]), accident_share=0.5, mechanical_share=0.25)
    record, incidents = offered.accidents, offered.incidents
    assert (record.years, record.fleet) == (2, settings.accidents.fleet)
    assert [record.collisions, record.groundings, record.allisions] == pytest.approx([50, 100, 50], rel=0.01)
    assert [each.per_year(3).sum() for each in (incidents.tanker, incidents.tug)] == pytest.approx([600, 200], rel=0.01)
    assert incidents.tanker.propulsion / incidents.tanker.steering == pytest.approx(31 / 11, rel=0.01)
    assert incidents.tanker.minutes_per_year == 0 and "Australian" not in offered.origin


def test_a_kind_of_vessel_that_the_fleet_lacks_keeps_its_record(strait):
    settings = strait.study.settings.changed(accidents=None)
    offered = offer(settings, port(5000), np.array([1.0, 0.0]), 1, 1)
    assert offered.incidents.tug == settings.incidents.tug and offered.accidents.allisions == pytest.approx(200, 0.01)
    with pytest.raises(InputError, match="never under way"):
        offer(settings, port(5000), np.zeros(2), 1, 1)


def test_an_edit_does_not_hide_the_example():
    edited = example().changed(accidents=(0, 8, 8, 3, 3, 3), fleet=300)
    assert example_note(edited).startswith("5 of these years' counts are the example")
