"""Carrying out an import. If it fails, nothing is written."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from threading import Thread
from typing import Any

import numpy as np

from simcore.counting.settings import CountingSettings
from simcore.importing.additions import ADDITIONS, DEPTHS_REACH_NMI, credit_for, with_additions
from simcore.importing.ais_traffic import Heard, Observed, heard_in, observed_traffic
from simcore.importing.bathymetry import depths_of
from simcore.importing.currents import NOAA_CREDIT, currents_of, noaa_currents
from simcore.importing.extent import chart_for, dates_heard, dates_timetabled
from simcore.importing.geography import land_of, named_docks, shoals_of, zones_of
from simcore.importing.plan import ImportPlan, names_of
from simcore.importing.survey import with_timezone_found
from simcore.importing.traffic import with_timetables, within_bounds
from simcore.importing.weather import weather_of
from simcore.parameters import own_parameters
from simcore.progress import SILENT, Progress
from simcore.readers import gshhg, towns
from simcore.readers.account import Account, accounting
from simcore.readers.ais_rows import Reports
from simcore.readers.current_stations import write_current_stations
from simcore.readers.depth_sources import Extent
from simcore.readers.geojson import write_places, write_polygons, write_zones
from simcore.readers.gtfs import read_gtfs
from simcore.readers.particulars import particulars_notes, read_particulars
from simcore.readers.stored_depths import write_depths
from simcore.readers.stored_traffic import write_raw_fixes, write_traffic
from simcore.readers.stored_weather import write_weather
from simcore.risk.ferries import FerrySettings
from simcore.risk.measures import DoubleHull, ObservedEscorts
from simcore.saving import creating, require_unused
from simcore.study.settings import BASE, FORMAT, Case, Chart, Dates, Files, StudySettings
from simcore.study.study import STUDY_FILE, Study, open_study
from simcore.study.toml_text import settings_text
from simcore.traffic.timetable import Timetable
from simcore.traffic.transits import Traffic, join
from simcore.waterway.grid import grid_over
from simcore.waterway.projection import Projection, centre_of
from simcore.waterway.router import Router
from simcore.waterway.shore import index_coast
from simcore.waterway.waterway import Place
from simcore.workflow.cache import StageCache
from simcore.workflow.chart_check import ChartCheck, check_chart
from simcore.workflow.loading import projected_box, projected_land
from simcore.workflow.notes import input_notes, moving_ships_by_type, no_focus_note
from simcore.workflow.workflow import Workflow

_FERRY_KN = 25
_TOWNS_BEYOND = 40


@dataclass(frozen=True, eq=False)
class Import:
    """A new study, and what became of the rows. `summary` is what `searoom new --json` prints."""

    study: Study
    summary: dict[str, Any]


def _extent(plan: ImportPlan, heard: Heard | None, timetables: list[Timetable]) -> tuple[Chart, Dates]:
    named = names_of(plan.of("ais") + plan.of("gtfs"))
    stops = np.array([stop[1:] for timetable in timetables for stop in timetable.stops.values()]).reshape(-1, 2)
    centre = heard.centre if heard else centre_of(*stops.T)
    x, y = Projection(*centre).points(stops).T
    if heard is None:
        return chart_for(named, centre, x, y, _FERRY_KN), dates_timetabled(timetables, plan.timezone)
    fixes = heard.chains.fixes
    chart = chart_for(named, centre, np.r_[x, fixes["x"]], np.r_[y, fixes["y"]], heard.top_speed_kn)
    return chart, dates_heard(
        named, heard.stretches, plan.timezone or (timetables[0].timezone if timetables else "UTC")
    )


def _towns_about(chart: Chart) -> list[Place]:
    """The towns in the first view, ranked among themselves; then the nearest beyond it, which may name a place."""
    near = towns.towns_within(chart.view or chart.bounds)
    taken = {(town.lon, town.lat) for town in near}
    beyond = [town for town in towns.towns_within(chart.bounds) if (town.lon, town.lat) not in taken]
    centre = Projection(*chart.centre)
    beyond = sorted(beyond, key=lambda town: math.hypot(*centre.to_xy(town.lon, town.lat)))[:_TOWNS_BEYOND]
    return [*near, *(replace(town, rank=max(town.rank, 2)) for town in beyond)]


def build_study(folder: Path, plan: ImportPlan, progress: Progress = SILENT) -> Import:
    with accounting() as account:
        require_unused(folder)
        return _built(folder, with_timezone_found(plan), account, progress)


def _built(folder: Path, plan: ImportPlan, account: Account, progress: Progress) -> Import:
    Thread(target=gshhg.load_index).start()
    listed = {key: ship for file in plan.of("particulars") for key, ship in read_particulars(file).items()}
    timetables = [within_bounds(read_gtfs(file.path), plan) for file in plan.of("gtfs")]
    heard = heard_in(plan, progress.part(0, 0.6)) if plan.of("ais") else None
    chart, dates = _extent(plan, heard, timetables)
    projection, period = Projection(*chart.centre), dates.period()

    progress(0.6, "Reading the weather and the currents")
    weather, weather_notes = weather_of(plan, period, projection)
    stations, current_notes = currents_of(plan, period, chart.bounds)
    progress(0.65, "Cutting the shoreline")
    (polygons, credits, shore_notes), shoals, zones = (
        land_of([file.path for file in plan.of("shoreline")], chart.bounds),
        shoals_of(plan, chart.bounds),
        zones_of(plan, chart),
    )
    land = projected_land(projection, polygons)
    coast = index_coast(grid_over(projected_box(projection, chart.bounds).bounds, CountingSettings().cell_nmi), land)
    router = Router(coast, land)

    depths = None
    if plan.of("bathymetry"):
        near = projected_box(projection, chart.view or chart.bounds).buffer(DEPTHS_REACH_NMI).bounds
        depths = depths_of(plan.of("bathymetry"), Extent(projection, near), coast, None, progress.part(0.68, 0.75))
        credits = (*credits, credit_for("Depths", plan.of("bathymetry")))

    progress(0.75, "Finding transits and docks")
    observed = (
        observed_traffic(plan, heard, listed, period, land, coast, router, depths, progress.part(0.75, 0.85))
        if heard
        else Observed(join([]), np.empty((0, 2)), [])
    )
    traffic, notes = observed.traffic, observed.notes
    stops = [Place(name, "dock", lon, lat) for timetable in timetables for name, lon, lat in timetable.stops.values()]
    named = _towns_about(chart)
    dock_names, places = named_docks(plan, chart.bounds, projection, observed.docks_xy, stops, named)
    places, credits = [*places, *named], (*credits, *[towns.CREDIT] * bool(named))
    traffic = replace(traffic, labels=(*traffic.labels[: len(traffic.labels) - len(dock_names)], *dock_names))
    traffic, ferry_notes = with_timetables(
        plan, traffic, timetables, listed, period, projection, router, progress.part(0.85, 0.95)
    )
    if not (plan.of("currents") or plan.slack_water or plan.is_ferry_study):
        stations, current_notes = noaa_currents(period, chart.bounds, projection, traffic)
        credits = (*credits, *[NOAA_CREDIT] * bool(stations))
    notes += [note for file in plan.of("particulars") for note in particulars_notes(file)]
    notes += [
        f"Cleaned with {p.title.lower()} {p.value:g} {p.unit}."
        for p in own_parameters(plan.cleaning)
        if p.origin == "user"
    ]

    measures = (DoubleHull(name="Double hulls", as_listed=True), ObservedEscorts(name="Escorts seen in the AIS"))[
        : 0 if plan.is_ferry_study else 2 if heard else 1
    ]
    sources = plan.of("ais") + plan.of("gtfs")
    settings = StudySettings(
        format=FORMAT,
        name=folder.absolute().name,
        description=(
            f"Traffic from {', '.join(file.path.name for file in sources[:3])}{' and more' * (len(sources) > 3)}."
        ),
        credits=credits,
        period=dates,
        chart=chart,
        measures=measures,
        cases=(Case(name=BASE, measures=tuple(measure.name for measure in measures)),),
        focus=plan.focus_in_use,
        ferries=FerrySettings() if plan.is_ferry_study else None,
    ).with_method(plan.method_in_use)
    progress(0.95, "Writing the study")
    with creating(folder) as draft, ThreadPoolExecutor(1) as writer:
        files: dict[str, str] = {}

        def path(role: str, suffix: str) -> Path:
            files[role] = f"{role}.{suffix}"
            return draft / files[role]

        writing_land = writer.submit(write_polygons, polygons, path("land", "geojson"))
        write_places(places, path("places", "geojson"))
        write_traffic(traffic, projection, period, path("transits", "parquet"), path("tracks", "parquet"))
        if heard:
            write_raw_fixes(heard.chains, projection, path("raw_fixes", "parquet"))
        if depths:
            write_depths(depths, chart.centre, path("depths", "tif"))
        if zones:
            write_zones(zones, path("zones", "geojson"))
        if weather:
            write_weather(weather, period, path("weather", "parquet"))
        if stations:
            write_current_stations(
                stations, *(path(f"current_{part}", "csv") for part in ("stations", "harmonics", "events"))
            )
        if shoals is not None:
            write_polygons(shoals, draft / "shoals.geojson")
            settings = settings.changed_at("shore.depth_contour", "shoals.geojson")
        writing_land.result()
        settings = settings.changed(files=Files(**files))
        if others := [file for kind in ADDITIONS if kind != "bathymetry" for file in plan.of(kind)]:
            workflow = Workflow(Study(draft, settings, drafts=draft), StageCache(), use_disk=False)
            settings = with_additions(workflow, others, progress.part(0.95, 1))
        notes += [*account.notes(), *ferry_notes, *weather_notes, *current_notes, *shore_notes, *settings.notes]
        settings = settings.changed(notes=tuple(dict.fromkeys(notes)))
        (draft / STUDY_FILE).write_bytes(settings_text(settings, f"format = {FORMAT}\nfocus = []\n").encode())
        progress(1, "Writing the study")
    summary = summary_of(settings, traffic, check_chart(settings, land, traffic), heard)
    summary |= {"share_of_miles_bridged": observed.bridged_share, "share_of_miles_lost": observed.lost_share}
    summary["inputs"] = account.as_json()
    return Import(open_study(folder), summary)


def summary_of(
    settings: StudySettings, traffic: Traffic, check: ChartCheck, heard: Heard | None = None
) -> dict[str, Any]:
    period, reports = settings.period.period(), heard.reports if heard else Reports()
    start, end = period.utc(0), period.utc(period.minutes)
    if heard:
        minutes = heard.chains.fixes["minute"]
        start, end = (
            datetime.fromtimestamp(round(60_000 * minute) // 1000, UTC) for minute in (minutes.min(), minutes.max())
        )
    return {
        "rows_read": reports.rows_read,
        "rows_kept": reports.rows_read - reports.dropped.total(),
        "dropped": dict((+reports.dropped).most_common()),
        "first_dropped_at": reports.examples,
        "vessels": len(np.unique((heard.chains.fixes if heard else traffic.transits)["ship"])),
        "moving_vessels": moving_ships_by_type(traffic),
        "transits": int((~traffic.transits["anchored"]).sum()),
        "share_of_miles_bridged": 0.0,
        "share_of_miles_lost": 0.0,
        "start": start.isoformat(),
        "end": end.isoformat(),
        "focus": list(settings.focus),
        "kind": "ferry" if settings.is_ferry_study else "oil",
        "method": settings.method,
        "timezone": settings.period.timezone,
        "chart_fault": check.fault or None,
        "notes": [*filter(None, [check.fault, no_focus_note(settings, traffic)]), *input_notes(settings, period)],
    }
