"""Making a scene of what the Watch page shows, and checking a saved scene against its study."""

from maritime_gui.shell.workspace import Workspace
from simcore.errors import InputError
from simcore.study.scenes import LAYER_NAMES, Scene, view_of
from simcore.study.settings import StudySettings


def scene_in_view(workspace: Workspace, name: str) -> Scene:
    watch, document = workspace.watch, workspace.document
    if watch.chart.geography is None or workspace.analysis.watched.value is None:
        raise InputError(workspace.analysis.watched.problem or "The traffic is not ready yet. Try again in a moment.")
    return Scene(
        name=name,
        at=document.workflow.period.utc(int(watch.playback.minute)),
        view=view_of(watch.chart.view.box, watch.chart.geography.projection),
        case=document.case.name,
        layers=tuple(key for key, check in watch.layer_list.checks.items() if check.isChecked() and key in LAYER_NAMES),
        cells=watch.layer_list.count,
        minutes_per_second=watch.playback.speed,
    )


def missing_case_text(scene: Scene, settings: StudySettings) -> str:
    missing = [name for name in scene.case_names if settings.case(name) is None]
    return f"The study no longer has the case '{missing[0]}', so the base is shown in its place." if missing else ""
