"""The flags of `snapshot` and `report`. It imports nothing heavy, so that `--help` stays quick."""

import argparse
import math
from typing import Any


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("give a number over 0")
    return float(text)


def add_exports(commands: Any, study_help: str) -> tuple[argparse.ArgumentParser, ...]:
    snapshot = commands.add_parser("snapshot", help="a picture or a video of the chart")
    snapshot.add_argument("--out", required=True, metavar="FILE", help="PNG, JPEG, SVG or PDF; MP4 or GIF for a video")
    snapshot.add_argument(
        "--at",
        metavar="TIME",
        help="such as 2005-06-21T09:30; the study's local time, unless it ends in Z or an offset",
    )
    snapshot.add_argument("--scene", metavar="NAME", help="a saved scene, which the other flags amend")
    snapshot.add_argument("--case", metavar="NAME", help="default: the base")
    snapshot.add_argument("--beside", metavar="NAME", help="a second case, side by side")
    snapshot.add_argument("--view", nargs=4, type=float, metavar=("WEST", "SOUTH", "EAST", "NORTH"), help="degrees")
    snapshot.add_argument(
        "--hours",
        type=_positive,
        metavar="N",
        help="that the cells count before a picture (24), or that a video covers (2)",
    )
    snapshot.add_argument("--width", type=_positive, metavar="MM", help="of a picture (default 240)")
    snapshot.add_argument("--height", type=_positive, metavar="MM", help="default: what suits the view")
    snapshot.add_argument("--dpi", type=_positive, default=300, metavar="N", help="default 300")
    snapshot.add_argument("--speed", type=_positive, metavar="MINUTES", help="to a second of video (default 5)")

    report = commands.add_parser("report", help="the report, its slides or its tables")
    report.add_argument(
        "--out",
        action="append",
        required=True,
        metavar="FILE",
        help="DOCX or PDF; PPTX for slides; XLSX or CSV for the tables. It may be repeated",
    )
    report.add_argument("--case", nargs="+", action="extend", metavar="NAME", help="beside the base (default all)")
    report.add_argument("--with", dest="other", metavar="STUDY", help="another year of the same water, to compare")
    report.add_argument("--draws", type=int, metavar="N", help="for the intervals (default: the study's, 1000)")
    report.add_argument("--replications", type=int, metavar="N", help="likewise (5); 0 is far quicker")
    report.add_argument("--no-intervals", action="store_true", help="give single estimates only")
    report.add_argument("--no-portfolios", action="store_true", help="leave out portfolios, offsetting and tugs")
    report.add_argument("--sensitivity", action="store_true", help="add the sensitivity tornado, which takes minutes")
    report.add_argument("--both-methods", action="store_true", help="set the published method beside the refined one")
    report.add_argument("--days", type=float, metavar="N", help="count the first N days, scaled to a year")
    report.add_argument("--threads", type=int, metavar="N", help="default: all cores")
    report.add_argument("--no-cache", action="store_true", help="neither read nor write stored replays")
    for command in (snapshot, report):
        command.add_argument("study", metavar="STUDY", help=study_help)
        command.add_argument("--seed", type=int, metavar="N", help="for modelled traffic and weather")
    return snapshot, report
