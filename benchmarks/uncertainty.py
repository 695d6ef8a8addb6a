"""1,000 draws over cases that are already counted: `python benchmarks/uncertainty.py`."""

import time

from simcore.progress import SILENT
from simcore.study.running import workflow_for
from simcore.study.uncertain.running import counted, estimates

REPLICATIONS = 5


def figures():
    found = {}
    for name in ("salish-sea", "san-francisco-ferries"):
        workflow, began = workflow_for(name, cache=False), time.perf_counter()
        cases = counted(workflow, workflow.study.settings.cases[:4], (), REPLICATIONS, "", SILENT)
        ready = time.perf_counter()
        *_, estimate = estimates(cases, 1000, 1, None)
        estimate.summary()
        found[f"{name}: counting four cases with {REPLICATIONS} replications, s"] = ready - began
        found[f"{name}: 1,000 draws, s"] = time.perf_counter() - ready
    return found


if __name__ == "__main__":
    for label, value in figures().items():
        print(f"{label:72} {value:8.2f}")
