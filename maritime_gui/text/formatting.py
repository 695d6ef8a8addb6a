"""Numbers, times, positions and notes as people read them. Numbers have two or three significant digits."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from simcore.readers.account_text import account_lines


def figure(value: float, digits: int = 3) -> str:
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    value = float(f"{value:.{digits}g}")
    exponent = math.floor(math.log10(abs(value)))
    if exponent < -12:
        return "next to none"
    if exponent < -6:
        return f"{figure(value * 1e9, digits)} billionths"
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}".replace("-", "−")


def one_in(chance: float) -> str:
    if not chance > 1e-12:
        return "next to none" if chance > 0 else figure(chance)
    size, word = (1e9, " billion") if chance <= 1e-9 else (1e6, " million") if chance <= 1e-6 else (1, "")
    return f"1 in {figure(1 / chance / size, 2)}{word}"


def chance_text(chance: float) -> str:
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(name: str) -> str:
    return f"“{name}”"


def share_text(percent: float) -> str:
    return f"{figure(abs(percent), 3 if abs(percent) >= 99.5 else 2)}%"


def percent(part: float, whole: float = 1.0) -> str:
    if not whole:
        return "–"
    share = 100 * part / whole
    return "under 0.1%" if 0 < share < 0.05 else "0%" if share == 0 else f"{share:,.{0 if share >= 99.95 else 1}f}%"


def change(value: float, reference: float) -> str:
    if value == reference:
        return "no change"
    if abs(value - reference) < 0.0005 * reference:
        return "under 0.1%"
    return f"{100 * (value / reference - 1):+,.1f}%".replace("-", "−") if reference else "from none"


def return_period(per_year: float) -> str:
    if per_year <= 0:
        return "none counted"
    if per_year < 1e-6:
        return "over a million years"
    if per_year > 365:
        return "less than a day"
    return f"{figure(1 / per_year, 2)} years" if per_year <= 1 else f"{figure(365 / per_year, 2)} days"


def clock_text(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y  %H:%M %Z}"


def position_text(lon: float, lat: float) -> str:
    def angle(degrees: float, signs: str) -> str:
        whole, minutes = divmod(round(abs(degrees) * 60, 2), 60)
        return f"{whole:.0f}° {minutes:05.2f}′ {signs[degrees < 0]}"

    return f"{angle(lat, 'NS')}   {angle(lon, 'EW')}"


def notes_text(notes: Iterable[str]) -> str:
    return "\n".join(f"• {note}" for note in notes)


def import_report(summary: dict[str, Any]) -> list[str]:
    """What became of the rows, and of each file."""
    lines = [f"Read {summary['rows_read']:,} rows and kept {summary['rows_kept']:,}."] if summary["rows_read"] else []
    for reason, count in summary["dropped"].items():
        first = summary["first_dropped_at"].get(reason)
        lines.append(f"  dropped {count:,}: {reason}" + (f" (first at {first})" if first else ""))
    vessels = f" among {summary['vessels']:,} vessels with a track" if summary["rows_read"] else ""
    period = f"from {summary['start'][:16]} to {summary['end'][:16]} UTC".replace("T", " ", 2)
    return [
        *lines,
        f"{summary['transits']:,} transits{vessels}, {period}.",
        f"Focus vessels: {', '.join(summary['focus'])}.",
        *account_lines(summary.get("inputs", ())),
    ]
