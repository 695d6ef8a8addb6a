"""The speed of weighing measures on the bundled year."""

from measuring import median_of, peak_gb, timed

from simcore.analysis.portfolios import portfolios
from simcore.analysis.spill_sizes import spill_sizes
from simcore.analysis.tugs import drifts
from simcore.risk.measures import DoubleHull, Escorts, FewerFailures, FewerHumanErrors, ProtectedFuel
from simcore.risk.rescue import RescueTug
from simcore.study.settings import Case
from simcore.waterway.zones import Area
from simcore.workflow.running import workflow_for

TUG = RescueTug(name="Tug", station=(-122.75, 48.57))
# With the base's four, one of which is a traffic rule.
MORE = (FewerHumanErrors(name="Training"), FewerFailures(name="Maintenance"), ProtectedFuel(name="Fuel"), TUG)
TWO_MORE = (Escorts(name="Haro", area=Area(zones=("Haro Strait and Boundary Pass",))), DoubleHull(name="Hulls"))
STATIONS = ((-123.43, 48.14), (-122.7, 48.5), (-122.76, 48.85), (-124.61, 48.38), (-122.45, 47.6))


def salish(*more, days=None):
    workflow = workflow_for("salish-sea", days=days, cache=False)
    settings = workflow.study.settings
    return workflow.for_settings(
        settings.changed(measures=(*settings.measures_of(settings.base), *more), cases=(settings.base,))
    )


def figures():
    # Load the compiled kernels.
    warm_up = salish(*MORE, days=2)
    base, found = warm_up.study.settings.base, {}
    portfolios(warm_up, base)
    del warm_up
    for more in ((*MORE, *TWO_MORE), MORE):
        workflow = salish(*more)
        timing = timed(portfolios, workflow, base)
        assert timing.value.replays == 2
        found[f"{2 ** (4 + len(more)):,} combinations of {4 + len(more)} measures, s"] = timing.seconds
    workflow.result(base)
    found["Spill sizes of a case that has been run, s"] = timed(spill_sizes, workflow, base).seconds
    adrift = timed(drifts, workflow, base)
    found["Preparing the drifts, s"] = adrift.seconds
    found["A moved tug: its benefit and reach, s"] = median_of(
        [timed(adrift.value.rescue, [TUG.changed(station=at)]).seconds for at in STATIONS]
    )

    def whole_case(tug):
        moved = workflow.study.settings.changed(measures=(*workflow.study.settings.measures_of(base), tug))
        return workflow.for_settings(moved).result(Case(name="tug", measures=(*base.measures, TUG.name)))

    found["A moved tug: the whole case scored again, s"] = median_of(
        [timed(whole_case, TUG.changed(station=(lon, lat + 0.002))).seconds for lon, lat in STATIONS]
    )
    for aim in ("outflow", "drifts"):
        found[f"Every station, and the best three, for {aim}, s"] = timed(adrift.value.siting, TUG, aim).seconds
    return found | {"Peak memory, GB": peak_gb()}
