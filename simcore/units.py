"""Units. Inside, distances are nautical miles, speeds are knots and times are minutes from the start."""

METRES_PER_NMI = 1852.0
METRES_PER_SECOND_PER_KN = METRES_PER_NMI / 3600
MINUTES_PER_DAY = 1440
MINUTES_PER_YEAR = 365 * MINUTES_PER_DAY
OIL_T_PER_M3 = (0.9, 0.82)
"""Assumed densities of persistent and of non-persistent oil."""

# What one cubic metre of persistent and of non-persistent oil is in each unit.
OIL_UNITS: dict[str, tuple[float, float]] = {
    "m³": (1.0, 1.0),
    "barrels": (1 / 0.158987294928,) * 2,
    "US gallons": (1 / 0.003785411784,) * 2,
    "tonnes": OIL_T_PER_M3,
}
METRES_PER_FOOT, METRES_PER_FATHOM = 0.3048, 1.8288
