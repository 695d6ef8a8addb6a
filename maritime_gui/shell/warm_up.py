"""Work on the study that begins before the window does."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from maritime_gui.state.jobs import STACK_BYTES
from simcore.compiled import kernel_folder
from simcore.folders import cache_folder
from simcore.study.study import Study
from simcore.workflow.cache import StageCache
from simcore.workflow.workflow import Workflow

_unclaimed: list[StageCache] = []


def start_ahead(study: Study) -> None:
    """The window's own jobs then find the chart and the traffic made, or wait for them."""
    workflow = Workflow(study, StageCache())
    _unclaimed[:] = [workflow.cache]

    # Before any thread starts, since reading the source beside others is ten times slower.
    _try(_compile_elsewhere)
    threading.stack_size(STACK_BYTES)
    for work in (workflow.geography, partial(workflow.traffic, study.settings.base)):
        threading.Thread(target=_try, args=(work,), name="searoom-ahead", daemon=True).start()


def _try(work: Callable[[], object]) -> None:
    """The window's jobs meet any fault again, and show it."""
    with suppress(Exception):
        work()


def _compile_elsewhere() -> None:
    """A process compiles one kernel at a time. So on a first launch another takes those that are needed last."""
    if kernel_folder(cache_folder()).exists() or getattr(sys, "frozen", False) or (os.cpu_count() or 1) < 2:
        return
    command, quiet = [sys.executable, "-P", "-m", "simcore.counting.warm_up"], subprocess.DEVNULL
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    run = partial(subprocess.run, command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=no_console)
    threading.Thread(target=_try, args=(run,), name="searoom-warm-up", daemon=True).start()


def claim_cache() -> StageCache:
    """That of the work begun ahead, once; after that, an empty one."""
    return _unclaimed.pop() if _unclaimed else StageCache()
