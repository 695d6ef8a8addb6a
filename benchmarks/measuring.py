"""What the benchmarks share. It needs the standard library alone, since the peers' environment runs it too."""

import importlib
import json
import os
import resource
import statistics
import subprocess
import sys
import time
from typing import Any, NamedTuple


class Timing(NamedTuple):
    value: Any
    wall_s: float
    cpu_s: float
    """Of all threads."""

    @property
    def seconds(self):
        return [self.wall_s, self.cpu_s]


def timed(work, *arguments):
    wall, cpu = time.perf_counter(), time.process_time()
    value = work(*arguments)
    return Timing(value, time.perf_counter() - wall, time.process_time() - cpu)


def peak_gb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def in_fresh_process(name, *arguments, python=sys.executable, **environment):
    """What `module.function` returns in a process of its own, where imports and peak memory are honest."""
    command = [python, __file__, name, json.dumps(arguments)]
    output = subprocess.check_output(command, env=os.environ | environment, text=True)
    return json.loads(output.splitlines()[-1])


def command(*arguments):
    """The seconds by the clock and by CPU time, and the peak gigabytes, of a new Python."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(status, process.args)
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return [time.perf_counter() - start, usage.ru_utime + usage.ru_stime, gigabytes]


def median_of(runs):
    """Of numbers, or place by place of lists or dictionaries of them."""
    if isinstance(runs[0], dict):
        return {key: median_of([run[key] for run in runs]) for key in runs[0]}
    if isinstance(runs[0], list):
        return [median_of(column) for column in zip(*runs, strict=True)]
    return statistics.median(runs)


def ratio(these, those):
    """Of wall times, and of CPU times."""
    return [this / that for this, that in zip(these, those, strict=True)]


if __name__ == "__main__":
    module, function = sys.argv[1].split(".")
    print(f"\n{json.dumps(getattr(importlib.import_module(module), function)(*json.loads(sys.argv[2])))}")
