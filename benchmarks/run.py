"""Searoom's speed on the bundled year: `python benchmarks/run.py`. The window needs a display, such as Xvfb's."""

import json
import os
import platform
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3


def year():
    from simcore.study.running import workflow_for

    # Load the compiled kernels.
    warm_up = workflow_for("salish-sea", days=2, cache=False)
    warm_up.result(warm_up.study.settings.base)
    del warm_up
    began = time.perf_counter()
    workflow = workflow_for("salish-sea", cache=False)
    base, figures = workflow.study.settings.base, {}
    for name, stage in (
        ("chart, traffic and rules", workflow.counter),
        ("replay and count", workflow.replay),
        ("calibrate and score", workflow.result),
    ):
        start = time.perf_counter()
        stage(base)
        figures[f"year: {name}, s"] = time.perf_counter() - start
    figures["year: in all, s"] = time.perf_counter() - began
    figures["year: peak memory, GB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    return figures


def measured(name, cache):
    """In a process of its own, so that launches and peak memory are honest."""
    for replay in (cache / "replays").glob("*"):
        replay.unlink()
    environment = {**os.environ, "SEAROOM_CACHE": str(cache)}
    return json.loads(subprocess.check_output([sys.executable, __file__, name], env=environment))


def main():
    if len(sys.argv) > 1:
        print(json.dumps(globals()[sys.argv[1]]()), flush=True)
        os._exit(0)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        for name, repeats in (("year", REPEATS),):
            runs = [measured(name, Path(folder)) for _ in range(repeats)]
            for figure in runs[0]:
                print(f"{figure:56} {statistics.median(run[figure] for run in runs):8.2f}", flush=True)


if __name__ == "__main__":
    main()
