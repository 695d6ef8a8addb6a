import openpyxl
import pypdf
import pytest
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QDialog, QFileDialog

from maritime_gui.export.page_contents import figures_in
from maritime_gui.export.picture_dialog import PictureDialog, SizeForm
from maritime_gui.export.pictures import Size
from maritime_gui.export.video_dialog import VideoDialog
from maritime_gui.plots.base import new_plot
from maritime_gui.shell.export_task import Task
from maritime_gui.text.tables import Table
from maritime_gui.widgets.basic import column, label, panel
from maritime_gui.widgets.table_view import TableView


@pytest.fixture
def export(window, qtbot, tmp_path, monkeypatch):
    """Takes every dialog's defaults, and gives what the window says at the end."""

    def run(command, name):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name), ""))
        monkeypatch.setattr(QDialog, "exec", lambda _: True)
        window.commands[command].trigger()
        task = window.workspace.findChildren(Task)[-1]
        qtbot.waitUntil(lambda: task.has_ended, timeout=180_000)
        task.reject()
        return task.message.text()

    return run


def test_a_picture_is_previewed_saved_and_copied_at_its_own_size(window, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "chart"), ""))
    window.commands["Save a picture…"].trigger()
    dialog = window.findChild(PictureDialog)
    dialog.form.preset.setCurrentText("A slide, 16:9")
    qtbot.waitUntil(lambda: not dialog.preview.image.isNull())
    assert dialog.preview.image.width() / dialog.preview.image.height() == pytest.approx(16 / 9, rel=0.01)
    dialog.save_button.click()
    assert QImage(str(tmp_path / "chart.png")).size().toTuple() == (1920, 1080)
    window.commands["Copy a picture"].trigger()
    assert QGuiApplication.clipboard().image().width() == round(165 / 25.4 * 300)


def test_the_figures_of_a_new_page_are_found_with_its_warning(window):
    view, workspace = TableView(), window.workspace
    view.show_table(Table("A table", ["a"], ["b"], [["1"]]))
    page = panel(column(label("Generated data.", "warning"), new_plot("Years", "Chance", 200), view))
    workspace.pages.setCurrentIndex(workspace.pages.addTab(page, "New"))
    page.layout().activate()
    found = [(figure.title, figure.notes) for figure in figures_in(workspace.pages, workspace.analysis)]
    assert found == [("Chance, by years", ("Generated data.",)), ("A table", ("Generated data.",))]


def test_a_result_is_pictured_with_its_case_and_never_when_stale(window, settle):
    workspace = window.workspace
    workspace.run()
    settle(window)
    workspace.show_case("no escorts")
    assert not figures_in(workspace.pages, workspace.analysis)
    settle(window)
    figure = figures_in(workspace.pages, workspace.analysis)[-1]
    assert figure.subtitle == "Strait <b>x</b> · no escorts · 20 Mar 2024 to 8 Apr 2024"
    assert figure.marks == ("Modelled traffic",)


def test_everything_is_exported(window, export, tmp_path, monkeypatch):
    monkeypatch.setattr(SizeForm, "chosen", Size(dpi=50))
    pages = window.workspace.pages
    pages.setTabVisible(pages.indexOf(window.workspace.occurrences), False)
    assert export("Export all figures…", "figures").startswith("Wrote")
    names = " ".join(path.name for path in (tmp_path / "figures").iterdir())
    assert all(page in names for page in ("Watch", "Traffic", "Experts", "Calibration", "Tornado", "Map", "Report"))
    assert pages.currentWidget() is window.workspace.watch and "Occurrences" not in names
    export("Export all tables…", "tables")
    titles = [sheet["A1"].value for sheet in openpyxl.load_workbook(tmp_path / "tables.xlsx")]
    assert {"The cases' totals", "Coefficients, with 90% intervals"} <= set(titles)
    window.workspace.document.change("Fewer draws", uncertainty={"draws": 20, "replications": 0})
    export("Write the report…", "report.pdf")
    assert "interval" in pypdf.PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    export("The zones for a GIS…", "zones.geojson")
    assert (tmp_path / "zones.geojson").read_text().count('"Feature"') == 2
    export("The scenario records…", "records")
    assert (tmp_path / "records.parquet").read_bytes().startswith(b"PAR1")


def test_a_video_is_drawn_in_the_background_and_a_failure_is_told(window, export, tmp_path, monkeypatch):
    def shorten(dialog):
        dialog.hours.setValue(0.02)
        return True

    monkeypatch.setattr(VideoDialog, "exec", shorten, raising=False)
    assert export("Save a video…", "film") == f"Wrote {tmp_path / 'film.mp4'}."
    earlier = (tmp_path / "film.mp4").read_bytes()
    monkeypatch.setattr("os.fsync", lambda _: (tmp_path / "missing").read_bytes())
    assert "The earlier file is unchanged" in export("Save a video…", "film.mp4")
    assert (tmp_path / "film.mp4").read_bytes() == earlier
