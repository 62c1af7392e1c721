"""The header, the calendar and the days of the run."""

from datetime import date, timedelta

from tests.generator.vocabulary import TIMES, WORDS

# A day that the run includes: a change of the clocks, or the end of a month or year.
_OCCASIONS = [
    ("UTC", date(2024, 1, 10)),
    ("UTC", date(2024, 2, 29)),
    ("Asia/Tokyo", date(2023, 12, 31)),
    ("Europe/London", date(2024, 3, 31)),
    ("Europe/London", date(2024, 10, 27)),
    ("America/New_York", date(2024, 3, 10)),
    ("America/New_York", date(2024, 11, 3)),
    ("Australia/Lord_Howe", date(2024, 4, 7)),
    ("Australia/Lord_Howe", date(2024, 10, 6)),
]
_YEARLY = ["first Monday of April", "last Thursday of February", "12-31 or next Monday from 2023 until 2023"]


def write_header(draft):
    chooser = draft.chooser
    draft.zone, occasion = chooser.pick(_OCCASIONS)
    length = chooser.pick([2, 2, 3, 3, 4, 5])
    draft.first = occasion - timedelta(days=chooser.below(length))
    draft.last = draft.first + timedelta(days=length - 1)
    draft.times = chooser.fork().shuffled(TIMES)[:4]
    in_force = {"from": str(draft.first - timedelta(days=chooser.pick([0, 1, 3, 4, 6])))}
    if chooser.chance(10):
        in_force["until"] = str(draft.last)
    draft.rulebook |= {"format": "1", "id": "generated", "title": "Generated", "in_force": in_force}
    draft.rulebook |= {"time_zone": draft.zone, "calendar": _calendar(draft)}


def _calendar(draft):
    chooser = draft.chooser
    calendar = chooser.pick([{"weekend": []}, {"weekend": []}, {}, {"weekend": ["Friday", "Saturday"]}])
    weekend = calendar.get("weekend", ["Saturday", "Sunday"])
    if chooser.chance(35):
        day = draft.near_day()
        calendar["closed"] = [chooser.pick([str(day), f"{day:%m-%d}", "easter - 2", "easter + 1", *_YEARLY])]
    if chooser.chance(15):
        calendar |= {"based_on": chooser.pick(["london", ["target", "toronto"]]), "weekend": weekend}
    # The run's own ends are open, so that it always has two days.
    ends = [draft.first, draft.last]
    opened = [
        str(day)
        for day in ends
        if calendar.keys() & {"closed", "based_on"} or WORDS["weekday"][day.weekday()] in weekend
    ]
    if opened:
        calendar["open"] = opened
    return calendar
