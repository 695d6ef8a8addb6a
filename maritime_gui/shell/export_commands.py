"""What the Export menu does."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from maritime_gui.export.chart_body import credits_of
from maritime_gui.export.destination import ask_options, ask_path, file_name
from maritime_gui.export.figure import Figure
from maritime_gui.export.page_contents import each_page, figures_in, shows_results
from maritime_gui.export.picture_dialog import PictureDialog, SizeForm
from maritime_gui.export.pictures import Size, image_of_figure, save_figure
from maritime_gui.export.report.composing import compose, report_sheets, save_report, table_notes
from maritime_gui.export.sheets import Sheet, save_tables
from maritime_gui.export.table_body import TableBody
from maritime_gui.export.video import SceneRenderer, save_video
from maritime_gui.export.video_dialog import VIDEO_FORMATS, VideoDialog
from maritime_gui.shell.export_task import Task
from maritime_gui.shell.presentation.scenes import scene_in_view
from maritime_gui.widgets.basic import check_box, choice
from maritime_gui.widgets.forms import Form
from simcore.analysis import gis
from simcore.analysis.findings import Findings, findings_of
from simcore.analysis.scenario_records import write_records
from simcore.errors import InputError
from simcore.progress import Progress
from simcore.risk.result import Result
from simcore.saving import creating, require_unused

if TYPE_CHECKING:
    from maritime_gui.shell.workspace import Workspace

_REPORT_FORMATS = {"Word": ".docx", "PDF": ".pdf", "PowerPoint slides": ".pptx"}


def _figures_in_sight(workspace: "Workspace") -> list[Figure]:
    if figures := figures_in(workspace.pages, workspace.analysis):
        return figures
    raise InputError("This page has no current chart, plot or table to picture.")


def save_picture(workspace: "Workspace") -> None:
    workspace.watch.playback.set_playing(False)
    PictureDialog(workspace, _figures_in_sight(workspace)).open()


def copy_picture(workspace: "Workspace") -> None:
    QGuiApplication.clipboard().setImage(image_of_figure(_figures_in_sight(workspace)[0], Size()))


def _finder(
    workspace: "Workspace",
    with_intervals: bool = False,
    with_portfolios: bool = False,
    with_sensitivity: bool = False,
    with_both_methods: bool = False,
) -> Callable[[Progress], Findings]:
    """For a worker: it takes the study as it stands now, and whatever slow result the window has."""
    workspace.apply_typed()
    document, analysis = workspace.document, workspace.analysis
    case = document.case
    is_drawn = all(analysis.uncertainty.name_of(each.measures) for each in (case, *document.settings.cases))
    return partial(
        findings_of,
        document.workflow,
        None,
        unsaved_case=None if document.settings.case(case.name) else case,
        is_modified=document.is_modified,
        with_intervals=with_intervals,
        with_portfolios=with_portfolios,
        with_sensitivity=with_sensitivity,
        with_both_methods=with_both_methods,
        estimate=analysis.uncertainty.value if is_drawn else None,
        sensitivity=analysis.sensitivity.value if case == document.settings.base else None,
        other=analysis.other_study,
    )


def _page_figures(workspace: "Workspace", task: Task, empty: list[str]) -> Generator[tuple[str, Figure], None, None]:
    """Of every page as it is set, with the page's name. `empty` takes the pages that wait to be asked."""
    workspace.watch.playback.set_playing(False)
    workspace.analysis.run()
    with closing(each_page(workspace.pages)) as pages:
        for index, page in enumerate(pages):
            task.wait_for_pages(index / (index + 8), page)
            figures = figures_in(workspace.pages, workspace.analysis)
            if not figures and shows_results(workspace.pages):
                empty.append(page)
            yield from ((page, figure) for figure in figures)


def _left_out(pages: list[str]) -> str:
    return f"\n\nThese pages had no result yet, and are left out: {'; '.join(pages)}." if pages else ""


def export_figures(workspace: "Workspace") -> None:
    form, explanation = (
        SizeForm(),
        "Every chart, plot and table of every page, as it is set now, and those of the report.",
    )
    if (dialog := ask_options(workspace, "Export all figures", explanation, form)) is None:
        return
    size, suffix = form.chosen, form.format.currentData()
    dialog.deleteLater()
    suggestion = file_name(f"{workspace.document.settings.name} figures")
    if not (name := QFileDialog.getSaveFileName(workspace, "Export all figures to a new folder", suggestion)[0]):
        return
    require_unused(folder := Path(name))
    find, task = _finder(workspace), Task(workspace, "Exporting all figures", is_modal=True)

    def finish(findings: Findings) -> str:
        empty: list[str] = []
        of_report = (("Report", figure) for figure in compose(findings, task.progress).figures)
        with creating(folder) as draft, closing(_page_figures(workspace, task, empty)) as of_pages:
            for number, (page, figure) in enumerate(chain(of_pages, of_report), 1):
                task.progress(number / (number + 20), figure.title)
                save_figure(figure, size, draft / f"{number:02} {file_name(f'{page} - {figure.title}')}{suffix}")
        return f"Wrote {len(list(folder.iterdir()))} figures in {folder}.{_left_out(empty)}"

    task.start(find, finish)


def export_tables(workspace: "Workspace") -> None:
    formats = {"Excel workbook": ".xlsx", "Tidy CSV, one value to a row": ".csv"}
    if not (path := ask_path(workspace, "Export all tables", f"{workspace.document.settings.name} tables", formats)):
        return
    find, task = _finder(workspace), Task(workspace, "Exporting all tables", is_modal=True)

    def finish(findings: Findings) -> str:
        empty: list[str] = []
        sheets = report_sheets(compose(findings, task.progress))
        for page, figure in _page_figures(workspace, task, empty):
            if isinstance(figure.body, TableBody):
                table = figure.body.table
                if all((table.rows, table.cells) != (sheet.table.rows, sheet.table.cells) for sheet in sheets):
                    about = " · ".join(filter(None, (page, figure.subtitle, *figure.marks, *figure.notes)))
                    sheets.append(Sheet(table, about))
        save_tables(sheets, table_notes(findings), path)
        return f"Wrote {len(sheets)} tables in {path}.{_left_out(empty)}"

    task.start(find, finish)


def export_report(workspace: "Workspace", as_slides: bool = False) -> None:
    form, kind = Form(), choice(_REPORT_FORMATS.items(), "Word can be edited, and PDF is ready to hand out.")
    kind.setCurrentIndex(kind.findData(".pptx") if as_slides else 0)
    sensitivity = check_box(
        "With the sensitivity to assumptions", "It runs the base twice for each, which takes minutes."
    )
    form.add("format", "Format", kind, kind.currentData)
    tip = "With the draws and replications of the Uncertainty page. Unless it has them already, that takes minutes."
    intervals = check_box("With 90% intervals", tip, True)
    form.add("intervals", "", intervals, intervals.isChecked)
    tip = "Every combination of the study's measures, what would offset each growth case, and any rescue tugs."
    measure_findings = check_box("With portfolios, offsetting and tugs", tip, not as_slides)
    form.add("measure_findings", "", measure_findings, measure_findings.isChecked)
    form.add("sensitivity", "", sensitivity, sensitivity.isChecked)
    both_methods = check_box("With the other method beside it", "Every case is run under both methods.")
    if not workspace.document.settings.is_ferry_study:
        form.add("both_methods", "", both_methods, both_methods.isChecked)
    if (dialog := ask_options(workspace, "Write the report", "It compares all of the study's cases.", form)) is None:
        return
    formats = {kind.currentText(): kind.currentData()} | _REPORT_FORMATS
    slow_parts = intervals.isChecked(), measure_findings.isChecked(), sensitivity.isChecked(), both_methods.isChecked()
    dialog.deleteLater()
    if not (path := ask_path(workspace, "Write the report", f"{workspace.document.settings.name} report", formats)):
        return
    find, task = _finder(workspace, *slow_parts), Task(workspace, "Writing the report")

    def finish(findings: Findings) -> str:
        if path.suffix.lower() == ".pptx":
            from maritime_gui.export.slides.powerpoint import save_slides

            save_slides(findings, path, task.progress)
        else:
            save_report(compose(findings, task.progress.part(0, 0.2)), path, task.progress.part(0.2, 1))
        return f"Wrote {path}."

    task.start(find, finish)


def _export_result(
    workspace: "Workspace", what: str, formats: dict[str, str], write: Callable[[Result, Path], None]
) -> None:
    """Of the case in view."""
    workspace.apply_typed()
    workflow, case = workspace.document.workflow, workspace.document.case
    if path := ask_path(workspace, f"Export the {what}", f"{workflow.study.name} {case.name} {what}", formats):

        def work(progress: Progress) -> None:
            result = workflow.result(case, progress.part(0, 0.7))
            progress(0.7, f"Writing the {what}")
            write(result, path)

        Task(workspace, f"Exporting the {what}").start(work, lambda _: f"Wrote {path}, for the case {case.name}.")


def export_map(workspace: "Workspace", layer: str) -> None:
    """A GeoPackage holds both layers, and GeoJSON the one asked for."""
    settings = workspace.document.settings
    if layer == "zones" and not settings.files.zones:
        raise InputError("This study has no zones. Draw some on the Traffic page, or export the grid.")

    def write(result: Result, path: Path) -> None:
        gis.write_map(result, path, f"{settings.name}: {result.title}. {credits_of(settings)}", layer)

    _export_result(workspace, layer, {"GeoPackage, with grid and zones": ".gpkg", "GeoJSON": ".geojson"}, write)


def export_records(workspace: "Workspace") -> None:
    _export_result(
        workspace,
        "scenarios",
        {"Parquet": ".parquet"},
        write_records,
    )


def export_video(workspace: "Workspace") -> None:
    document, playback = workspace.document, workspace.watch.playback
    workflow, cases, scene = document.workflow, [document.case], scene_in_view(workspace, "video")
    playback.set_playing(False)
    dialog = VideoDialog(
        workspace, SceneRenderer(workflow, scene, cases), workflow.period, playback.minute, playback.speed
    )
    is_wanted, video_settings = dialog.exec(), dialog.video_settings
    formats = {dialog.format.currentText(): dialog.format.currentData()} | VIDEO_FORMATS
    dialog.deleteLater()
    if is_wanted and (path := ask_path(workspace, "Save a video", f"{workflow.study.name} {cases[0].name}", formats)):
        Task(workspace, "Saving the video").start(
            lambda progress: save_video(SceneRenderer(workflow, scene, cases), video_settings, path, progress),
            lambda _: f"Wrote {path}.",
        )
