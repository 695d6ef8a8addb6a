"""The hindcast as a table and sentences."""

import numpy as np

from maritime_gui.text.formatting import figure
from maritime_gui.text.tables import Table
from simcore.analysis.hindcast import FEWEST_ACCIDENTS, WORST_SHARE, Hindcast, Score
from simcore.readers.account import counted

HINDCAST_NOTE = (
    f"Skill is the share of the recorded accidents that lie in the worst {WORST_SHARE:.0%} of the water. Chance alone "
    f"would give {WORST_SHARE:.0%}. Their positions play no part in the model, so this is a fair test of its map."
)
_CLEARLY = 0.9


def score_sentence(kind: str, score: Score) -> str:
    if score.skill is None or score.traffic_skill is None:
        return f"With {counted(score.count, kind)} placed in this water there is no score: it takes {FEWEST_ACCIDENTS}."
    chance = score.chance_model_is_better
    verdict = "better than" if chance >= _CLEARLY else "worse than" if chance <= 1 - _CLEARLY else "not clearly unlike"
    return (
        f"The model's worst {WORST_SHARE:.0%} of the water holds {score.skill:.0%} of the {score.count:,} recorded "
        f"{kind}s. That is {verdict} traffic density alone, at {score.traffic_skill:.0%}."
    )


def hindcast_table(found: Hindcast) -> Table:
    cells, values = [], []
    for score in found.scores.values():
        skills = [
            f"{is_hit.mean():.0%} ({100 * ends[0]:.0f} to {100 * ends[1]:.0f})"
            if (ends := score.interval(is_hit))
            else "too few"
            for is_hit in (score.is_hit, score.is_traffic_hit)
        ]
        recorded = score.recorded / len(found.years) if found.years else np.nan
        cells.append([f"{score.count:,}", *skills, figure(recorded), figure(score.modelled_per_year)])
        shares = [np.nan if skill is None else 100 * skill for skill in (score.skill, score.traffic_skill)]
        values.append([score.count, *shares, recorded, score.modelled_per_year])
    columns = ["Accidents\nscored", "The model's skill\n(90% interval)", "Traffic density's\n(90% interval)"]
    rows = [f"{kind.capitalize()}s" for kind in found.scores]
    return Table("The hindcast", [*columns, "Recorded\na year", "Modelled\na year"], rows, cells, np.array(values))


def hindcast_notes(found: Hindcast) -> list[str]:
    own, scored = (sum(getattr(score, name) for score in found.scores.values()) for name in ("recorded", "count"))
    account = (
        f"Of the table's {found.in_table:,} accidents, {own:,} are groundings and collisions of focus vessels in this "
        "water."
        + f" {own - scored:,} of those lie inland or have only a rough position, and are not scored."
        * (own > scored)
    )
    is_calibrated = found.result.calibration.calibrated_to == "record"
    return [
        HINDCAST_NOTE,
        account,
        *["The modelled numbers a year are calibrated to a record, so they prove nothing."] * is_calibrated,
    ]
