"""The speed of weighing measures on the bundled year: `python benchmarks/worth.py`."""

import resource
import statistics
import sys
import time

from simcore.risk.measures import DoubleHull, Escorts, FewerFailures, FewerHumanErrors, ProtectedFuel
from simcore.risk.rescue import RescueTug
from simcore.study.portfolios import portfolios
from simcore.study.running import workflow_for
from simcore.study.settings import Case
from simcore.study.worth import drifts, spill_sizes
from simcore.waterway.zones import Area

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


def timed(label, work, *inputs):
    """The median over the inputs, if there are any."""
    walls, cpus = [], []
    for arguments in [(each,) for each in inputs] or [()]:
        wall, cpu = time.perf_counter(), time.process_time()
        value = work(*arguments)
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    print(f"{label:60}{statistics.median(walls):8.3f} s {statistics.median(cpus):8.3f} s of CPU", flush=True)
    return value


def main():
    # Load the compiled kernels.
    warm_up = salish(*MORE, days=2)
    base = warm_up.study.settings.base
    portfolios(warm_up, base)
    del warm_up
    for more in ((*MORE, *TWO_MORE), MORE):
        workflow = salish(*more)
        label = f"{2 ** (4 + len(more)):,} combinations, with no stored replay"
        assert timed(label, lambda workflow=workflow: portfolios(workflow, base)).replays == 2
    workflow.result(base)
    timed("Spill sizes of a case that has been run", lambda: spill_sizes(workflow, base))
    found = timed("Preparing the drifts", lambda: drifts(workflow, base))
    timed("A moved tug: its benefit and reach", lambda at: found.rescue([TUG.changed(station=at)]), *STATIONS)

    def whole_case(at):
        moved = workflow.study.settings.changed(measures=(*workflow.study.settings.measures_of(base), at))
        return workflow.for_settings(moved).result(Case(name="tug", measures=(*base.measures, TUG.name)))

    moved = [TUG.changed(station=(lon, lat + 0.002)) for lon, lat in STATIONS]
    timed("A moved tug: the whole case scored again", whole_case, *moved)
    for aim in ("outflow", "drifts"):
        timed(f"Every station, and the best three, for {aim}", lambda aim=aim: found.siting(TUG, aim))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"Peak memory: {peak:.2f} GB")


if __name__ == "__main__":
    main()
