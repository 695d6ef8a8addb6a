"""Making a study from AIS files."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import shapely

from simcore.arrays import Array
from simcore.counting.settings import CountingSettings
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.readers import gshhg
from simcore.readers.ais import Reports, read_ais
from simcore.readers.geojson import features_text, read_polygons
from simcore.readers.stored_traffic import write_traffic
from simcore.readers.times import DateOrder
from simcore.risk.measures import DoubleHull
from simcore.saving import creating, require_unused
from simcore.study.cache import Memory
from simcore.study.caveats import input_notes, moving_ships_by_type, no_focus_note
from simcore.study.loading import projected_land
from simcore.study.settings import BASE, FORMAT, MOST_DAYS, Bounds, Case, Chart, Dates, Files, StudySettings
from simcore.study.study import STUDY_FILE, Study, open_study, save_study
from simcore.study.toml_text import settings_text
from simcore.study.workflow import Workflow
from simcore.traffic.cleaning import FIX, Chains, Cleaned, CleaningSettings, chains_of, transits_of
from simcore.traffic.particulars import inferred_ships
from simcore.traffic.transits import Traffic
from simcore.traffic.vessels import known_type_or_group
from simcore.waterway.period import known_timezone
from simcore.waterway.projection import Projection

MOST_EXTENT_NMI = 600
_LONGEST_SILENCE_MINUTES = 360
# The shoreline reaches a horizon's run beyond the traffic, at a speed within these.
_REACH_KN = (12, 25)
_FILES = Files(land="land.geojson", places="places.geojson", transits="transits.parquet", tracks="tracks.parquet")


@dataclass(frozen=True, eq=False)
class Import:
    """A new study, and what became of the rows. `summary` is what `searoom new --json` prints."""

    study: Study
    summary: dict[str, Any]


def new_study(
    folder: str | os.PathLike[str],
    ais: Sequence[str | os.PathLike[str]] | str | os.PathLike[str],
    *,
    timezone: str | None = None,
    focus: Sequence[str] | None = None,
    dates: DateOrder | None = None,
    bounds: Bounds | None = None,
    shoreline: str | os.PathLike[str] | None = None,
    progress: Progress = SILENT,
) -> Import:
    """Clean AIS tables into a study in a new folder. If it fails, nothing is written."""
    folder, paths = (Path(folder), [Path(ais)] if isinstance(ais, str | os.PathLike) else [Path(path) for path in ais])
    named = ", ".join(map(str, paths[:3]))
    require_unused(folder)
    chosen = _focus_change(focus)
    _checked(known_timezone, timezone or "UTC")
    if bounds and not (-90 <= bounds[1] < bounds[3] <= 90 and max(abs(bounds[0]), abs(bounds[2])) <= 180):
        raise InputError(f"The bounds {bounds} are not west, south, east and north, in degrees.")
    polygons = None if shoreline is None else read_polygons(Path(shoreline))
    reports = read_ais(paths, timezone, dates, bounds, progress.part(0, 0.5))
    _require_rows(named, reports, len(reports.fixes))

    progress(0.5, "Cleaning the tracks")
    cleaning, centre = CleaningSettings(), _centre(reports.fixes)
    projection = Projection(*centre)
    chains = chains_of(_fixes(reports, projection), cleaning)
    reports.dropped.update(chains.dropped)
    _require_rows(named, reports, len(chains.fixes))
    view, chart_bounds = _extent(named, chains, projection)
    first_ms, last_ms = (round(60_000 * float(end(chains.fixes["minute"]))) for end in (np.min, np.max))
    period = _dates(named, chains.fixes["minute"], timezone or "UTC")
    chains.fixes["minute"] -= period.start.timestamp() / 60

    progress(0.65, "Cutting the shoreline")
    polygons = gshhg.land_within(chart_bounds) if polygons is None else polygons
    progress(0.8, "Finding transits and docks")
    ships, names, notes = inferred_ships(
        *(reports.ships[name].to_list() for name in ("id", "name", "type", "length", "beam", "dwt"))
    )
    cleaned = transits_of(chains, ships, names, projected_land(projection, polygons), cleaning)
    traffic = cleaned.traffic
    if traffic.transits["anchored"].all():
        raise InputError(
            f"{named}: no vessel moves {cleaning.shortest_transit_nmi} nmi in it. Use a longer period or a wider area."
        )
    hulls = DoubleHull(name="Double hulls")
    settings = StudySettings(
        format=FORMAT,
        name=folder.absolute().name,
        description=f"AIS from {', '.join(path.name for path in paths[:3])}{' and more' * (len(paths) > 3)}.",
        credits=(gshhg.CREDIT,) if shoreline is None else (f"Shoreline: {Path(shoreline).name}",),
        notes=(*reports.notes, *notes, *_loading_notes(cleaned)),
        period=period,
        chart=Chart(centre=centre, bounds=chart_bounds, view=view),
        files=_FILES,
        measures=(hulls,),
        cases=(Case(name=BASE, measures=(hulls.name,)),),
    ).changed(**chosen)
    progress(0.95, "Writing the study")
    _write(folder, settings, polygons, cleaned, projection)
    summary = {
        "rows_read": reports.rows_read,
        "rows_kept": len(chains.fixes),
        "dropped": dict((+reports.dropped).most_common()),
        "first_dropped_at": reports.examples,
        "vessels": len(np.unique(chains.fixes["ship"])),
        "docks": len(cleaned.docks_xy),
        "start": _iso(first_ms),
        "end": _iso(last_ms),
        **_traffic_summary(settings, traffic),
    }
    return Import(open_study(folder), summary)


def copied_study(
    folder: str | os.PathLike[str], original: str | os.PathLike[str], focus: Sequence[str] | None = None
) -> Import:
    study = open_study(original)
    study = study.with_settings(study.settings.changed(**_focus_change(focus)))
    workflow = Workflow(study, Memory())
    traffic, period = workflow.planned_traffic(), workflow.period
    summary = {
        "rows_read": 0,
        "rows_kept": 0,
        "dropped": {},
        "vessels": len(np.unique(traffic.transits["ship"])),
        "start": period.utc(0).isoformat(),
        "end": period.utc(period.minutes).isoformat(),
        **_traffic_summary(study.settings, traffic),
    }
    require_unused(Path(folder))
    return Import(save_study(study, folder), summary)


def _checked(check: Callable[[str], str], name: str) -> str:
    try:
        return check(name)
    except ValueError as error:
        raise InputError(f"{error}.") from None


def _focus_change(focus: Sequence[str] | None) -> dict[str, Any]:
    names = focus.split(",") if isinstance(focus, str) else focus
    return {} if names is None else {"focus": tuple(_checked(known_type_or_group, name) for name in names)}


def _iso(milliseconds: int) -> str:
    return datetime.fromtimestamp(milliseconds // 1000, UTC).isoformat()


def _traffic_summary(settings: StudySettings, traffic: Traffic) -> dict[str, Any]:
    return {
        "moving_vessels": moving_ships_by_type(traffic),
        "transits": int((~traffic.transits["anchored"]).sum()),
        "focus": list(settings.focus),
        "notes": [*filter(None, [no_focus_note(settings, traffic)]), *input_notes(settings, settings.period.period())],
    }


def _require_rows(named: str, reports: Reports, usable: int) -> None:
    if not usable:
        reasons = "; ".join(
            f"{reason}: {count:,}" + (f" (first at {reports.examples[reason]})" if reason in reports.examples else "")
            for reason, count in (+reports.dropped).most_common()
        )
        if not reasons:
            raise InputError(f"{named}: it has a header, but no rows.")
        raise InputError(f"{named}: none of its {reports.rows_read:,} rows makes a track. Dropped: {reasons}.")


def _centre(fixes: pl.DataFrame) -> tuple[float, float]:
    """Medians, which wild fixes cannot move, taken about the mean direction so as to span the antimeridian."""
    lon = fixes["lon"].to_numpy()
    about = np.degrees(np.angle(np.exp(1j * np.radians(lon)).mean()))
    middle = about + np.median((lon - about + 180) % 360 - 180)
    return round(float((middle + 180) % 360 - 180), 2), round(float(np.median(fixes["lat"].to_numpy())), 2)


def _fixes(reports: Reports, projection: Projection) -> Array:
    table, fixes = reports.fixes, np.zeros(len(reports.fixes), FIX)
    fixes["ship"] = table["id"].cast(pl.String).cast(pl.Enum(reports.ships["id"])).to_physical().to_numpy()
    fixes["minute"] = table["ms"].to_numpy() / 60_000
    fixes["x"], fixes["y"] = projection.to_xy(table["lon"].to_numpy(), table["lat"].to_numpy())
    fixes["draught_m"], fixes["status"] = table["draught"].fill_null(0).to_numpy(), table["status"].to_numpy()
    return fixes


def _extent(named: str, chains: Chains, projection: Projection) -> tuple[Bounds, Bounds]:
    """In degrees: the traffic's box, and that of the shore which its paths can reach."""
    x, y, minute = chains.fixes["x"], chains.fixes["y"], chains.fixes["minute"]
    box = shapely.box(x.min(), y.min(), x.max(), y.max())
    if max(np.ptp(x), np.ptp(y)) > MOST_EXTENT_NMI:
        lon, lat = projection.to_lonlat(0, 0)
        raise InputError(
            f"{named}: its tracks span {np.ptp(x):,.0f} by {np.ptp(y):,.0f} nmi, "
            f"and a study may span {MOST_EXTENT_NMI}. "
            f"Choose a part with --bounds WEST SOUTH EAST NORTH; the tracks centre on longitude {lon:.1f}, "
            f"latitude {lat:.1f}."
        )
    legs = np.diff(chains.chain) == 0
    speed_kn = 60 * np.hypot(np.diff(x), np.diff(y))[legs] / np.diff(minute)[legs]
    reach_nmi = CountingSettings().horizon_h * float(np.clip(np.percentile(speed_kn, 99.5), *_REACH_KN))

    def in_degrees(margin_nmi: float) -> Bounds:
        outline = (
            box.buffer(margin_nmi, join_style="mitre") if box.area else box.centroid.buffer(margin_nmi + box.length / 4)
        )
        lon, lat = projection.to_lonlat(*np.array(outline.exterior.segmentize(5).coords).T)
        lon = np.unwrap(lon, period=360)
        west, east = (round(float((edge + 180) % 360 - 180), 3) for edge in (lon.min(), lon.max()))
        return west, round(float(lat.min()), 3), east, round(float(lat.max()), 3)

    return in_degrees(1), in_degrees(reach_nmi)


def _dates(named: str, epoch_minutes: Array, timezone: str) -> Dates:
    """A silence of all vessels that is long, and long for this file, is a gap in the data."""
    heard = np.unique(np.floor(epoch_minutes))
    silences = np.diff(heard)
    longest = max(_LONGEST_SILENCE_MINUTES, 3 * float(np.percentile(silences, 99))) if len(silences) else 0

    def moment(minute: float) -> datetime:
        return datetime.fromtimestamp(60 * minute, UTC)

    days = max(math.ceil(epoch_minutes.max()) - heard[0], 1) / 1440
    if days > MOST_DAYS:
        raise InputError(
            f"{named}: its times run from {moment(heard[0]):%Y} to {moment(heard[-1]):%Y}. "
            "Remove the rows with wrong dates."
        )
    gaps = tuple((moment(heard[i] + 1), moment(heard[i + 1])) for i in np.flatnonzero(silences > longest))
    return Dates(start=moment(heard[0]), days=round(days, 6), timezone=timezone, gaps=gaps)


def _loading_notes(cleaned: Cleaned) -> list[str]:
    notes = [
        "AIS does not tell escorts, hulls or cargo: none is escorted, tank vessels are double hulled, "
        "and tows carry no oil but their fuel."
    ]
    if unknown := int(cleaned.loading_unknown.sum()):
        notes.append(f"{unknown:,} of the tank vessels' transits have no telling draught, and are taken as laden.")
    return notes


def _write(folder: Path, settings: StudySettings, land: Array, cleaned: Cleaned, projection: Projection) -> None:
    names = cleaned.traffic.labels[len(cleaned.traffic.labels) - len(cleaned.docks_xy) :]
    docks = [
        (shapely.Point(projection.to_lonlat(x, y)), {"name": name, "kind": "dock", "rank": 2 if index < 8 else 4})
        for index, (name, (x, y)) in enumerate(zip(names, cleaned.docks_xy.tolist(), strict=True))
    ]
    with creating(folder) as draft:
        (draft / _FILES.land).write_text(features_text((polygon, {}) for polygon in land), encoding="utf-8")
        (draft / _FILES.places).write_text(features_text(docks), encoding="utf-8")
        write_traffic(
            cleaned.traffic, projection, settings.period.period(), draft / _FILES.transits, draft / _FILES.tracks
        )
        (draft / STUDY_FILE).write_bytes(settings_text(settings, f"format = {FORMAT}\nfocus = []\n").encode())
