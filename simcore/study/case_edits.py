"""Changes to a study's measures and cases. Each returns the new settings and the case then in view."""

from simcore.errors import InputError
from simcore.study.settings import BASE, AnyMeasure, Case, StudySettings

UNSAVED = "unsaved case"
Edit = tuple[StudySettings, Case]


def case_with(settings: StudySettings, names: set[str]) -> Case:
    """The named case that has just these measures, or else an unsaved one."""
    unsaved = Case(name=UNSAVED, measures=tuple(m.name for m in settings.measures if m.name in names))
    return next((case for case in (settings.base, *settings.cases) if set(case.measures) == names), unsaved)


def unused_name(settings: StudySettings, wanted: str) -> str:
    taken = {measure.name for measure in settings.measures}
    return next(name for name in (wanted, *(f"{wanted} {n}" for n in range(2, len(taken) + 3))) if name not in taken)


def toggled(settings: StudySettings, case: Case, name: str) -> Edit:
    return settings, case_with(settings, set(case.measures) ^ {name})


def with_new_measure(settings: StudySettings, case: Case, measure: AnyMeasure, instead_of: str = "") -> Edit:
    """Ticked in the case in view. The named cases, and so the calibration, stay as they are."""
    measures = list(settings.measures)
    after = next((index + 1 for index, old in enumerate(measures) if old.name == instead_of), len(measures))
    settings = settings.changed(measures=(*measures[:after], measure, *measures[after:]))
    return settings, case_with(settings, {*case.measures, measure.name} - {instead_of})


def with_measure_replaced(settings: StudySettings, case: Case, name: str, measure: AnyMeasure | None) -> Edit:
    """In every case that has it; None removes it."""

    def renamed(old: Case) -> Case:
        kept = [measure.name if each == name and measure else each for each in old.measures if measure or each != name]
        return old.changed(measures=tuple(kept))

    measures = [measure if old.name == name else old for old in settings.measures]
    cases, costs = tuple(map(renamed, settings.cases)), settings.costs.renamed(name, measure.name if measure else None)
    settings = settings.changed(measures=tuple(filter(None, measures)), cases=cases, costs=costs)
    return settings, settings.case(case.name) or case_with(settings, set(renamed(case).measures))


def with_case_saved(settings: StudySettings, case: Case, name: str) -> Edit:
    """Saving as the base makes these measures the ones under which the record was made."""
    if not name or name == UNSAVED:
        raise InputError("Give the case a name of its own.")
    saved = Case(name=name, measures=case.measures)
    cases = [saved if old.name == name else old for old in settings.cases]
    return settings.changed(cases=(*cases, *([] if settings.case(name) else [saved]))), saved


def without_case(settings: StudySettings, case: Case) -> Edit:
    if case.name == BASE:
        raise InputError("The base case cannot be deleted: the study is calibrated on it.")
    return settings.changed(cases=tuple(old for old in settings.cases if old.name != case.name)), settings.base
