"""The Interventions menu: tick a measure, and everything follows."""

from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QMenu

from maritime_gui.text.measures import describe
from simcore.errors import InputError
from simcore.risk import measures as risk
from simcore.risk.rescue import RescueTug
from simcore.study import case_edits
from simcore.study.settings import BASE, AnyMeasure
from simcore.traffic import measures as traffic
from simcore.traffic.transits import Fleet
from simcore.waterway.zones import Area

if TYPE_CHECKING:
    from maritime_gui.shell.workspace import Workspace

KINDS: dict[Any, str] = {
    traffic.OneWay: "One-way zone",
    traffic.SpeedLimit: "Speed limit",
    traffic.Closure: "Wind or fog closure",
    traffic.MovedLane: "A moved lane",
    traffic.NewStructures: "Planned structures",
    risk.Escorts: "Escorts",
    risk.ObservedEscorts: "Escorts seen in the AIS",
    risk.Tethering: "Tethering",
    risk.FewerHumanErrors: "Fewer human errors",
    risk.FewerFailures: "Fewer mechanical failures",
    RescueTug: "Rescue tug",
    risk.SafetyCode: "Safety code",
    risk.Separation: "Separation",
    traffic.Headway: "A new headway",
    traffic.NewFerryRoute: "A new ferry route",
    risk.DoubleHull: "Double hulls",
    risk.ProtectedFuel: "Protected fuel tanks",
    traffic.ScaleTraffic: "More or fewer calls",
    traffic.AddTraffic: "New traffic on a route",
}


def fill_interventions(menu: QMenu, workspace: "Workspace") -> None:
    """The study's measures, then the kinds that it has none of yet."""
    document = workspace.document
    settings, case = document.settings, document.case
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()

    def add(parent: QMenu, text: str, act: Any, checked: bool | None = None) -> QAction:
        action = parent.addAction(text.replace("&", "&&"))
        action.setCheckable(checked is not None)
        action.setChecked(bool(checked))
        action.triggered.connect(lambda: act())
        return action

    for measure in settings.measures:
        action = add(menu, measure.name, partial(toggle, workspace, measure.name), measure.name in case.measures)
        action.setToolTip(f"<p>{escape(describe(measure))}</p>")
    menu.setToolTipsVisible(True)
    menu.addSeparator()
    kinds = {kind: title for kind, title in KINDS.items() if settings.takes(kind)}
    present = {type(measure) for measure in settings.measures}
    for kind, title in kinds.items():
        if kind not in present and (kind is not risk.ObservedEscorts or settings.files.raw_fixes):
            add(menu, f"{title}…", partial(add_measure, workspace, kind), checked=False)
    menu.addSeparator()
    edit, another, remove = menu.addMenu("&Edit"), menu.addMenu("&Add another"), menu.addMenu("&Remove")
    for measure in settings.measures:
        add(edit, f"{measure.name}…", partial(workspace.open_form, measure, False))
        add(remove, measure.name, partial(_remove, workspace, measure))
    for kind, title in kinds.items():
        add(another, f"{title}…", partial(add_measure, workspace, kind))
    edit.setEnabled(bool(settings.measures))
    remove.setEnabled(bool(settings.measures))
    menu.addSeparator()
    add(menu, "Save as a case…", partial(_save_case, workspace))
    add(menu, "Make this the base case…", partial(_make_base, workspace)).setEnabled(case.name != BASE)
    add(menu, "Delete this case", partial(_delete_case, workspace)).setEnabled(
        case.name not in (BASE, case_edits.UNSAVED)
    )


def toggle(workspace: "Workspace", name: str) -> None:
    document = workspace.document
    document.apply(
        f"{'Untick' if name in document.case.measures else 'Tick'} {name}",
        case_edits.toggled(document.settings, document.case, name),
    )
    workspace.analysis.run()


def add_measure(workspace: "Workspace", kind: Any) -> None:
    # A new stream has no route yet, so its draft cannot be validated.
    blanks = {"route": (), "ferry_route": "", "structures": (), "area": Area()}
    extra = {name: blank for name, blank in blanks.items() if name in kind.model_fields}
    if kind is traffic.SpeedLimit:
        extra["vessels"] = Fleet(types=workspace.document.settings.focus)
    workspace.open_form(
        kind.model_construct(name=case_edits.unused_name(workspace.document.settings, KINDS[kind]), **extra), True
    )


def _remove(workspace: "Workspace", measure: AnyMeasure) -> None:
    document = workspace.document
    users = [document.settings.title_of(case) for case in document.settings.cases if measure.name in case.measures]
    if not users or workspace.confirm(f"'{measure.name}' is part of: {', '.join(users)}. Remove it from them too?"):
        document.apply(
            f"Remove {measure.name}",
            case_edits.with_measure_replaced(document.settings, document.case, measure.name, None),
        )


def _save_case(workspace: "Workspace") -> None:
    document = workspace.document
    name, accepted = QInputDialog.getText(workspace, "Save as a case", "A name for the measures now ticked:")
    if not accepted:
        return
    name = name.strip()
    if name == BASE:
        _make_base(workspace)
    elif not document.settings.case(name) or workspace.confirm(f"Replace the case '{name}'?"):
        try:
            document.apply(f"Save the case {name}", case_edits.with_case_saved(document.settings, document.case, name))
        except InputError as error:
            workspace.error_raised.emit(error)


def _make_base(workspace: "Workspace") -> None:
    document = workspace.document
    question = (
        "The base case is the waterway as it was during the accident record, and the study is calibrated on it. "
        "Make these measures the base?"
    )
    if workspace.confirm(question):
        document.apply("Change the base case", case_edits.with_case_saved(document.settings, document.case, BASE))


def _delete_case(workspace: "Workspace") -> None:
    document = workspace.document
    document.apply(f"Delete the case {document.case.name}", case_edits.without_case(document.settings, document.case))
