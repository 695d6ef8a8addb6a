import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from builders import with_measures

from maritime_gui.cli import main
from maritime_gui.text import portfolios as text
from simcore import InputError, open_study, save_study
from simcore.analysis.offsetting import offsetting
from simcore.analysis.portfolios import by_zone, portfolios, with_portfolio
from simcore.analysis.spill_sizes import spill_sizes
from simcore.analysis.tugs import drifts
from simcore.counting.counter import Counter
from simcore.risk.measures import (
    Escorts,
    FewerFailures,
    FewerHumanErrors,
    ProtectedFuel,
    SafetyCode,
    Separation,
    Tethering,
)
from simcore.risk.rescue import RescueTug
from simcore.risk.shapley import efficient, interactions, shapley_values
from simcore.study.case_edits import with_measure_replaced
from simcore.study.costs import Costs
from simcore.study.settings import Case
from simcore.traffic.measures import Closure, ScaleTraffic
from simcore.traffic.transits import Fleet
from simcore.waterway.zones import Area
from simcore.workflow.cache import StageCache

NARROWS = Area(zones=("Narrows",))
MORE = (
    Escorts(name="Two", number=2, area=NARROWS),
    Tethering(name="Tether", area=Area(zones=("Harbour",))),
    FewerHumanErrors(name="Training", vessels=Fleet(types=("atb",))),
    FewerFailures(name="Upkeep", area=NARROWS),
    ProtectedFuel(name="Fuel"),
    SafetyCode(name="Code", human_percent=0, vessels=Fleet(laden_only=True)),
    RescueTug(name="Tug", station=(0, 0.01), call_out_minutes=0, connect_minutes=1, speed_kn=30),
)
GROWTH = ScaleTraffic(name="Growth", factor=1.3)


def cells_of(table, row):
    return table.cells[table.rows.index(row)]


@pytest.fixture(scope="module")
def ten(strait):
    workflow, _ = with_measures(strait, *MORE)
    return workflow, portfolios(workflow, workflow.study.settings.base)


def test_shapley_values_are_the_mean_over_every_order():
    value = np.r_[0, np.random.default_rng(1).random(31)]
    added = np.zeros(5)
    for order in permutations(range(5)):
        held = 0
        for measure in order:
            added[measure] += (value[held | 1 << measure] - value[held]) / 120
            held |= 1 << measure
    assert shapley_values(value) == pytest.approx(added)
    # One left glove and two right ones.
    gloves = np.array([0, 0, 0, 1, 0, 1, 0, 1.0])
    assert shapley_values(gloves) == pytest.approx([2 / 3, 1 / 6, 1 / 6])
    assert interactions(gloves) == pytest.approx(np.array([[0, 0.5, 0.5], [0.5, 0, -0.5], [0.5, -0.5, 0]]))


def test_the_frontier_is_what_nothing_beats():
    price, risk = np.random.default_rng(2).integers(0, 30, (2, 60)).astype(float)
    points = set(zip(price, risk, strict=True))
    unbeaten = sorted(a for a in points if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in points))
    assert [(price[i], risk[i]) for i in efficient(price, risk)] == unbeaten


def test_every_portfolio_has_the_risk_of_its_own_case(ten):
    workflow, found = ten
    assert len(found) == 1024
    for portfolio in [0, 1023, *(1 << np.arange(10)), *np.random.default_rng(3).integers(0, 1024, 20)]:
        result = workflow.result(Case(name="one", measures=tuple(found.names(portfolio))))
        for risk in ("outflow", "accidents"):
            assert found.by_zone[risk][portfolio] == pytest.approx(by_zone(result, risk), rel=1e-9)
        assert found.delay_h_per_year[portfolio] == pytest.approx(result.replay.disruption.delay_h * 365 / 20)


def test_traffic_is_replayed_once_for_each_combination_of_rules(ten, monkeypatch):
    runs, run = [], Counter.run
    monkeypatch.setattr(Counter, "run", lambda *arguments: runs.append(1) or run(*arguments))
    workflow = replace(ten[0], cache=StageCache(), minutes=3 * 1440)
    settings = workflow.study.settings
    found = portfolios(workflow, settings.base)
    assert len(runs) == found.replays == 2
    priced = workflow.for_settings(settings.changed(costs=Costs(per_year={"Tug": 1})))
    assert portfolios(priced, settings.case("nothing")).by_zone is found.by_zone


def test_shares_add_up_whatever_the_order_of_the_measures(ten):
    workflow, found = ten
    settings, shares = workflow.study.settings, found.shares("outflow")
    assert shares.shapley.sum() == pytest.approx(found.risk("outflow")[0] - found.risk("outflow")[-1])
    turned = portfolios(workflow.for_settings(settings.changed(measures=settings.measures[::-1])), settings.base)
    assert turned.shares("outflow").shapley[::-1] == pytest.approx(shares.shapley)
    pairs = text.pairs_table(found, "outflow")
    assert cells_of(pairs, "Escorts and Tether")[0] == "reinforce"
    assert cells_of(pairs, "Escorts and Hulls")[0] == "overlap"
    assert cells_of(text.shares_table(found, "outflow"), "Tether")[2] == "no effect"


def test_a_missing_cost_is_not_taken_for_none(ten):
    found = ten[1]
    assert found.usual_price == "measures" and "No costs were entered" in " ".join(text.portfolio_notes(found))
    assert not any("Cost" in column for column in text.frontier_table(found, "measures", "outflow").columns)
    some = replace(found, costs=Costs(delay_per_hour=10, per_year={"One-way": 5, "Hulls": 100}))
    both = some.holding(["One-way", "Hulls"])
    assert some.price("cost")[both] == pytest.approx(105 + 10 * some.delay_h_per_year[both])
    assert np.isnan(some.price("cost")[some.holding(["Hulls", "Tug"])])
    assert all(portfolio & ~both == 0 for portfolio in some.frontier("cost", "outflow"))
    assert replace(found, costs=Costs(per_year=dict.fromkeys(found.measures, 1))).usual_price == "cost"


def test_a_closure_that_stops_transits_is_no_success(strait):
    workflow, _ = with_measures(
        replace(strait, minutes=7200), GROWTH, Closure(name="Shut", wind_kn=0, longest_wait_h=1)
    )
    found = portfolios(workflow, workflow.study.case("nothing"), ["Hulls", "Shut"])
    assert found.risk("outflow")[2] < found.risk("outflow")[1] and list(found.stops_transits) == [0, 0, 1, 1]
    assert found.frontier("measures", "outflow") == [0, 1]
    table = text.shares_table(found, "outflow")
    assert cells_of(table, "Shut")[0] == "stops transits" and cells_of(table, "Hulls")[1] == "100%"
    offset = offsetting(workflow, Case(name="more", measures=("Growth",)), ["Shut"])
    assert offset.smallest_sets("outflow") == [] and "No set" in text.offsetting_headline(offset, "outflow")
    shut = offsetting(workflow, Case(name="shut", measures=("Growth", "Shut")), [])
    assert shut.smallest_sets("outflow") == [] and "not completed" in text.offsetting_headline(shut, "outflow")


def test_what_cannot_be_weighed_or_combined_is_said_so(strait):
    barges = Escorts(name="For barges", vessels=Fleet(types=("atb",)))
    training = FewerHumanErrors(name="Training")
    varied = training.changed(name="Training, varied", reduction_percent=50)
    workflow, _ = with_measures(strait, barges, training, varied, GROWTH)
    found = portfolios(workflow, workflow.study.settings.base, ["For barges", training.name, varied.name, "Growth"])
    table = text.shares_table(found, "outflow")
    assert (cells_of(table, "For barges")[0], cells_of(table, "Growth")[0]) == ("not modelled", "what-if traffic")
    assert text.pairs_table(found, "outflow").cells == [["cannot be combined", "–"]]
    assert found.frontier("measures", "outflow") == [0, 2]
    assert found.shares("outflow").reduction == pytest.approx(found.risk("outflow")[0] - found.risk("outflow")[2])
    many, _ = with_measures(strait, *(training.changed(name=str(n)) for n in range(8)))
    with pytest.raises(InputError, match="At most 10 measures"):
        portfolios(many, many.study.settings.base)


def test_the_smallest_sets_offset_the_growth_with_nothing_to_spare(strait):
    options = [FewerHumanErrors(name=f"Less {n}", reduction_percent=n) for n in (20, 25, 30, 60)]
    workflow, _ = with_measures(strait, GROWTH, *options, MORE[0])
    settings = workflow.study.settings
    offset = offsetting(workflow, Case(name="more", measures=(*settings.base.measures, "Growth")))
    found, base, sets = offset.portfolios, workflow.result(settings.base), offset.smallest_sets("outflow")
    results = [workflow.result(with_portfolio(settings, found, each)[1]) for each in range(len(found))]
    enough = {n for n, each in enumerate(results) if each.total_outflow_m3_per_year <= base.total_outflow_m3_per_year}
    assert set(sets) == {a for a in enough if not any(b != a and a & b == b for b in enough)}
    assert found.names(sets[0]) == ["Less 60"] and len(found.names(sets[-1])) > 1
    for each in (0, *sets):
        worse = by_zone(results[each], "outflow") > 1.0005 * by_zone(base, "outflow")
        assert sorted(offset.worse_zones(each, "outflow")) == list(np.flatnonzero(worse))
    assert offset.worse_zones(0, "outflow")
    with pytest.raises(InputError, match="no what-if traffic"):
        offsetting(workflow, settings.base)


def test_a_ferry_study_weighs_collisions(sound):
    codes = SafetyCode(name="All"), SafetyCode(name="Fast", vessels=Fleet(types=("fast_ferry",)))
    workflow, _ = with_measures(
        sound, *codes, Separation(name="Off"), ScaleTraffic(name="More", vessels=Fleet(), factor=1.05)
    )
    base = workflow.study.settings.base
    found = portfolios(workflow, base, ["All", "Fast", "Off"])
    both = workflow.result(Case(name="both", measures=(*base.measures, "All", "Off")))
    assert found.risks == ("accidents",) and found.alternatives == ((0, 1),)
    assert found.risk("accidents")[5] == pytest.approx(both.total_accidents_per_year)
    assert "cuts the collisions" in text.portfolios_headline(found, "accidents")
    offset = offsetting(workflow, Case(name="more", measures=(*base.measures, "More")), ["All", "Off"])
    assert offset.smallest_sets("accidents")[0] == 1
    held = portfolios(workflow, Case(name="held", measures=("All",)), ["Fast", "Off"])
    assert held.left_out == {"Fast": "an alternative to All"}
    for refused in (spill_sizes, drifts):
        with pytest.raises(InputError, match="counts collisions alone"):
            refused(workflow, base)


def test_costs_are_saved_and_follow_their_measures(strait, tmp_path):
    costs = Costs(currency="€", delay_per_hour=0, per_year={"One-way": 0, "Escorts": 2.5e6, "Hulls": 7})
    study = save_study(strait.study.with_settings(strait.study.settings.changed(costs=costs)), tmp_path / "s")
    settings = open_study(tmp_path / "s").settings
    assert settings.costs == costs
    settings, case = with_measure_replaced(settings, settings.base, "Escorts", Escorts(name='Tugs "a.b"'))
    settings = with_measure_replaced(settings, case, "Hulls", None)[0].changed_at("costs.delay_per_hour", None)
    saved = save_study(study.with_settings(settings))
    assert open_study(tmp_path / "s").settings.costs == Costs(
        currency="€", per_year={"One-way": 0, 'Tugs "a.b"': 2.5e6}
    )
    assert "# The rule of the narrows." in saved.text
    with pytest.raises(ValueError, match="names the measure 'Escort'"):
        settings.changed(costs=Costs(per_year={"Escort": 1}))


def test_the_commands(strait, tmp_path, capsys):
    workflow, case = with_measures(strait, GROWTH, FewerHumanErrors(name="[red]", reduction_percent=100))
    settings = workflow.study.settings
    more = case.changed(measures=case.measures[:-1])
    save_study(workflow.study.with_settings(settings.changed(cases=(settings.base, more))), tmp_path / "s")

    def searoom(command, *words, status=0):
        assert main([command, str(tmp_path / "s"), "--days", "6", *words]) == status
        out, error = capsys.readouterr()
        return error if status else json.loads(out) if "--json" in words else out

    total = searoom("run", "--json")["total_outflow_m3_per_year"]
    spills = searoom("spills", "--case", "base", "--over", "0", "1e9", "--json")["cases"][0]
    assert spills["mean_outflow_per_year"] == pytest.approx(total) and spills["return_period_years"][1] is None
    assert "Chance in 25 years" in searoom("spills", "--unit", "barrels")
    found = searoom("portfolios", "--json")
    assert len(found["portfolios"]) == 16 and found["portfolios"][7]["outflow_m3_per_year"] == pytest.approx(total)
    assert {each["cost_per_year"] for each in found["portfolios"]} == {None}
    assert "[red]" in searoom("portfolios", "--risk", "accidents")
    assert searoom("offset", "--json")["smallest_sets"][0]["measures"] == ["[red]"]
    assert "It takes 1 more measure" in searoom("offset")
    tug = searoom("tug", "--at", "0", "-0.01", "--call-out", "1", "--best", "--json")
    assert 0 < tug["saved"]["outflow_m3_per_year"] <= tug["best"][0]["saved"]["outflow_m3_per_year"]
    assert "Three tugs" in searoom("tug", "--speed", "1")
    assert "further tug would add nothing" in searoom("tug", "--speed", "40", "--call-out", "0", "--connect", "0")
    assert "no measure 'x'" in searoom("portfolios", "--measure", "x", status=2)
    assert "longitude, then latitude" in searoom("tug", "--at", "48", "-123", status=2)
    assert "onto the water" in searoom("tug", "--at", "0.2", "0.3", status=2)
    assert "0 or more" in searoom("spills", "--over", "nan", status=2)
