"""Every numeric operation, on columns and on single values, against plain fractions."""

import decimal
import math
import statistics
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import rulesdsl
from rulesdsl.functions.arithmetic import power, square_root
from rulesdsl.functions.rounding import round_to
from tests.books import benchmarks, book, by_name, floored, table

FIRST = date(2024, 1, 1)


def decimals(largest, places):
    return st.builds(
        lambda digits, shift: Decimal(f"{digits}e-{shift}"), st.integers(-largest, largest), st.sampled_from(places)
    )


# Ties; ordinary rates; the edge of 64 bits; and far beyond it. A column is drawn from one of these.
KINDS = st.sampled_from(
    [
        decimals(4, [0, 1]),
        decimals(10**6, [3, 5]),
        st.sampled_from([Decimal(n) for n in (2**63 - 1, 1 - 2**63, 2**62, -(2**62), 3_037_000_500, 1, 0)]),
        decimals(10**18, [0, 9, 18]),
        decimals(10**40, [0, 30]),
    ]
)
OPERATIONS = {
    "a + b": lambda a, b: a + b,
    "a - b": lambda a, b: a - b,
    "-a * b": lambda a, b: -a * b,
    "a * b * a - b": lambda a, b: a * b * a - b,
    "(a + b) / 2": lambda a, b: (a + b) / 2,
    "a / -0.3 + 1bp": lambda a, b: a / Fraction(-3, 10) + Fraction(1, 10_000),
    "if b = 0 then missing else a / b": lambda a, b: a / b if b else None,
    "abs(a) - least(a, b, 1) + greatest(a, b)": lambda a, b: abs(a) - min(a, b, 1) + max(a, b),
    "if a < b then 1 else if a = b then 2 else 3": lambda a, b: 1 if a < b else 2 if a == b else 3,
    "if a >= b / 3 or a <= 0.1 and differs(a, b) then a else b": lambda a, b: (
        a if a >= b / 3 or Fraction(1, 10) >= a != b else b
    ),
    'round_to(a, 0.25, "floor")': lambda a, b: Fraction(math.floor(a * 4), 4),
    "power(a, 3)": lambda a, b: a**3,
}


@settings(max_examples=40)
@given(st.tuples(KINDS, KINDS).flatmap(lambda kinds: st.lists(st.tuples(*kinds), min_size=2, max_size=8)))
def test_operators_on_columns_and_on_values(pairs):
    formulas = {f"row{n}": f"only({text} of t)" for n, text in enumerate(OPERATIONS)} | {
        f"one{n}": text for n, text in enumerate(OPERATIONS)
    }
    body = (
        "inputs:\n  t:\n    columns: {date: date, a: number, b: number}\n"
        "values:\n  a: only(a of t)\n  b: only(b of t)\n"
    )
    rows = [(FIRST + timedelta(n), *pair) for n, pair in enumerate(pairs)]
    found = by_name(rulesdsl.run(book(body + benchmarks(**formulas)), {"t": table("date,a,b", rows)}))
    for day, a, b in rows:
        for n, (text, operation) in enumerate(OPERATIONS.items()):
            assert found[f"row{n}", day] == found[f"one{n}", day] == floored(operation(Fraction(a), Fraction(b))), text


def weighted_quantile(values, weights, share):
    """The middle of the values that have no more than their share of the weight on either side."""
    total, pairs = sum(weights), [(v, w) for v, w in zip(values, weights, strict=True) if w]
    fitting = [
        x
        for x, _ in pairs
        if sum(w for v, w in pairs if v < x) <= share * total
        and sum(w for v, w in pairs if v > x) <= (1 - share) * total
    ]
    return (min(fitting) + max(fitting)) / 2 if fitting else None


AGGREGATES = {
    "sum(x of t)": lambda x, w: sum(x),
    "product(x of t)": lambda x, w: math.prod(x),
    "min(x of t) - max(x of t)": lambda x, w: min(x) - max(x),
    "count(t where x > 0) + count_distinct(x of t)": lambda x, w: sum(v > 0 for v in x) + len(set(x)),
    "mean(x of t)": lambda x, w: statistics.mean(x),
    "mean(x of t weighted by w)": lambda x, w: (
        sum(a * b for a, b in zip(x, w, strict=True)) / sum(w) if any(w) else None
    ),
    "median(x of t)": lambda x, w: statistics.median(x),
    'median(x of t, "lower") + median(x of t, "upper") / 7': lambda x, w: (
        statistics.median_low(x) + statistics.median_high(x) / 7
    ),
    "median(x of t weighted by w)": lambda x, w: weighted_quantile(x, w, Fraction(1, 2)),
    "quantile(x of t weighted by w, 25%)": lambda x, w: weighted_quantile(x, w, Fraction(1, 4)),
    "interpolated_quantile(x of t, 25%)": lambda x, w: (
        statistics.quantiles(x, method="inclusive")[0] if x[1:] else x[0]
    ),
    "sum_of_largest(x of t, 2)": lambda x, w: sum(sorted(x)[-2:]),
    "sum(median(x of others) otherwise 0 of t)": lambda x, w: (
        sum(statistics.median(x[:n] + x[n + 1 :]) for n in range(len(x))) if x[1:] else 0
    ),
    "sum(x - mean(x) of t) + max(sum(x per w) of t)": lambda x, w: max(
        sum(a for a, b in zip(x, w, strict=True) if b == each) for each in w
    ),
}


@settings(max_examples=40)
@given(
    st.tuples(KINDS, KINDS).flatmap(
        lambda kinds: st.lists(st.tuples(st.integers(0, 2), *kinds), min_size=1, max_size=14)
    )
)
def test_aggregates(drawn):
    body = "inputs:\n  t:\n    columns: {date: date, x: number, w: number}\n"
    rows = [(FIRST + timedelta(n), x, w.copy_abs()) for n, x, w in drawn]
    path = book(body + benchmarks(**{f"f{n}": text for n, text in enumerate(AGGREGATES)}))
    found = by_name(rulesdsl.run(path, {"t": table("date,x,w", rows)}))
    for day in {row[0] for row in rows}:
        x, w = ([Fraction(row[n]) for row in rows if row[0] == day] for n in (1, 2))
        for n, (text, aggregate) in enumerate(AGGREGATES.items()):
            assert found[f"f{n}", day] == floored(aggregate(x, w)), text


@given(st.one_of(decimals(2000, [3]), decimals(10**40, [3, 30])))
def test_rounding_modes(number):
    wide = decimal.Context(prec=200)
    modes = {
        mode: f"ROUND_{mode.upper()}"
        for mode in ("half_up", "half_down", "half_even", "up", "down", "ceiling", "floor")
    }
    modes["half_ceiling"], modes["half_floor"] = ("ROUND_HALF_UP", "ROUND_HALF_DOWN")[:: 1 if number > 0 else -1]
    for mode, rounding in modes.items():
        assert round_to(Fraction(number), Fraction(1, 100), mode) == number.quantize(Decimal("0.01"), rounding, wide), (
            mode
        )


@given(st.fractions(min_value=0, max_value=10**30, max_denominator=10**20))
def test_roots_are_exact_or_good_to_fifty_digits(x):
    assert square_root(x * x) == x == power(x**3, Fraction(1, 3))
    assert abs(square_root(x) ** 2 - x) <= x / 10**48


@settings(max_examples=25)
@given(st.lists(decimals(3, [0, 1]), min_size=8, max_size=14))
def test_a_moving_period_equals_one_worked_out_afresh(figures):
    body = "inputs:\n  t:\n    columns: {date: date, x: number}\nvalues:\n  own: only(x of t)\n"
    period = "own[date = day] of calendar_days(today - 4 days, today)"
    path = book(
        body
        + benchmarks(
            total=f"sum({period})", times=f"product({period})", spread=f'power(stdev({period}, "population"), 2)'
        )
    )
    found = by_name(
        rulesdsl.run(path, {"t": table("date,x", [(FIRST + timedelta(n), x) for n, x in enumerate(figures)])})
    )
    for n in range(4, len(figures)):
        day, last = FIRST + timedelta(n), list(map(Fraction, figures[n - 4 : n + 1]))
        assert (found["total", day], found["times", day]) == (sum(last), math.prod(last))
        assert abs(found["spread", day] - statistics.pvariance(last)) < Fraction(1, 10**45)
    assert found["total", FIRST] is None
