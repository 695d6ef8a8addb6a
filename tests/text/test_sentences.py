"""Sentences on results that are made to be awkward."""

import re
from dataclasses import replace

import pytest
from builders import with_measures

from maritime_gui.shell.interventions_menu import KINDS
from maritime_gui.text import result_sentences as sentences
from maritime_gui.text.formatting import figure, one_in
from maritime_gui.text.measures import describe, plural
from maritime_gui.text.spills import spill_sentence, spill_table
from maritime_gui.text.summary import parts_table, stretch_sentence
from maritime_gui.text.uncertainty_sentences import conclusion
from simcore import open_study
from simcore.analysis.changes import causes_of_change
from simcore.analysis.spill_sizes import spill_sizes
from simcore.analysis.uncertainty.running import estimate_in_view, with_sampling
from simcore.risk.hot_spots import HotSpot
from simcore.risk.measures import Tethering
from simcore.risk.uncertainty.estimate import Interval
from simcore.study.case_edits import toggled
from simcore.traffic.measures import SpeedLimit


@pytest.mark.parametrize(
    ("value", "interval", "expected"),
    [
        (85.1, None, "oil falls by 15%, from 100 to 85.1 m³"),
        (85.1, (-24.2, -14, -3), "oil falls by 15% (90% interval 3.0 to 24%), from 100 to 85.1 m³"),
        (
            85.1,
            (-24.2, -9, 6),
            "oil may fall or rise (90% interval −24.2 to +6.0%), though in the period replayed it fell by 15%",
        ),
        (
            101,
            (-9, -5, -1),
            "oil very likely falls (90% interval −9.0 to −1.0%), though in the period replayed it rose by 1.0%",
        ),
        (100, None, "oil does not change"),
        (100.01, None, "oil changes by less than 0.1%"),
        (0.1, None, "oil falls by over 99%, from 100 to 0.100 m³"),
    ],
)
def test_a_change_never_contradicts_its_interval(value, interval, expected):
    assert sentences.change_clause("oil", "m³", value, 100, interval and Interval(*interval)) == expected


def test_no_number_is_written_with_an_exponent():
    assert [figure(4.06e-5), figure(2.5e-8), figure(1e-15), one_in(2e-7)] == [
        "0.0000406",
        "25.0 billionths",
        "next to none",
        "1 in 5.0 million",
    ]


def test_the_conclusion_is_of_the_case_in_view(strait):
    settings = strait.study.settings
    case = toggled(settings, settings.base, "Hulls")[1]
    estimate = estimate_in_view(with_sampling(strait, 100, 0), case)
    assert conclusion(estimate, case.name).startswith("Against the base, “Without Hulls” raises the oil spilled by")
    assert conclusion(estimate, "base").startswith("Today's port has")
    assert conclusion(estimate).startswith("No case is likely to do better than the base.")


@pytest.mark.parametrize("change", ["no record", "an hour"])
def test_totals_that_mean_nothing_are_not_quoted(strait, change):
    settings = strait.study.settings
    workflow = (
        strait.for_settings(settings.changed(accidents=None)) if change == "no record" else replace(strait, minutes=600)
    )
    base, other = (workflow.result(case) for case in settings.cases[:2])
    sizes = spill_sizes(workflow, settings.base)
    told = [sentences.headline_sentence(each, base) + sentences.detail_sentences(each, base) for each in (base, other)]
    assert not re.search(r"m³|a year[,. ].*one |once in|chance of one", " ".join(told))
    assert re.search("No (yearly )?total is quoted", told[0]) and "once in" not in spill_sentence(sizes, "m³")
    assert spill_table(sizes, "m³").columns == ["Share of the spills"] and parts_table(base).columns == ["Share"]


def test_a_traffic_rules_change_is_split_into_causes_that_add_up(refined):
    workflow, case = with_measures(refined, SpeedLimit(name="Slow", limit_kn=7))
    result, base = workflow.result(case), workflow.result(workflow.study.settings.base)
    causes = causes_of_change(result, base)
    assert causes.minutes + causes.encounters + causes.shores + causes.impacts == pytest.approx(
        result.headline / base.headline - 1
    )
    assert causes.minutes > 0 > causes.impacts
    told = sentences.detail_sentences(result, base)
    assert "more time under way (+" in told and "smaller spills in each accident (−" in told
    assert f"by {figure(result.replay.disruption.delay_h / workflow.period.years)} hours in all" in told


def test_tethering_says_that_it_needs_an_escort(refined):
    workflow, case = with_measures(refined, Tethering(name="Tether"))
    result = workflow.result(case.changed(measures=("Hulls", "Tether")))
    assert "needs an escort" in " ".join(sentences.case_caveats(result, workflow.result(workflow.study.settings.base)))


def test_every_kind_of_measure_is_described_in_full():
    measures = {measure.name: measure for measure in open_study("salish-sea").settings.measures}
    assert (
        describe(measures["Crew training"])
        == "It is assumed to mean 15% fewer human errors for all focus vessels, everywhere."
    )
    assert describe(measures["Escorts"]) == (
        "One escort tug for laden tankers of at least 40,000 dwt, in the area drawn on the map, "
        "and two in Guemes Channel."
    )
    assert "laden on the way back" in describe(measures["New crude terminal"])
    blanks = {
        "route": (),
        "ferry_route": "A to B",
        "structures": (),
        "area": measures["Tethering"].area,
        "station": (1, 2),
    }
    for kind in KINDS:
        assert (
            len(describe(kind.model_construct(name="m", **{k: v for k, v in blanks.items() if k in kind.model_fields})))
            > 20
        )
    assert [plural(key) for key in ("ferry", "yacht", "tanker")] == ["ferries", "pleasure craft", "tankers"]


def test_hot_spots_hold_their_share_of_the_cells(refined):
    result = refined.result(refined.study.settings.base)
    spots, grid = result.hot_spots, result.replay.geography.grid
    assert [spot.share for spot in spots] == sorted((spot.share for spot in spots), reverse=True)
    assert len({spot.name for spot in spots}) == len(spots) and sum(spot.share for spot in spots) <= 1 + 1e-9
    x, y = grid.centres(result.risk_by_cell.nonzero()[0])
    shares, worst = result.risk_by_cell[result.risk_by_cell > 0] / result.headline, spots[0]
    best = max(shares[(x - a) ** 2 + (y - b) ** 2 <= worst.radius_nmi**2].sum() for a, b in zip(x, y, strict=True))
    assert worst.share == pytest.approx(best, rel=1e-3)


def test_places_along_one_channel_are_told_as_one_stretch():
    def spots(*xs):
        return [HotSpot("", 0, 0, x, 0, 1.0, 0.1, "collision", (0, 0)) for x in xs]

    assert stretch_sentence(spots(0, 6, 30, 3)) == "①, ② and ④ lie along one stretch, and make 30.0%."
    assert stretch_sentence(spots(0, 6, 3)).startswith("All of these")
    assert stretch_sentence(spots(0, 3, 30, 60)) == stretch_sentence([]) == ""
