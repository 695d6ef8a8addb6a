"""How much work goes into the intervals."""

from simcore.parameters import Settings, parameter


class UncertaintySettings(Settings):
    draws: int = parameter(1000, "Draws", "assumed", "Of all the uncertain parameters together.", ge=2, le=100_000)
    replications: int = parameter(
        5,
        "Replications",
        "assumed",
        "Further periods of traffic, each simulated and counted in full. With under 2 their scatter is left out.",
        ge=0,
        le=1000,
    )
