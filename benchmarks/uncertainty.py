"""1,000 draws over cases that are already counted."""

from measuring import timed

from simcore.analysis.uncertainty.running import counted, estimates
from simcore.progress import SILENT
from simcore.workflow.running import workflow_for

REPLICATIONS = 5


def drawn(cases):
    *_, estimate = estimates(cases, 1000, 1, None)
    return estimate.summary()


def figures():
    found = {}
    for name in ("salish-sea", "san-francisco-ferries"):
        workflow = workflow_for(name, cache=False)
        counting = timed(counted, workflow, workflow.study.settings.cases[:4], (), REPLICATIONS, "", SILENT)
        found[f"`{name}`: counting four cases with {REPLICATIONS} replications, s"] = counting.seconds
        found[f"`{name}`: 1,000 draws, s"] = timed(drawn, counting.value).seconds
    return found
