"""How a command ends on an error that is not the user's."""

import os
import sys

from maritime_gui.installation.error_log import told

_FAILED, _PIPE_CLOSED = 1, 141


def report(error: BaseException) -> int:
    """The exit status."""
    if isinstance(error, BrokenPipeError):
        # The reader, such as `head`, has had enough. Python would complain again as it flushes on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    print(f"searoom: {told(error)}", file=sys.stderr)
    return _FAILED
