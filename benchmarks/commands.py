"""Whole commands on the bundled Salish year, each in a new process, and the longer analyses of the window."""

import os
import tempfile
import time

from measuring import command, in_fresh_process, median_of, peak_gb, ratio, timed

RUN = ("-m", "maritime_gui", "run", "salish-sea")
TURNS = 3
GOALS = {
    "The refined year, times the published one": "1.5",
    "Its peak memory, GB": "2",
    "The same command again, s": "2",
    "`searoom geometric`, s": "10",
    "Its peak memory too, GB": "2",
    "The geometric estimate of ten times the traffic, times as long": "10",
    "A run with 200 structures, times one without": "1.2",
    "Intervals for one case: the first, s": "3",
    "Intervals for one case: settled, s": "30",
    "The sensitivity tornado, s": "60",
}


def salish():
    from simcore.workflow.running import workflow_for

    workflow_for("salish-sea", days=2, cache=False).result(workflow_for("salish-sea").study.settings.base)
    return workflow_for("salish-sea", cache=False)


def with_in_base(workflow, measure):
    settings = workflow.study.settings
    base = settings.base.changed(measures=(*settings.base.measures, measure.name))
    return workflow.for_settings(settings.changed(measures=(*settings.measures, measure), cases=(base,))), base


def structures(count):
    """Generated: a wind farm south of the lanes in the Strait of Juan de Fuca."""
    from simcore.traffic.measures import NewStructures
    from simcore.waterway.structures import Structure

    farm = [Structure(name=f"T{n}", points=[(-123.9 + n % 20 / 80, 48.18 + n // 20 / 400)]) for n in range(count)]
    workflow = salish()
    workflow, base = (
        with_in_base(workflow, NewStructures(name="Farm", structures=farm))
        if count
        else (workflow, workflow.study.settings.base)
    )
    return timed(lambda: workflow.result(base).warmed()).seconds


def geometric(times):
    """Without the laying out of the traffic."""
    from simcore.traffic.measures import ScaleTraffic
    from simcore.traffic.transits import Fleet

    workflow = salish()
    workflow = workflow.for_settings(workflow.study.settings.changed(cases=[{"name": "base"}]))
    workflow, base = with_in_base(workflow, ScaleTraffic(name="More", vessels=Fleet(), factor=times))
    workflow.counter(base)
    return timed(workflow.geometric, base).seconds


def analyses():
    """After a run of the case, as in the window."""
    from simcore.analysis.sensitivity import sensitivity
    from simcore.analysis.uncertainty.running import estimate_in_view
    from simcore.progress import SILENT

    workflow, arrivals = salish(), []
    case, base = workflow.study.case("atb-escorts"), workflow.study.settings.base
    workflow.result(case)
    start = time.perf_counter()
    settled = timed(estimate_in_view, workflow, case, "", SILENT, lambda _: arrivals.append(time.perf_counter()), True)
    found = {
        "Intervals for one case: the first, s": arrivals[0] - start,
        "Intervals for one case: settled, s": settled.seconds,
    }
    start, arrivals = time.perf_counter(), []
    varied = timed(sensitivity, workflow, base, SILENT, lambda _: arrivals.append(time.perf_counter() - start))
    return found | {
        "The sensitivity tornado, s": varied.seconds,
        "Its bars: in all; within 60 s": f"{len(arrivals)}; {sum(seconds <= 60 for seconds in arrivals)}",
        "The peak memory of both, GB": peak_gb(),
    }


def one_turn():
    return {
        "published": command(*RUN, "--no-cache", "--method", "published"),
        "refined": command(*RUN, "--no-cache"),
        "again": command(*RUN),
        "geometric": command("-m", "maritime_gui", "geometric", "salish-sea", "--no-cache"),
        "without": in_fresh_process("commands.structures", 0),
        "with": in_fresh_process("commands.structures", 200),
    }


def figures(scale=10):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SEAROOM_CACHE"] = folder
        one_turn()
        runs = median_of([one_turn() for _ in range(TURNS)])
        found = {
            "`searoom run --no-cache`, published, s": runs["published"][:2],
            "`searoom run --no-cache`, refined, s": runs["refined"][:2],
            "The refined year, times the published one": ratio(runs["refined"][:2], runs["published"][:2]),
            "Its peak memory, GB": runs["refined"][2],
            "The same command again, s": runs["again"][:2],
            "`searoom geometric`, s": runs["geometric"][:2],
            "Its peak memory too, GB": runs["geometric"][2],
            "A run with 200 structures, times one without": ratio(runs["with"], runs["without"]),
        }
        if scale > 1:
            many, one = (in_fresh_process("commands.geometric", times) for times in (10, 1))
            found["The geometric estimate of ten times the traffic, times as long"] = ratio(many, one)
        return found | in_fresh_process("commands.analyses")
