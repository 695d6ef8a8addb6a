"""Searoom beside OpenDrift, MovingPandas and Tracktable, on the same work."""

import json
import math
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import CalledProcessError

import numpy as np
import polars as pl
from measuring import in_fresh_process, median_of, ratio, timed

from simcore.counting.drift import DRIFTER, Sea, follow_drifts
from simcore.counting.records import MOMENT
from simcore.counting.settings import CountingSettings, DriftSettings, rules_of
from simcore.importing.ais_traffic import heard_in
from simcore.importing.plan import ImportPlan
from simcore.progress import SILENT
from simcore.readers.options import InputFile
from simcore.traffic.cleaning import CleaningSettings
from simcore.traffic.splitting import transits_of
from simcore.traffic.transits import TRANSIT
from simcore.waterway.currents import steady_current
from simcore.waterway.weather import steady_weather
from simcore.workflow.running import workflow_for

REPEATS = 3
BATCHES = (2_000, 8_000, 32_000, 128_000)
WIND_KN, WIND_FROM_DEG, CURRENT_KN, CURRENT_TO_DEG = 15, 225, 0.5, 90
# Searoom takes 51 steps, short ones first.
OPENDRIFT_STEPS = 50
PATHS_PER_TASK = 4_000
KITIMAT_UTM_EPSG = 32609
GOALS = {
    "Drift: Searoom on 2 threads against OpenDrift at its best, times": "300",
    "Kitimat: Searoom against MovingPandas, times as fast": "100",
    "Kitimat: Searoom against Tracktable, times as fast": "over 1",
}


def by_peer(name, python, *arguments):
    """Its figures, or a text that says why there are none."""
    if not python:
        return "not measured: give --peers-python"
    try:
        return in_fresh_process(f"peer_trials.{name}", *arguments, python=python)
    except (OSError, CalledProcessError):
        return "not measured: it did not run"


def towards(knots, degrees):
    return [knots * math.sin(math.radians(degrees)), knots * math.cos(math.radians(degrees))]


def share_ashore(sea, xy, threads):
    """Laden tankers adrift from rest, since ShipDrift knows no headway."""
    settings = DriftSettings()
    rules = rules_of(CountingSettings(), settings)

    def task(first):
        own = xy[first : first + PATHS_PER_TASK]
        ships, moments = np.zeros(len(own), DRIFTER), np.zeros(len(own), MOMENT)
        ships["x"], ships["y"], moments["drift_cell"] = *own.T, -1
        ships["leeway"], ships["decay_h"] = settings.leeway_laden, settings.half_life_minutes / 60 / math.log(2)
        follow_drifts(sea, rules, ships, np.arange(len(own)), moments, np.empty((len(own), 0, 2)))
        return np.count_nonzero(moments["drift_cell"] >= 0)

    with ThreadPoolExecutor(threads) as pool:
        return sum(pool.map(task, range(0, len(xy), PATHS_PER_TASK))) / len(xy)


def drift_figures(python, folder):
    """From where the Salish focus vessels are, to the coastline, in a steady wind and current."""
    workflow = workflow_for("salish-sea", days=60, cache=False, method="published")
    moments, geography = workflow.replay(workflow.study.settings.base).scenarios.moments, workflow.geography()
    moments = moments[~moments["docking"] & ~moments["over_land"]]
    xy = np.random.default_rng(0).permutation(np.column_stack([moments["x"], moments["y"]]))[: max(BATCHES)]
    xy, cells = xy.astype(float), geography.grid.size
    currents, weather = steady_current(cells, CURRENT_KN, CURRENT_TO_DEG), steady_weather(cells, WIND_KN, WIND_FROM_DEG)
    sea, found = Sea(workflow.counter(workflow.study.settings.base).hazards, currents, weather), {}
    for threads, label in ((1, "1 thread"), (2, "2 threads")):
        timings = [timed(share_ashore, sea, xy, threads) for _ in range(REPEATS)]
        ours = ratio([len(xy)] * 2, median_of([timing.seconds for timing in timings]))
        found[f"Drift: Searoom on {label}, paths a second"] = ours
    starts = folder / "starts.json"
    starts.write_text(json.dumps(np.column_stack(geography.projection.to_lonlat(*xy.T)).tolist()))
    same = {"air_kn": towards(WIND_KN, WIND_FROM_DEG + 180), "current_kn": towards(CURRENT_KN, CURRENT_TO_DEG)}
    same |= {"hours": CountingSettings().horizon_h, "steps": OPENDRIFT_STEPS}
    rates = []
    for batch in BATCHES:
        if isinstance(theirs := by_peer("opendrift", python, str(starts), batch, same), str):
            return found | {"Drift: OpenDrift": theirs}
        rates.append(ratio([batch] * 2, theirs["seconds"]))
        found[f"Drift: OpenDrift in a batch of {batch:,}, paths a second"] = rates[-1]
    best = np.max(rates, axis=0).tolist()
    found["Drift: Searoom on 2 threads against OpenDrift at its best, times"] = ratio(ours, best)
    found["Drift: paths ashore, in Searoom; in OpenDrift"] = f"{timings[0].value:.0%}; {theirs['ashore']:.0%}"
    return found


def our_tracks(path):
    """The transits under way. Without land, no stop is told from a dock: the peers do not do that either."""
    plan = ImportPlan((InputFile(path, "ais"),), timezone="UTC")
    heard = heard_in(plan, SILENT)
    ships = np.zeros(len(heard.reports.ships), TRANSIT)
    traffic = transits_of(heard.chains, ships, ("",), np.empty(0, object), plan.cleaning).traffic
    return traffic.sizes[~traffic.transits["anchored"]]


def kitimat_figures(python, kitimat, folder):
    """From one plain file, which each reads with its own reader, to simplified tracks."""
    if not kitimat:
        return {"Kitimat": "not measured: give --kitimat"}
    path, time = folder / "kitimat.csv", pl.col("Local.Time").str.to_datetime("%Y-%m-%d %H:%M")
    rows = pl.read_csv(kitimat, infer_schema=False).select(id="ID", time=time, lon="Longitude", lat="Latitude")
    rows.sort("time", maintain_order=True).write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S")
    sizes = our_tracks(path)
    ours = median_of([timed(our_tracks, path).seconds for _ in range(REPEATS)])
    found = {"Kitimat: Searoom, s": ours, "Kitimat: tracks; points kept by Searoom": f"{len(sizes):,}; {sizes.sum():,}"}
    rules = CleaningSettings().model_dump() | {"epsg": KITIMAT_UTM_EPSG}
    for name in ("Tracktable", "MovingPandas"):
        if isinstance(theirs := by_peer(name.lower(), python, str(path), rules), str):
            found[f"Kitimat: {name}"] = theirs
            continue
        found[f"Kitimat: {name}, s"] = theirs["seconds"]
        found[f"Kitimat: tracks; points kept by {name}"] = f"{theirs['tracks']:,}; {theirs['points']:,}"
        found[f"Kitimat: Searoom against {name}, times as fast"] = ratio(theirs["seconds"], ours)
    return found


def figures(python=None, kitimat=None):
    with tempfile.TemporaryDirectory() as folder:
        return drift_figures(python, Path(folder)) | kitimat_figures(python, kitimat, Path(folder))
