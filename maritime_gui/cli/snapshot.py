"""`searoom snapshot`."""

from argparse import Namespace
from datetime import UTC, datetime
from pathlib import Path

from pydantic import ValidationError

from maritime_gui.cli.offscreen import start_qt
from maritime_gui.cli.terminal import print_json, print_lines, progress_bar
from maritime_gui.text.formatting import clock_text
from simcore.errors import InputError
from simcore.saving import require_writable
from simcore.study.scenes import Scene
from simcore.study.toml_text import explain
from simcore.units import MINUTES_PER_DAY
from simcore.waterway.period import Period
from simcore.waterway.time_zones import time_zone
from simcore.workflow.running import workflow_for
from simcore.workflow.workflow import Workflow

_WIDTH_MM, _LEAST_MM, _LEAST_DPI = 240, 30, 20
_COUNTED_HOURS, _VIDEO_HOURS, _SPEED = 24, 2, 5


def moment_of(text: str, period: Period) -> datetime:
    example = f"{period.local(period.minutes // 2):%Y-%m-%dT%H:%M}"
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"--at {text}: that is not a date and time. Write it like {example}.") from None
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=time_zone(period.timezone))
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise InputError(
                f"--at {text}: the clocks of {period.timezone} change then, so it comes twice or never. "
                f"Add its offset, as in {moment.isoformat(timespec='minutes')}."
            )
    if not 0 <= period.minute_of(moment) <= period.minutes:
        first, last = (f"{period.local(minute):%Y-%m-%dT%H:%M}" for minute in (0, period.minutes))
        raise InputError(f"--at {text}: the study runs from {first} to {last} ({period.timezone}). Give a time in it.")
    if any(start < period.minute_of(moment) < end for start, end in period.gaps):
        raise InputError(f"--at {text}: the study has no data then, and the water would look empty. Give another time.")
    return moment.astimezone(UTC)


def _scene(arguments: Namespace, workflow: Workflow) -> Scene:
    scenes = {scene.name: scene for scene in workflow.study.settings.scenes}
    if arguments.scene and arguments.scene not in scenes:
        choices = f"Its scenes are {', '.join(scenes)}." if scenes else "Save one in the window, under View > Scenes."
        raise InputError(f"{arguments.study}: it has no scene '{arguments.scene}'. {choices}")
    at = moment_of(arguments.at, workflow.period) if arguments.at is not None else None
    flags = {"at": at, "case": arguments.case, "beside": arguments.beside, "view": arguments.view}
    try:
        scene = scenes.get(arguments.scene, Scene(name="snapshot")).changed(**{k: v for k, v in flags.items() if v})
    except ValidationError as error:
        raise InputError(f"--view: {explain(error)}") from None
    geography = workflow.geography()
    (west, south, east, north), box = geography.grid.bounds, scene.box(geography.projection)
    if box and (box[0] > east or box[2] < west or box[1] > north or box[3] < south):
        bounds = " ".join(f"{edge:g}" for edge in workflow.study.settings.chart.bounds)
        raise InputError(f"The view lies off the chart. Give west, south, east and north within {bounds}.")
    return scene


def main(arguments: Namespace) -> int:
    start_qt()
    from maritime_gui.export.pictures import PICTURE_SUFFIXES, Size, save_figure
    from maritime_gui.export.video import VIDEO_SUFFIXES, SceneRenderer, VideoSettings, opening_minute, save_video

    require_writable(path := Path(arguments.out), PICTURE_SUFFIXES + VIDEO_SUFFIXES)
    size = Size(arguments.width or _WIDTH_MM, arguments.height, arguments.dpi, 1)
    if min(size.width_mm, size.height_mm or _LEAST_MM) < _LEAST_MM or size.dpi < _LEAST_DPI:
        raise InputError(f"Give a width and height of at least {_LEAST_MM} mm, and at least {_LEAST_DPI} dpi.")
    workflow = workflow_for(arguments.study, seed=arguments.seed, method=arguments.method)
    scene, period = _scene(arguments, workflow), workflow.period
    cases, minute = [workflow.study.case(name) for name in scene.case_names], opening_minute(workflow, scene)
    with progress_bar() as progress:
        if path.suffix.lower() in VIDEO_SUFFIXES:
            minutes = 60 * arguments.hours if arguments.hours else min(60 * _VIDEO_HOURS, period.minutes - minute)
            video_settings = VideoSettings(minute, minutes, arguments.speed or scene.minutes_per_second or _SPEED)
            video_settings.check(period.minutes)
            save_video(SceneRenderer(workflow, scene, cases, progress), video_settings, path, progress)
        else:
            if not (scene.at or workflow.study.settings.watch_from):
                # At the very start nothing has been counted, and few vessels are under way.
                minute = min(period.minutes // 2, MINUTES_PER_DAY // 2)
            since = max(minute - 60 * (arguments.hours or _COUNTED_HOURS), 0)
            save_figure(SceneRenderer(workflow, scene, cases, progress).still(minute, since), size, path)
    if arguments.json:
        print_json(
            {
                "method": workflow.study.settings.method,
                "files": [arguments.out],
                "at": period.utc(minute).isoformat(),
                "cases": scene.case_names,
            }
        )
    else:
        print_lines(f"Wrote {path}: {' beside '.join(scene.case_names)}, {clock_text(period.local(minute))}.")
    return 0
