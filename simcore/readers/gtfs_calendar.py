"""The days on which a GTFS feed's services run, and for which the feed is whole."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, timedelta

from simcore.readers.gtfs_feed import Feed

Days = dict[str, set[date]]
"""By service."""

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# As shares of the busiest week's crossings: a week that only stray services reach, and one that is worth a note.
_STRAY, _THIN = 0.1, 0.5


def service_days(feed: Feed) -> Days:
    days: Days = defaultdict(set)
    for service, first, last, *weekdays in feed.rows(
        "calendar.txt", f"service_id start_date end_date {' '.join(_WEEKDAYS)}"
    ):
        begin, end = feed.date("calendar.txt", first), feed.date("calendar.txt", last)
        every_day = (begin + timedelta(n) for n in range(min((end - begin).days + 1, 20_000)))
        runs = [feed.choice("calendar.txt", text, (0, 1)) for text in weekdays]
        days[service] |= {day for day in every_day if runs[day.weekday()]}
    for service, day, exception in feed.rows("calendar_dates.txt", "service_id date exception_type"):
        is_added = feed.choice("calendar_dates.txt", exception, (1, 2)) == 1
        (days[service].add if is_added else days[service].discard)(feed.date("calendar_dates.txt", day))
    return days


def whole_days(feed: Feed, days: Days, crossings: Mapping[str, int]) -> tuple[Days, list[str]]:
    """Only the days for which the feed gives the whole timetable, and notes. `crossings` are each service's in a day.

    A service that outlasts the others would otherwise stretch the study over months in which little seems to sail.
    """
    daily: Counter[date] = Counter()
    for service, own in days.items():
        daily.update(dict.fromkeys(own, crossings[service]))
    listed, (stated_first, stated_last), notes = sorted(daily), _stated_dates(feed), []
    kept = [day for day in listed if (stated_first or day) <= day <= (stated_last or day)]
    calendars = f"Its calendars run from {listed[0]} to {listed[-1]}"
    if not kept:
        notes.append(f"{calendars}. The dates in feed_info.txt hold none of those days, and were not used.")
        kept, stated_first, stated_last = listed, None, None
    elif kept != listed:
        notes.append(f"{calendars}; the timetable holds from {kept[0]} to {kept[-1]}, as feed_info.txt says.")

    def week(day: date, step: int) -> int:
        return sum(daily[day + timedelta(step * n)] for n in range(7))

    busiest = max(week(day, 1) for day in kept)

    def ends(share: float) -> tuple[date, date]:
        """A day is judged by its busier neighbouring week, and by the same weekday's best."""
        best = {weekday: max((daily[d] for d in kept if d.weekday() == weekday), default=0) for weekday in range(7)}
        busy = [
            day
            for day in kept
            if max(week(day, 1), week(day, -1)) >= share * busiest and daily[day] >= share * best[day.weekday()]
        ]
        return (busy[0], busy[-1]) if busy else (kept[0], kept[-1])

    first, last = ends(_STRAY)
    first, last = kept[0] if stated_first else first, kept[-1] if stated_last else last
    if (first - kept[0]).days + (kept[-1] - last).days < 7:
        first, last = kept[0], kept[-1]
    else:
        notes.append(
            f"{calendars}, but outside {first} to {last} under a tenth of its ferries sail, so it is taken to hold "
            "for those dates. To use others, give them in feed_info.txt as feed_start_date and feed_end_date."
        )
    full_first, full_last = ends(_THIN)
    if (full_first - first).days + (last - full_last).days > 14:
        notes.append(
            f"Outside {full_first} to {full_last} the timetable has under half of its crossings. "
            "If that is no true off season, give those dates in feed_info.txt, or the yearly figures will be too low."
        )
    within = {service: {day for day in own if first <= day <= last} for service, own in days.items()}
    return {service: own for service, own in within.items() if own}, notes


def _stated_dates(feed: Feed) -> tuple[date | None, date | None]:
    if not feed.has("feed_info.txt"):
        return None, None
    names = "feed_start_date feed_end_date"
    table = feed.table("feed_info.txt", "", f"{names} feed_publisher_name")
    first, last = (
        next((feed.date("feed_info.txt", text) for text in table[name].drop_nulls()), None) for name in names.split()
    )
    return first, last
