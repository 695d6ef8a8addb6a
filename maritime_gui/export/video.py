"""The moving chart of a scene, as a still or as a video. It holds no QObject, so a worker may draw it."""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from maritime_gui.chart.moving import MovingLayers, colour_alike
from maritime_gui.chart.places import places_of
from maritime_gui.chart.still_chart import empty_chart
from maritime_gui.export.chart_body import ChartBody, credits_of
from maritime_gui.export.figure import MM_PER_INCH, PIXELS_PER_INCH, Figure
from maritime_gui.export.pictures import Size, image_of_figure
from maritime_gui.state.playback import Playhead
from maritime_gui.text.formatting import clock_text
from simcore.errors import InputError
from simcore.progress import SILENT, Progress
from simcore.risk.result import marks_of
from simcore.saving import replacing, require_writable
from simcore.study.scenes import Scene
from simcore.study.settings import Case
from simcore.workflow.workflow import Workflow

VIDEO_SUFFIXES = (".mp4", ".gif")
_FRAMES_A_SECOND = {".mp4": 25, ".gif": 10}
_LONGEST_S = 1800
# A video is laid out this wide at any number of pixels, which makes its text large enough for a room.
_LAYOUT_PIXELS = 1100


def opening_minute(workflow: Workflow, scene: Scene) -> float:
    period, moment = workflow.period, scene.at or workflow.study.settings.watch_from
    return min(max(period.minute_of(moment), 0.0), period.minutes) if moment else 0.0


class SceneRenderer:
    def __init__(self, workflow: Workflow, scene: Scene, cases: list[Case], progress: Progress = SILENT) -> None:
        settings, geography = workflow.study.settings, workflow.geography()
        self._period, self._scene = workflow.period, scene
        self._heads = [Playhead(workflow.counter(case, progress)) for case in cases]
        self._still_charts = [empty_chart(geography, settings.chart, scene.box(geography.projection)) for _ in cases]
        places = places_of(geography)
        self._layers = [MovingLayers(head, geography, settings, places) for head in self._heads]
        for case, head, still_chart, layers in zip(cases, self._heads, self._still_charts, self._layers, strict=True):
            assert head.counter
            layers.show_measures(settings, case)
            still_chart.layers = layers.chosen(scene.layers, scene.cells)
            still_chart.margins.title = f"{settings.name}: {settings.title_of(case)}"
            still_chart.margins.marks = marks_of(head.counter.traffic.is_modelled, False)
        self._credits = credits_of(settings)
        self._body: ChartBody | None = None

    def still(self, minute: float, counted_since: float) -> Figure:
        """Good until the next is asked for."""
        for head, still_chart in zip(self._heads, self._still_charts, strict=True):
            head.move_to(minute, counted_since)
            still_chart.margins.subtitle = clock_text(self._period.local(minute))
        colour_alike(self._layers, self._scene.cells, self._period)
        # One key for all frames, or the chart would change its size with it.
        self._body = self._body or ChartBody(self._still_charts)
        return Figure(self._scene.caption, self._body, notes=(self._credits,))


@dataclass(frozen=True)
class VideoSettings:
    """What a video covers."""

    start_minute: float
    minutes: float
    minutes_per_second: float
    width: int = 1280
    height: int = 720

    @property
    def seconds(self) -> float:
        return self.minutes / self.minutes_per_second

    @property
    def size(self) -> Size:
        dpi = PIXELS_PER_INCH * self.width / _LAYOUT_PIXELS
        return Size(self.width / dpi * MM_PER_INCH, self.height / dpi * MM_PER_INCH, dpi, 1)

    def check(self, period_minutes: float) -> None:
        if not self.minutes > 0 or self.start_minute + self.minutes > period_minutes + 1e-6:
            left = (period_minutes - self.start_minute) / 60
            raise InputError(f"A video must cover some time, and from that start the study has {left:.3g} hours left.")
        if self.seconds > _LONGEST_S:
            raise InputError(
                f"That video would last {self.seconds / 60:,.0f} minutes, over the limit of {_LONGEST_S // 60}. "
                "Choose a shorter period or a higher speed."
            )


def _frames(renderer: SceneRenderer, video_settings: VideoSettings, count: int, progress: Progress) -> Iterator[bytes]:
    for index in range(count):
        progress(index / count, f"Drawing frame {index + 1:,} of {count:,}")
        still = renderer.still(
            video_settings.start_minute + video_settings.minutes * index / (count - 1), video_settings.start_minute
        )
        image = image_of_figure(still, video_settings.size)
        yield bytes(image.constBits())


def _ffmpeg(arguments: list[str], frames: Iterable[bytes], progress: Progress) -> None:
    """A separate program, which comes with imageio-ffmpeg."""
    from imageio_ffmpeg import get_ffmpeg_exe

    try:
        command = [get_ffmpeg_exe(), "-v", "error", "-xerror", "-y", *arguments]
    except RuntimeError:
        raise InputError("Videos need the program ffmpeg, which was not found. Install it, and try again.") from None
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log, creationflags=no_console)
        assert encoder.stdin
        try:
            # If it has stopped, its own message says why.
            with suppress(OSError), encoder.stdin:
                for frame in frames:
                    encoder.stdin.write(frame)
            while encoder.poll() is None:
                progress(1, "Finishing the video")
                with suppress(subprocess.TimeoutExpired):
                    encoder.wait(0.1)
        finally:
            encoder.kill()
            encoder.wait()
        if encoder.returncode:
            log.seek(0)
            said = log.read().decode(errors="replace").strip().splitlines()
            raise OSError(said[0].rpartition(": ")[2] if said else "the encoder stopped")


def save_video(renderer: SceneRenderer, video_settings: VideoSettings, path: Path, progress: Progress = SILENT) -> None:
    require_writable(path, VIDEO_SUFFIXES)
    rate = _FRAMES_A_SECOND[path.suffix.lower()]
    frames = _frames(renderer, video_settings, max(round(video_settings.seconds * rate), 2), progress)
    source = f"-f rawvideo -pix_fmt bgr0 -s {video_settings.width}x{video_settings.height} -r {rate} -i pipe:0".split()
    with replacing(path) as draft, tempfile.TemporaryDirectory() as folder:
        target = f"file:{draft}"
        if path.suffix.lower() == ".mp4":
            # What PowerPoint and browsers play, with its colours named so that none guesses them.
            colours = (
                "scale=out_color_matrix=bt709,format=yuv420p,setparams=color_primaries=bt709:color_trc=iec61966-2-1"
            )
            coding = f"-vf {colours} -colorspace bt709 -c:v libx264 -preset veryfast -crf 19 -movflags +faststart"
            _ffmpeg([*source, *coding.split(), target], frames, progress)
            return
        # A GIF's 256 colours are chosen from all its frames, which would not fit in memory.
        lossless, palette = str(Path(folder) / "frames.mkv"), str(Path(folder) / "palette.png")
        _ffmpeg([*source, "-c:v", "libx264rgb", "-qp", "0", "-preset", "ultrafast", lossless], frames, progress)
        _ffmpeg(["-i", lossless, "-vf", "palettegen", palette], (), progress)
        _ffmpeg(["-i", lossless, "-i", palette, "-lavfi", "paletteuse=dither=none", target], (), progress)
