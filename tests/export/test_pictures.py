import json
import tomllib
from pathlib import Path
from threading import Event
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pypdf
import pyqtgraph as pg
import pytest
from PySide6.QtGui import QImage, QImageReader, QPainter
from PySide6.QtSvg import QSvgRenderer

from maritime_gui.cli import main
from maritime_gui.cli.snapshot import moment_of
from maritime_gui.export.figure import Figure
from maritime_gui.export.pictures import Size, image_of_figure, save_figure
from maritime_gui.export.plot_body import PlotBody
from maritime_gui.export.table_body import TableBody
from maritime_gui.export.video import SceneRenderer, VideoSettings, save_video
from maritime_gui.plots.base import new_plot
from maritime_gui.text.tables import Table
from simcore import Cancelled, InputError, Progress
from simcore.study.scenes import Scene
from simcore.waterway.period import Period


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(float)


def darkness(image):
    return 1 - pixels(image).mean() / 255


@pytest.fixture
def plot(qtbot):
    qtbot.addWidget(widget := new_plot("Across", "Up"))
    x = np.linspace(0, 1e-6, 200)
    widget.plot(x, np.sin(4e7 * x), pen=pg.mkPen("black", width=2))
    widget.plot(x[::20], np.zeros(10), symbol="o", pen=None)
    return widget


@pytest.fixture(scope="module")
def renderer(qapp, strait):
    return SceneRenderer(strait, Scene(name="scene", caption="=1+1 <b>x</b> Ærø"), [strait.study.settings.base])


def test_a_plot_has_the_same_ink_at_any_resolution(plot):
    """Lines that stayed one dot wide would fade as the dots shrink."""
    figure, before = Figure("", PlotBody(plot)), plot.getPlotItem().geometry()
    coarse, fine = (darkness(image_of_figure(figure, Size(dpi=dpi))) for dpi in (120, 400))
    assert coarse > 0.03 and fine == pytest.approx(coarse, rel=0.05)
    assert plot.getPlotItem().geometry() == before


def test_a_chart_has_the_same_ink_at_any_resolution(renderer):
    coarse, fine = (image_of_figure(renderer.still(700, 600), Size(dpi=dpi)) for dpi in (150, 450))
    shrunk = pixels(fine)[: 3 * (coarse.height() - 1), : 3 * (coarse.width() - 1)]
    shrunk = shrunk.reshape(coarse.height() - 1, 3, coarse.width() - 1, 3, 3).mean(axis=(1, 3))
    assert (shrunk.max(axis=2) < 170).mean() == pytest.approx((pixels(coarse).max(axis=2) < 170).mean(), rel=0.15)


def test_svg_and_png_agree(plot, renderer, tmp_path):
    for figure in (Figure("A plot", PlotBody(plot)), renderer.still(700, 600)):
        size = Size(127, 101.6, 192)
        save_figure(figure, size, tmp_path / "figure.svg")
        drawn = image_of_figure(figure, size)
        opened = QImage(drawn.size(), QImage.Format.Format_RGB32)
        opened.fill("white")
        with QPainter(opened) as painter:
            QSvgRenderer(str(tmp_path / "figure.svg")).render(painter)
        assert np.abs(pixels(drawn) - pixels(opened)).mean() < 6


def test_a_chart_carries_all_that_it_needs_at_the_size_asked_for(renderer, tmp_path):
    for name in ("chart.png", "chart.svg", "chart.pdf"):
        save_figure(renderer.still(700, 600), Size(254, 127, 100), tmp_path / name)
    image = QImage(str(tmp_path / "chart.png"))
    assert (image.width(), image.height(), image.dotsPerMeterX()) == (1000, 500, 3937)
    (page,) = pypdf.PdfReader(tmp_path / "chart.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (720, 360)
    svg = ElementTree.parse(tmp_path / "chart.svg").getroot()
    assert (svg.get("width"), svg.get("height")) == ("254mm", "127mm")
    texts = [element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")]
    wanted = [
        "=1+1 <b>x</b> Ærø",
        "Strait <b>x</b>: Today's port · Wed 20 Mar 2024  11:40 UTC",
        "Modelled traffic",
        "N",
    ]
    assert {*wanted, "Tanker", "Drift path", "Focus vessel minutes", "Not for navigation."} <= set(texts)
    assert any(text.endswith(" nmi") for text in texts)


def test_a_table_too_large_for_its_picture_shrinks(qapp):
    table = Table("Wide", [f"Column {n}" for n in range(20)], ["A row"] * 40, [["1,234,567"] * 20] * 40)
    image = pixels(image_of_figure(Figure("Wide", TableBody(table)), Size(80, 40)))
    assert image.min() < 128 and (image[-1] == 255).all() and (image[:, -1] == 255).all()


def test_a_huge_picture_is_refused(renderer):
    with pytest.raises(InputError, match="too large"):
        image_of_figure(renderer.still(0, 0), Size(1200, 1200, 1200))


def test_videos_have_their_length_and_end_on_the_last_moment(renderer, tmp_path):
    video_settings = VideoSettings(600, 60, 120, 640, 360)
    for name in ("film.mp4", "film.gif"):
        save_video(renderer, video_settings, tmp_path / name)
    assert QImageReader(str(tmp_path / "film.gif")).imageCount() == 5
    about, *frames = imageio_ffmpeg.read_frames(str(tmp_path / "film.mp4"), "bgr24")
    assert (about["size"], about["fps"], len(frames)) == ((640, 360), 25, 12)
    last = np.frombuffer(frames[-1], np.uint8).reshape(360, 640, 3)
    errors = [
        np.abs(pixels(image_of_figure(renderer.still(at, 600), video_settings.size)) - last).mean() for at in (630, 660)
    ]
    assert errors[1] < min(errors[0], 4)


def test_a_cancelled_video_leaves_the_earlier_file(renderer, tmp_path):
    (path := tmp_path / "film.mp4").write_text("earlier")
    cancel = Event()
    with pytest.raises(Cancelled):
        save_video(renderer, VideoSettings(0, 600, 60, 640, 360), path, Progress(lambda *_: cancel.set(), cancel))
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]


def test_snapshot_writes_the_time_asked_for(qapp, strait_folder, tmp_path, capsys):
    flags = ["--out", str(tmp_path / "at.svg"), "--at", "2024-03-21 09:30+02:00", "--beside", "nothing", "--json"]
    assert main(["snapshot", str(strait_folder), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["at"] == "2024-03-21T07:30:00+00:00"
    assert (tmp_path / "at.svg").read_text(encoding="utf-8").count("Thu 21 Mar 2024  07:30 UTC") == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--at", "noon"], "Write it like 2024-03-30T00:00"),
        (["--at", "2023-03-21"], "runs from 2024-03-20T00:00"),
        (["--case", "other"], "has no case 'other'"),
        (["--scene", "other"], "has no scene 'other'"),
        (["--view", "1", "0", "0", "1"], "west, south, east, north"),
        (["--view", "10", "10", "11", "11"], "off the chart"),
    ],
)
def test_snapshot_explains_a_mistake(qapp, strait_folder, tmp_path, capsys, flags, cause):
    assert main(["snapshot", str(strait_folder), "--out", str(tmp_path / "no.png"), *flags]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_the_manuals_scene_is_valid():
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    (scene,) = tomllib.loads(manual.split("```toml")[1].split("```")[0])["scenes"]
    assert set(scene) == Scene(**scene).model_fields_set == set(Scene.model_fields)


def test_a_time_is_the_ports_and_is_not_guessed_when_the_clocks_change(strait):
    period = Period(strait.period.start, 300 * 1440, "America/Vancouver")
    assert moment_of("2024-07-01T09:00", period).hour == 16
    with pytest.raises(InputError, match="twice or never"):
        moment_of("2024-11-03T01:30", period)
