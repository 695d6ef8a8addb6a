"""Work on the study that begins before the window does."""

import threading
from contextlib import suppress

from maritime_gui.jobs import STACK_BYTES
from simcore.study.cache import Memory
from simcore.study.study import Study
from simcore.study.workflow import Workflow

_unclaimed: list[Memory] = []


def start_ahead(study: Study) -> None:
    """The window's own jobs then find the chart and the traffic made, or wait for them."""
    workflow = Workflow(study, Memory())
    _unclaimed[:] = [workflow.memory]

    def prepare() -> None:
        # Those jobs meet any fault again, and show it.
        with suppress(Exception):
            workflow.geography()
            workflow.counter(study.settings.base)

    threading.stack_size(STACK_BYTES)
    threading.Thread(target=prepare, name="searoom-ahead", daemon=True).start()


def claim_memory() -> Memory:
    """That of the work begun ahead, once; after that, an empty one."""
    return _unclaimed.pop() if _unclaimed else Memory()
