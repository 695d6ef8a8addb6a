"""Opening the study that a command names, as its flags amend it."""

from argparse import Namespace

from simcore.workflow.running import workflow_for
from simcore.workflow.workflow import Workflow


def workflow_of(arguments: Namespace) -> Workflow:
    return workflow_for(
        arguments.study, arguments.days, arguments.seed, arguments.threads, not arguments.no_cache, arguments.method
    )
