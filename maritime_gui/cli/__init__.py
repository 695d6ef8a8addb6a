"""The `searoom` command. Heavy imports wait until a command needs them."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from maritime_gui.cli.export_flags import add_exports
from maritime_gui.cli.measure_flags import add_measure_commands
from maritime_gui.cli.output_encoding import keep_signs
from simcore.errors import InputError
from simcore.file_patterns import matching_files

_USAGE_ERROR, _INTERRUPTED = 2, 130
_FILE_FLAGS = {
    "--ais": "positions: tables or NMEA logs, plain or packed, or folders of them",
    "--particulars": "a table of vessels' deadweight, hull and cargo",
    "--gtfs": "ferry timetables",
    "--weather": "NDBC, ASOS, ISD, GHCNh, LCD or a plain table; FILE@LAT,LON places a station",
    "--currents": "stations, constants or tables; FILE@LAT,LON,FLOOD,EBB places a table",
    "--shoreline": "land, in place of GSHHG: GeoJSON, Shapefile, GeoPackage, KML or S-57",
    "--depth-contour": "shallow water, likewise",
    "--zones": "named areas, likewise",
    "--docks": "a table of docks' names and positions",
    "--bathymetry": "depths: GeoTIFF, netCDF, BAG, ESRI grids, tables of x, y and depth, or S-57 cells",
    "--seabed": "a map of where the bottom is rock, and where sediment",
    "--structures": "bridge piers, turbines and platforms: a map, or a table of positions",
    "--accidents": "a table of accidents with their dates, kinds and positions",
    "--basemap": "a chart or an aerial picture to lie beneath, as a GeoTIFF",
}
_DATE_ORDERS = ["day-first", "month-first", "year-first"]
_STUDY_HELP = "a study's folder, or a bundled name such as salish-sea"


def _level(text: str) -> float:
    if not 1 < float(text) < 100:
        raise argparse.ArgumentTypeError("give a percentage over 1 and under 100, such as 90")
    return float(text)


def _add_judgment(commands: Any) -> tuple[argparse.ArgumentParser, ...]:
    questionnaire = commands.add_parser("questionnaire", help="write a questionnaire for experts")
    questionnaire.add_argument("subject", metavar="SUBJECT", help="tanker, tug, ferry, a TOML file, or a scale's name")
    questionnaire.add_argument("--out", nargs="+", required=True, metavar="FILE", help="a workbook, a PDF, or both")
    questionnaire.add_argument("--study", default="salish-sea", metavar="STUDY", help="whose zones and scales to use")
    questionnaire.add_argument("--questions", type=int, metavar="N", help="default: two for each term")
    questionnaire.add_argument("--seed", type=int, default=1, metavar="N", help="another gives other questions")

    experts = commands.add_parser("experts", help="coefficients from experts' answers")
    experts.add_argument("answers", nargs="*", metavar="ANSWERS", help="workbooks or tables")
    experts.add_argument("--questionnaire", metavar="FILE", help="its workbook, for tables without the questions")
    experts.add_argument("--design", metavar="FILE", help="the matrix A, in place of answers")
    experts.add_argument("--summaries", metavar="FILE", help="each expert's b and c, with --design")
    experts.add_argument("--incident", metavar="NAME", help="the one to show, and that of rows that name none")
    experts.add_argument("--leave-out", nargs="+", type=int, metavar="N", help="experts, numbered in the order read")
    experts.add_argument("--correlated", action="store_true", help="allow for errors that experts share")
    for name, default in (("mean", 0), ("delta", 1), ("alpha", 0.380341), ("nu", 1)):
        experts.add_argument(f"--prior-{name}", type=float, metavar="X", help=f"default {default}")

    scale = commands.add_parser("scale", help="an attribute's scale from paired comparisons")
    scale.add_argument("answers", nargs="+", metavar="ANSWERS", help="tables of expert, left, right and worse")
    scale.add_argument("--attribute", metavar="NAME", help="the scale to replace, with --use")
    for command in (experts, scale):
        command.add_argument("--level", type=_level, default=90, metavar="PERCENT", help="of intervals (default 90)")
        command.add_argument("--use", metavar="STUDY", help="save the result in this study")
    return experts, scale


def _add_markov(commands: Any) -> argparse.ArgumentParser:
    markov: argparse.ArgumentParser = commands.add_parser("markov", help="risk from yearly counts of occurrences")
    markov.add_argument("file", metavar="FILE", help="a table with the years in rows or in columns, or 'example'")
    markov.add_argument("--fleet", type=int, required=True, metavar="N", help="the vessels at risk in each year")
    markov.add_argument("--years", type=float, metavar="T", help="the time span of the probabilities (default 5)")
    markov.add_argument("--level", type=_level, metavar="PERCENT", help="of intervals (default 90)")
    for kind in ("incident", "serious-incident", "accident"):
        meaning = "per vessel-year (default: the observed range)"
        markov.add_argument(f"--prior-{kind}", nargs=2, type=float, metavar=("LOW", "HIGH"), help=meaning)
    for name, default in (("chains", 4), ("draws", 10_000), ("seed", 1)):
        markov.add_argument(f"--{name}", type=int, metavar="N", help=f"default {default}")
    markov.add_argument("--checks", action="store_true", help="add the stability check and the sensitivity to starts")
    return markov


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        prog="searoom",
        usage="searoom [STUDY] | searoom COMMAND ...",
        description=(
            "Collision, grounding and oil spill risk of a waterway. With no command, it opens the window on STUDY."
        ),
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="searoom")
    window = commands.add_parser("window", help="open the window (the default)")
    window.add_argument("study", nargs="?", metavar="STUDY", help=_STUDY_HELP)

    new = commands.add_parser("new", help="make a study from your own files, or copy one")
    new.add_argument("folder", metavar="DIR", help="a new or empty folder")
    new.add_argument("--from", dest="original", metavar="STUDY", help="a study to copy")
    for flag, meaning in _FILE_FLAGS.items():
        new.add_argument(flag, nargs="+", action="extend", metavar="FILE", help=meaning)
    new.add_argument(
        "--focus", metavar="TYPES", help="vessel types or groups, such as tanker,tug (default tanker,atb,itb)"
    )
    new.add_argument(
        "--kind", choices=["oil", "ferry"], help="count oil spilled, or ferries' collisions (default: by --focus)"
    )
    new.add_argument(
        "--bounds", nargs=4, type=float, metavar=("WEST", "SOUTH", "EAST", "NORTH"), help="keep this area only"
    )
    new.add_argument(
        "--timezone",
        metavar="TZ",
        help="the port's, such as America/Vancouver, for times that name none; auto finds it for the clock alone",
    )
    new.add_argument("--ais-timezone", metavar="TZ", help="that of the AIS, if not the one that its layout implies")
    new.add_argument("--dates", choices=_DATE_ORDERS, help="how to read a date such as 03/04/2024")
    new.add_argument("--column", action="append", metavar="NAME=HEADER", help="such as id=Ship, or weather.wind=Speed")
    new.add_argument(
        "--length-unit", choices=["m", "ft"], help="of vessels' dimensions (default: metres, or as the header says)"
    )
    new.add_argument("--draught-unit", choices=["m", "dm", "cm", "ft"], help="of the draughts in a table of AIS")
    new.add_argument(
        "--position-unit",
        choices=["ais", "1e-6", "1e-7", "ddmm"],
        help="of AIS positions not in degrees; ais is 1/600,000",
    )
    new.add_argument(
        "--wind-unit", choices=["kn", "m/s", "mph", "km/h"], help="in a plain table whose header gives none"
    )
    new.add_argument("--current-unit", choices=["kn", "cm/s", "m/s"], help="in a table whose header gives none")
    for kind in ("weather", "currents"):
        new.add_argument(f"--{kind}-timezone", metavar="TZ", help=f"that of the {kind}, if not the port's")
    new.add_argument("--station", action="append", metavar="NAME=LAT,LON", help="the place of a weather station")
    new.add_argument("--cleaning", action="append", metavar="NAME=VALUE", help="a threshold, such as gap_minutes=90")
    new.add_argument("--depth", type=float, metavar="METRES", help="shallower water is shore")
    new.add_argument("--depth-unit", choices=["m", "dm", "cm", "ft", "fathoms"], help="of depths that state none")
    new.add_argument("--depth-sign", choices=["down", "up"], help="which way is positive (default: told from the land)")
    new.add_argument("--bathymetry-crs", metavar="CRS", help="of depths that name none, such as EPSG:32610")
    new.add_argument("--slack-water", action="store_true", help="do without NOAA's tidal currents in US waters")
    new.add_argument("--shift-weather", action="store_true", help="replay another year's weather on the study's dates")
    new.add_argument("--shift-gtfs", action="store_true", help="replay a timetable of other dates, weekday for weekday")

    chart = commands.add_parser("chart", help="cut a study's shoreline again, and mend the docks that came from it")
    chart.add_argument("study", metavar="STUDY", help="a study's folder; it is saved in place")
    chart.add_argument("--shoreline", nargs="+", action="extend", metavar="FILE", help=_FILE_FLAGS["--shoreline"])
    chart.add_argument("--json", action="store_true", help="print one JSON object and nothing else")

    run = commands.add_parser("run", help="the risk of one case")
    run.add_argument("--case", default="base", metavar="NAME")
    run.add_argument("--grid", metavar="FILE", help="write the risk of each cell, as .geojson or .gpkg")
    geometric = commands.add_parser("geometric", help="a second opinion, from the geometry of the tracks")
    geometric.add_argument("--case", default="base", metavar="NAME")
    geometric.add_argument("--beside-replay", action="store_true", help="also run the replay, and compare the two")
    hindcast = commands.add_parser("hindcast", help="how well the map of risk finds the recorded accidents")
    hindcast.add_argument("--accidents", metavar="FILE", help="a table of them (default: the study's own)")
    hindcast.add_argument("--column", action="append", metavar="NAME=HEADER", help="such as accidents.kind=Event")
    hindcast.add_argument("--dates", choices=_DATE_ORDERS, help="how to read a date such as 03/04/2024")
    compare = commands.add_parser("compare", help="cases side by side")
    compare.add_argument("--case", nargs="+", action="extend", metavar="NAME", help="beside the base (default all)")
    compare.add_argument(
        "--with", dest="other", metavar="STUDY", help="another study of the same water, such as another year"
    )
    compare.add_argument("--both-methods", action="store_true", help="the published method beside the refined one")
    uncertainty = commands.add_parser("uncertainty", help="intervals for each case and its change from the base")
    uncertainty.add_argument("--case", nargs="+", action="extend", metavar="NAME", help="beside the base (default all)")
    uncertainty.add_argument("--draws", type=int, metavar="N", help="of the parameters (default 1000)")
    uncertainty.add_argument("--replications", type=int, metavar="N", help="of the traffic (default 5)")
    uncertainty.add_argument("--scheduler", metavar="ADDRESS", help="run the replications on this dask cluster")
    measure_commands = (geometric, hindcast, *add_measure_commands(commands))
    for command in (run, compare, uncertainty, *measure_commands):
        command.add_argument("study", metavar="STUDY", help=_STUDY_HELP)
        command.add_argument("--days", type=float, metavar="N", help="count the first N days, scaled to a year")
        command.add_argument("--seed", type=int, metavar="N", help="for modelled traffic and weather")
        command.add_argument("--threads", type=int, metavar="N", help="default: all cores")
        command.add_argument("--no-cache", action="store_true", help="neither read nor write stored replays")
    exports = add_exports(commands, _STUDY_HELP)
    for command in (window, new, run, compare, uncertainty, *measure_commands, *exports):
        whose = "refined for a new oil study" if command is new else "the study's own"
        command.add_argument("--method", choices=["refined", "published"], help=f"default: {whose}")
    for command in (
        new,
        run,
        compare,
        uncertainty,
        *measure_commands,
        *exports,
        *_add_judgment(commands),
        _add_markov(commands),
    ):
        command.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    doctor = commands.add_parser("doctor", help="check the installation, and name the cure for each fault")
    doctor.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    commands.add_parser("shortcut", help="add Searoom to a Linux desktop's menu")
    return parser, list(commands.choices)


def _expand_patterns(arguments: argparse.Namespace) -> None:
    """Windows' shells leave that to the program. `new_study` expands its own, which may end in a place."""
    if name := {"chart": "shoreline", "experts": "answers", "scale": "answers"}.get(arguments.command):
        patterns = getattr(arguments, name) or ()
        setattr(arguments, name, [str(path) for pattern in patterns for path in matching_files(pattern)])


def main(argv: Sequence[str] | None = None) -> int:
    keep_signs()
    words = list(sys.argv[1:] if argv is None else argv)
    parser, commands = _parser()
    if not words or words[0] not in (*commands, "-h", "--help", "--version"):
        words.insert(0, "window")
    arguments = parser.parse_args(words)
    if arguments.version:
        print("searoom", import_module("importlib.metadata").version("searoom"))
        return 0
    try:
        _expand_patterns(arguments)
        status: int = import_module(f"maritime_gui.cli.{arguments.command}").main(arguments)
    except InputError as error:
        print(f"searoom: {error}", file=sys.stderr)
        return _USAGE_ERROR
    except KeyboardInterrupt:
        return _INTERRUPTED
    except SystemExit:
        raise
    except BaseException as error:  # A panic in polars is no Exception.
        return int(import_module("maritime_gui.cli.unexpected_errors").report(error))
    return status
