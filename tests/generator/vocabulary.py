"""The literals and fixed words of generated cases. They are few, so that ties and boundaries are common."""

NUMBERS = ["1", "2", "3", "0", "0.5", "2.5", "-1", "10", "1.25", "-0.5"]
AMOUNTS = ["1", "2", "1", "4", "0", "2.5", "10"]
EXTREMES = [
    "9223372036854775807",
    "4611686018427387904",
    "3037000500",
    "0.000000000000000001",
    "123456789012.3456789",
    "99999999999999999999999999999999999999",
    "170141183460469231731687303715884105728",
]
TEXTS = ["red", "blue", "Red", "dark green", "DARK  GREEN"]
TIMES = ["11:00", "10:00", "00:00", "00:30", "01:00", "01:30", "01:45", "02:00", "02:15", "11:00:00.5", "23:59:59"]
DURATIONS = ["1h", "30min", "15min", "500ms", "24h", "90s"]
PERIODS = ["1 day", "2 days", "1 week", "1 month", "1 year"]
ORDERED = ("number", "date", "timestamp", "time", "duration")

# Words that a parameter with `choices` may stand for.
WORDS = {
    "mode": ["half_up", "half_down", "half_even", "half_ceiling", "half_floor", "up", "down", "ceiling", "floor"],
    "ties": ["average", "lower", "upper"],
    "straddling": ["pro_rata", "keep_whole", "drop_whole"],
    "spread": ["sample", "population"],
    "convention": ["following", "modified_following", "preceding", "modified_preceding"],
    "basis": ["act/360", "act/365", "act/act", "30/360", "30e/360", "30e/360 isda", "act/365l", "act/365l annual"],
    "weekday": ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"],
}
# Pieces of formulas that must stay within bounds.
PIECES = {
    "shift": ["-1", "1", "0", "-2", "2"],
    "count": ["1", "2", "3"],
    "digits": ["1", "2", "6"],
    "calendar": ['"london"', '"toronto"', '"target"'],
    "nth": ["1", "-1", "2", "5"],
    "divisor": ["2", "3", "7", "0.3", "360"],
    "step": ["1", "0.5", "0.01", "2", "25bp"],
    "share": ["50%", "25%", "75%", "100%", "10%", "1 / 3"],
    "exponent": ["2", "3", "1"],
    "root": ["0.5", "2 / 3", "-1", "1.5"],
    "length": ["1h", "30min", "45min", "12h"],
    "midday": ["11:00", "10:00", "12:30"],
    "short": ["1h", "30min", "500ms"],
    "zone": ['"UTC"', '"Europe/London"', '"America/New_York"', '"Australia/Lord_Howe"', '"Asia/Tokyo"'],
    "compare": [">", "<", ">=", "<=", "!=", "="],
    "equals": ["!=", "="],
    "within": ["in", "not in"],
}


def literal(draft, kind):
    """A constant of this kind, as a formula writes it."""
    chooser = draft.chooser
    if kind in draft.keys:
        return f'"{chooser.pick(draft.keys[kind])}"'
    if kind == "number":
        if draft.extreme and chooser.chance(20):
            return chooser.pick(EXTREMES)
        return chooser.pick([*NUMBERS, "2%", "50bp", "1e1", "1_000"])
    if kind == "date":
        return chooser.pick(["today", "business_day(-1)", str(draft.near_day())])
    if kind == "timestamp":
        return f"today at {literal(draft, 'time')}"
    others = {
        "flag": ["true", "true", "false"],
        "text": [f'"{text}"' for text in TEXTS],
        "list": ['["red"]', '["BLUE", "dark green"]', '["red", "blue"]'],
        "time": [*draft.times, "24:00"],
        "duration": DURATIONS,
        "period": PERIODS,
    }
    return chooser.pick(others[kind])


def word(scope, name):
    """One of the fixed words in quotes, or the parameter that holds one."""
    parameter = scope.draft.options.get(name)
    if parameter and parameter.reads <= scope.readable and scope.chooser.chance(60):
        scope.note(parameter.reads)
        return parameter.name
    return f'"{scope.chooser.pick(WORDS[name])}"'
