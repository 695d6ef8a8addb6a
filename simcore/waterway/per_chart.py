"""Things that are worked out from a chart once, and kept for as long as it is."""

from collections.abc import Callable
from threading import Lock
from typing import TypeVar
from weakref import WeakKeyDictionary

from simcore.waterway.waterway import Geography

Value = TypeVar("Value")


def once_per_chart(make: Callable[[Geography], Value]) -> Callable[[Geography], Value]:
    """The value must not hold the geography, or neither would ever be let go."""
    made: WeakKeyDictionary[Geography, Value] = WeakKeyDictionary()
    making = Lock()

    def shared(geography: Geography) -> Value:
        with making:
            if geography not in made:
                made[geography] = make(geography)
            return made[geography]

    return shared
