"""The flags of the commands that weigh measures."""

from argparse import ArgumentParser
from typing import Any

OIL_UNIT_NAMES = {"m3": "m³", "barrels": "barrels", "gallons": "US gallons", "tonnes": "tonnes"}


def add_measure_commands(commands: Any) -> tuple[ArgumentParser, ...]:
    """They also take the study and the flags of `run`."""
    spills = commands.add_parser("spills", help="how often a spill exceeds each size")
    spills.add_argument("--case", nargs="+", action="extend", metavar="NAME", help="default: all")
    spills.add_argument("--over", nargs="+", type=float, metavar="SIZE", help="default: powers of ten")
    spills.add_argument("--unit", choices=list(OIL_UNIT_NAMES), default="m3", help="of the sizes")

    tug = commands.add_parser("tug", help="what rescue tugs prevent, and their best stations")
    tug.add_argument("--case", default="base", metavar="NAME")
    tug.add_argument(
        "--at", nargs=2, type=float, action="append", metavar=("LON", "LAT"), help="a station; repeat it for more tugs"
    )
    tug.add_argument("--best", action="store_true", help="propose stations (the default without a tug to score)")
    tug.add_argument(
        "--aim", choices=["outflow", "accidents", "drifts"], default="outflow", help="what they should save"
    )
    for flag, unit in (("call-out", "MINUTES"), ("speed", "KNOTS"), ("connect", "MINUTES"), ("success", "PERCENT")):
        tug.add_argument(f"--{flag}", type=float, metavar=unit, help="default: as the case's tug, or as assumed")

    portfolios = commands.add_parser("portfolios", help="every combination of up to ten measures")
    portfolios.add_argument("--case", default="base", metavar="NAME", help="whose other measures stay in place")
    offset = commands.add_parser("offset", help="the measures that offset what-if traffic")
    offset.add_argument("--case", metavar="NAME", help="needed if several have what-if traffic")
    for command in (portfolios, offset):
        command.add_argument("--measure", nargs="+", action="extend", metavar="NAME", help="those to try (default all)")
        command.add_argument("--risk", choices=["outflow", "accidents"], help="default: outflow, if oil is counted")
    return spills, tug, portfolios, offset
