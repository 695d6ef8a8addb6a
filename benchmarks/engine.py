"""The engine on the bundled Salish year: a run, its threads, its growth, toggling a measure, and launching."""

import functools
import gc
import os
import shutil
import tempfile
from pathlib import Path

from measuring import in_fresh_process, median_of, peak_gb, ratio, timed

REPEATS, THREAD_TURNS = 5, 15
STAGES = ("chart, traffic and rules", "replay and count", "calibrate and score")
TOGGLED = ("Escorts", "Double hulls", "Escorts for ATBs and barges", "Rescue tug at the best station")
GOALS = {
    "The year, s": "6",
    "Its peak memory, GB": "2",
    "2 threads against 1: replay and count, times as fast": "1.7",
    "2 threads against 1: the whole year, times as fast": "1.7",
    **{f"Toggle {measure}, until the cells are summed, s": "0.3" for measure in TOGGLED},
    "Launch: the first moving picture and count, s": "2",
    "First launch, compiling: the first moving picture and count, s": "30",
}


def with_kernels_loaded():
    """Run two days, then forget all that was worked out."""
    from simcore.workflow.running import run

    run("salish-sea", days=2, cache=False).warmed()
    for cached in gc.get_objects():
        if isinstance(cached, functools._lru_cache_wrapper) and cached.__module__.startswith("simcore"):
            cached.cache_clear()
    # The full collection that loading the libraries has made due is theirs to pay for.
    gc.collect()


def salish(threads, years, times_the_traffic):
    from simcore.traffic.measures import ScaleTraffic
    from simcore.traffic.transits import Fleet
    from simcore.workflow.running import workflow_for

    workflow = workflow_for("salish-sea", days=365 * years if years > 1 else None, threads=threads, cache=False)
    if times_the_traffic == 1:
        return workflow
    settings, more = workflow.study.settings, ScaleTraffic(name="More", vessels=Fleet(), factor=times_the_traffic)
    base = settings.base.changed(measures=(*settings.base.measures, more.name))
    return workflow.for_settings(settings.changed(measures=(*settings.measures, more), cases=(base,)))


def year(threads=None, years=1, times_the_traffic=1):
    """With nothing read from or written to a cache but the compiled kernels."""
    with_kernels_loaded()
    workflow = salish(threads, years, times_the_traffic)
    base = workflow.study.settings.base
    stages = (workflow.counter, workflow.replay, lambda case: workflow.result(case).warmed())
    found = {name: timed(stage, base).seconds for name, stage in zip(STAGES, stages, strict=True)}
    found["all"] = [sum(column) for column in zip(*found.values(), strict=True)]
    return found | {"gb": peak_gb(), "scenarios": sum(map(len, workflow.result(base).frequency.values()))}


def thread_gains():
    """By turns and many times, since a shared machine's speed drifts by more than the gain is in doubt."""
    turns = [[year(threads) for threads in (1, 2)] for _ in range(THREAD_TURNS)]
    found = {}
    for stage in (*STAGES, "all"):
        one, two = (sum(run[stage][0] for run in runs) for runs in zip(*turns, strict=True))
        found[f"2 threads against 1: {'the whole year' if stage == 'all' else stage}, times as fast"] = one / two
    return found


def toggles():
    def mapped(case):
        return workflow.result(case).warmed().risk_by_cell

    workflow, found = salish(None, 1, 1), {}
    base = workflow.study.settings.base
    mapped(base)
    for measure in TOGGLED:
        case = base.changed(name="toggled", measures=tuple(set(base.measures) ^ {measure}))
        found[f"Toggle {measure}, until the cells are summed, s"] = timed(mapped, case).seconds
    return found


def launch(prefix):
    """From before the first import. Each time includes those before it."""

    def chart():
        from simcore.workflow.running import workflow_for

        workflow = workflow_for("salish-sea")
        workflow.geography()
        return workflow

    def motion(workflow):
        counter = workflow.counter(workflow.study.settings.base)
        counter.snapshot(0.0)
        counter.count(0, 1)

    first = timed(chart)
    both = [sum(pair) for pair in zip(first.seconds, timed(motion, first.value).seconds, strict=True)]
    return {f"{prefix}: the chart, s": first.seconds, f"{prefix}: the first moving picture and count, s": both}


def launch_figures(folder):
    def measured(prefix):
        # An installed package has its bytecode.
        return in_fresh_process("engine.launch", prefix, SEAROOM_CACHE=folder, PYTHONDONTWRITEBYTECODE="")

    first = measured("First launch, compiling")
    found = median_of([measured("Launch") for _ in range(REPEATS)])
    for stage_folder in Path(folder).iterdir():
        if stage_folder.name != "kernels":
            shutil.rmtree(stage_folder)
    return found | measured("Launch with the kernels alone cached") | first


def growth_figures(one, scale):
    found = {}
    for label, size in ((f"{scale} years", (scale, 1)), (f"{scale} times the traffic", (1, scale))):
        many = in_fresh_process("engine.year", None, *size)
        found |= {
            f"{label}, s": many["all"],
            f"{label}: {'; '.join(STAGES)}, s": ["; ".join(f"{many[s][i]:.0f}" for s in STAGES) for i in (0, 1)],
            f"{label}: peak memory, GB": many["gb"],
            f"{label}: scenarios, times the year's": many["scenarios"] / one["scenarios"],
            f"{label}: time, times the year's": ratio(many["all"], one["all"]),
            f"{label}: memory, times the year's": many["gb"] / one["gb"],
        }
    return found


def figures(scale=10):
    with tempfile.TemporaryDirectory() as folder:
        launches = launch_figures(folder)
        # The rest compile there too, so that the user's cache is left alone.
        os.environ["SEAROOM_CACHE"] = folder
        two = median_of([in_fresh_process("engine.year", 2) for _ in range(REPEATS)])
        found = {"The year, s": two["all"], **{f"Of that: {name}, s": two[name] for name in STAGES}}
        found |= {"Its peak memory, GB": two["gb"], **in_fresh_process("engine.thread_gains")}
        found |= median_of([in_fresh_process("engine.toggles") for _ in range(REPEATS)]) | launches
        return found | (growth_figures(two, scale) if scale > 1 else {})
