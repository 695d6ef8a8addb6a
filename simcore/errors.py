"""The two ways in which a job ends early on purpose."""


class InputError(Exception):
    """A mistake in a user's file or choice. The message names the place, the cause and the cure."""


class Cancelled(Exception):
    """The caller asked the job to stop."""
