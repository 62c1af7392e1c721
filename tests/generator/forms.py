"""Every operator and function, as patterns by the kind of their result.

A `<slot>` is a kind of formula, or a name in vocabulary.WORDS or vocabulary.PIECES. `<number:a>` is the same formula
wherever it stands in the pattern. `<same>` is the kind of the result, and `<ordered>` and `<any>` are one kind each.
"""

GENERAL = ["if <flag> then <same> else <same>", "<same> otherwise <same>"]
OF_ORDERED = ["least(<same>, <same>)", "greatest(<same>, <same>)", "greatest(<same>, <same>, <same>)"]

FORMS = {
    "number": [
        *["<number> + <number>", "<number> - <number>", "<number> * <number>"] * 4,
        "<number> / <divisor>",
        "-<number>",
        "abs(<number>)",
        "if <number:a> = 0 then <number> else <number> / <number:a>",
        "if present(<number:a>) then <number:a> else missing",
        '<number> otherwise 1 otherwise error("Never reached.")',
        "<number> / (1 + abs(<number>))",
        "sqrt(abs(<number>))",
        "if <number:a> > 0 then ln(<number:a>) else 0",
        "exp(least(greatest(<number>, -2), 2))",
        "power(<number>, <exponent>)",
        "power(1 + abs(<number>), <root>)",
        "round_to(<number>, <step>)",
        "round_to(<number>, <step>, <mode>)",
        "round_significant(<number>, <digits>)",
        "round_significant(<number>, <digits>, <mode>)",
        'year_fraction(<date>, <date>, "business/252")',
        'year_fraction(<date>, <date>, "business/252", <calendar>)',
        'year_fraction(<date>, <date:a>, "30e/360 isda", <date:a>)',
        "days_between(<date>, <date>)",
        "year_fraction(<date>, <date>, <basis>)",
        "year_of(<date>)",
        "month_of(<date>)",
        "day_of(<date>)",
        "<duration> / <length>",
        "clock_time_between(<timestamp>, <timestamp>) / <length>",
        "slot(<timestamp>, <timestamp>, <length>)",
        "slot_ending(<timestamp>, <timestamp>, <length>)",
    ],
    "flag": [
        *["<number> <compare> <number>"] * 6,
        *["<ordered> <compare> <ordered>"] * 3,
        *["<flag> and <flag>", "<flag> or <flag>", "not <flag>"] * 2,
        "<flag> <equals> <flag>",
        '<text:a> <equals> concat(<text>, "")',
        'concat(<text>, "") <within> <list>',
        "overlaps(<list>, <list>)",
        "present(<any>)",
        "differs(<ordered>, <ordered>)",
        'differs(<text>, concat(<text>, ""))',
        "is_multiple(<number>, <step>)",
        "is_business_day(<date>)",
        "is_business_day(<date>, <calendar>)",
        "weekday_of(<date>) != <weekday>",
        "<number:a> != 0 and 1 / <number:a> < <number>",
        "<number:a> < 0 or sqrt(<number:a>) > 1",
    ],
    "text": ["concat(<text>, <text>)", 'concat(weekday_of(<date>), " ", <text>)'],
    "list": [],
    "date": [
        *["business_day(<shift>)", "business_day(<shift>, <date>)", "date_of(<timestamp>)"] * 2,
        "<date> + <period>",
        "<date> - <period>",
        "adjust(<date>, <convention>)",
        "adjust(<date>, <convention>, <calendar>)",
        "business_day(<shift>, <date>, <calendar>)",
        "make_date(year_of(<date>), month_of(<date>), <count>)",
        "start_of_month(<date>)",
        "end_of_month(<date>)",
        "nth_weekday(<date>, <nth>, <weekday>)",
    ],
    "time": ["time_of(<timestamp>)", "time_of(<timestamp>)", "<midday> + <short>", "<midday> - <short>"],
    "timestamp": [
        *["<date> at <time>"] * 2,
        "<timestamp> + <duration>",
        "<timestamp> - <duration>",
        "at_in_zone(<date>, <time>, <zone>)",
    ],
    "duration": [
        *["<timestamp> - <timestamp>"] * 2,
        "<time> - <time>",
        "clock_time_between(<timestamp>, <timestamp>)",
        "<duration> + <duration>",
        "<duration> - <duration>",
        "<count> * <duration>",
    ],
    "period": ["-<period>", "<shift> * <period>"],
}

# These stop a run on some data, unless what stands around them happens to guard them.
UNGUARDED = {
    "number": [
        "<number> / <number>",
        "<number> / <number>",
        "sqrt(<number>)",
        "ln(<number>)",
        "round_to(<number>, <number>)",
        '<number> otherwise error("There is no figure.")',
        'if <flag> then <number> else error("It does not hold.")',
    ],
    "flag": ["<flag> or 1 / <number> > 0", "<flag> and 1 / <number> > 0"],
    "date": ["if <flag> then <date> else 9999-12-31 + <period>", "<date> + <number> * 1 day"],
    "time": ["<time> + <duration>"],
    "duration": ["<number> * <duration>"],
}
