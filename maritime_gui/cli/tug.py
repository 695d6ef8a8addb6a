"""`searoom tug`."""

from argparse import Namespace
from typing import Any

from pydantic import ValidationError

from maritime_gui.cli.measure_json import RISK_KEYS, caveats
from maritime_gui.cli.study_flags import workflow_of
from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import tugs as text
from simcore.analysis.failures import failures_of
from simcore.analysis.tugs import drifts, tugs_of, with_tugs
from simcore.errors import InputError
from simcore.risk.rescue import RescueTug
from simcore.risk.stations import MOST_STATIONS, Rescue
from simcore.study.toml_text import explain

_FLAGS = {
    "call_out": "call_out_minutes",
    "speed": "speed_kn",
    "connect": "connect_minutes",
    "success": "success_percent",
}


def _tugs(arguments: Namespace, own: list[RescueTug]) -> tuple[RescueTug, list[RescueTug]]:
    """The kind of tug to find stations for, and the tugs to score."""
    given = {key: value for flag, key in _FLAGS.items() if (value := getattr(arguments, flag)) is not None}
    try:
        own = [tug.changed(**given) for tug in own]
        kind = own[0] if own else RescueTug(name="Rescue tug", station=(0, 0), **given)
        placed = [kind.changed(name=f"Rescue tug {n}", station=at) for n, at in enumerate(arguments.at or (), 1)]
    except ValidationError as error:
        cure = " Give --at as longitude, then latitude." if "station" in explain(error) else ""
        raise InputError(f"The tug's {explain(error)}{cure}") from None
    return kind, placed or own


def _summary(rescue: Rescue) -> dict[str, Any]:
    return {
        "tugs": [tug.model_dump(exclude={"kind", "vessels"}) for tug in rescue.tugs],
        "saved": {RISK_KEYS.get(aim, aim): value for aim, value in rescue.saved.items()},
    }


def main(arguments: Namespace) -> int:
    workflow = workflow_of(arguments)
    case = workflow.study.case(arguments.case)
    kind, tugs = _tugs(arguments, tugs_of(workflow.study.settings, case))
    with progress_bar() as progress:
        found = drifts(workflow, case, progress.part(0, 0.5))
        rescue = found.rescue(tugs)
        siting = found.siting(kind, arguments.aim, progress.part(0.5, 1)) if arguments.best or not tugs else None
        settings, with_these = with_tugs(workflow.study.settings, case, tugs)
        failures = failures_of(workflow.for_settings(settings), with_these) if settings.adrift.chain else None
    described = tugs or (siting.best[0].tugs if siting and siting.best else ())
    notes = [found.note(tugs or [kind]), *map(text.tug_sentence, described), text.DRIFTS_NOTE]
    notes = [*filter(None, notes), *([text.STATIONS_NOTE] if siting else []), *found.result.notes]
    if arguments.json:
        at_stake = {RISK_KEYS.get(aim, aim): value for aim, value in rescue.at_stake.items()}
        best: dict[str, Any] = {"aim": arguments.aim, "best": list(map(_summary, siting.best))} if siting else {}
        best |= {"failures_per_year": failures.per_year} if failures else {}
        print_json(
            {"case": case.name, "at_stake": at_stake, **_summary(rescue), **best, **caveats(found.result, notes)}
        )
        return 0
    if tugs:
        print_lines(text.rescue_sentence(rescue), "")
        print_table(text.rescue_table(rescue))
    if siting and siting.best:
        print_table(text.stations_table(siting.best, siting.aim))
    if siting and (shortfall := text.shortfall_sentence(siting, MOST_STATIONS)):
        print_lines(shortfall, "")
    if failures:
        print_lines(text.failures_sentence(failures), "")
        print_table(text.failures_table(failures))
    print_notes(notes)
    return 0
