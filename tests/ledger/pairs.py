"""A rate of two tenors, in which the long one falls back on the short one."""

from tests.books import book, table

DAY = "2024-04-01"
SHORT, LONG = {"tenor": "1M"}, {"tenor": "3M"}
BOARD = "until: today at 13:30, decided_by: the board"
RULES = """
dimensions: {tenor: [1M, 3M]}
parameters: {highest: {value: 9%}}
inputs:
  quotes: {columns: {date: date, tenor: tenor, rate: percent}}
sets:
  fair: {from: quotes, steps: [{eligible: {plausible: rate <= highest}}]}
benchmarks:
  fix:
    by: [tenor]
    levels:
      - {id: 1, value: median(rate of fair)}
      - {id: 2, value: 'fix[tenor = "1M"] + 0.5%'}
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {at: today at 12:00, corrections: {within: 1h}}
"""


def day(short, long="", rules=RULES):
    """The arguments of a determination. `short` and `long` are each tenor's quotes, with spaces between."""
    rows = [(DAY, tenor, rate) for tenor, rates in (("1M", short), ("3M", long)) for rate in rates.split()]
    return {"rulebook": book(rules), "data": {"quotes": table("date,tenor,rate", rows)}, "date": DAY}


def act(rules=RULES):
    """The arguments of an action that needs no data."""
    return {"rulebook": book(rules), "date": DAY, "reason": "In doubt"}


def told(receipt):
    return [(*entry.fixing.key.values(), entry.action, str(entry.fixing.value)) for entry in receipt.entries]


def codes(result):
    return [each.code for each in result.warnings]
