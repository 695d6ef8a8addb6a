"""The places of stations, as users type them."""

from collections.abc import Mapping, Sequence

from simcore.errors import InputError


def position_in(text: str) -> tuple[float, ...]:
    """`LAT,LON` or `LAT,LON,FLOOD,EBB`."""
    try:
        numbers = tuple(float(part) for part in text.replace("−", "-").split(",")) if text.strip() else ()
    except ValueError:
        numbers = (0,)
    if len(numbers) not in (0, 2, 4) or not all(
        abs(n) <= most for n, most in zip(numbers, (90, 180, 360, 360), strict=False)
    ):
        raise InputError(
            f"'{text}' is no station's place. Write LAT,LON, or for currents LAT,LON,FLOOD,EBB, in degrees."
        )
    return numbers


def station_places(given: Mapping[str, str | Sequence[float]]) -> dict[str, tuple[float, float]]:
    """Each weather station's latitude and longitude, from a pair of numbers or from `LAT,LON`."""
    places = {}
    for name, place in given.items():
        numbers = position_in(place if isinstance(place, str) else ",".join(map(str, place)))
        if len(numbers) != 2:
            raise InputError(f"The place of station {name} is not LAT,LON. Write it as 48.33,-123.18.")
        places[name] = (numbers[0], numbers[1])
    return places
