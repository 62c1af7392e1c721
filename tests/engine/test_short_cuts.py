"""The engine's quicker ways give what the definitions give."""

import random
from datetime import date, timedelta
from fractions import Fraction

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.rows.leaving_one_out import leaving_one_out
from rulesdsl.engine.rows.steps.latest_partner import narrowed_join
from rulesdsl.engine.values.enclosures import enclosure_of
from rulesdsl.reading.reader import TextSource
from tests import reference
from tests.books import PLACES, benchmarks, book
from tests.language.comparison import assert_same
from tests.reference.aggregates import aggregate

SHARES = [Fraction(n, 4) for n in range(5)]
TIES = ["average", "lower", "upper"]
OPTIONS = {
    **{name: [] for name in ("first", "last", "count", "min", "max", "sum", "mean", "product")},
    "stdev": [["sample", "population"]],
    "median": [TIES],
    "quantile": [SHARES, TIES],
    "interpolated_quantile": [SHARES],
    "sum_of_largest": [[Fraction(n) for n in (0, 1, 2, 9)]],
}
FIRST = date(2020, 1, 1)


@pytest.mark.parametrize("function", OPTIONS)
def test_leaving_one_out(function):
    chance = random.Random(function)
    for _ in range(150):
        values = [Fraction(chance.randint(-3, 3), 2) for _ in range(chance.randint(2, 6))]
        is_weighted = function in ("mean", "median", "quantile") and chance.random() < 0.7
        weights = [Fraction(chance.randint(0, 2)) for _ in values] if is_weighted else None
        options = list(map(chance.choice, OPTIONS[function]))
        without = leaving_one_out(function, values, weights, options)
        for n in range(len(values)):
            rest, their_weights = values[:n] + values[n + 1 :], weights and weights[:n] + weights[n + 1 :]
            assert without(n) == aggregate(function, rest, their_weights, options, False), (values, weights, options, n)


@pytest.mark.parametrize("function", ["count", "count_distinct", "list"])
@pytest.mark.parametrize("folds", [True, False])
def test_leaving_one_text_out(function, folds):
    values = ["a", None, "B", "A", "b", "c", "a"]
    without = leaving_one_out(function, values, None, [], folds)
    for n in range(len(values)):
        assert without(n) == aggregate(function, values[:n] + values[n + 1 :], None, [], not folds)


def test_limits_hold_a_long_fraction_closely():
    chance = random.Random(1)
    for _ in range(200):
        number = Fraction(chance.getrandbits(900) - 2**899, chance.getrandbits(chance.choice([50, 700, 1500])) + 1)
        low, high, _ = enclosure_of(number)
        assert low <= number <= high
        assert high - low <= abs(number) / 2**180


@pytest.mark.parametrize("mode", ["floor", "ceiling"])
def test_a_ratio_of_long_chains_that_lies_exactly_on_a_digit(mode):
    chain = "values:\n  g: (g[date = today - 1 day] otherwise 1) * 1.000000007\n"
    body = chain + benchmarks(x="g / g[date = today - 1 day]", y="g / g[date = 2020-03-01]")
    body = body.replace(f"places: {PLACES}, mode: floor", f"places: 12, mode: {mode}")
    last = FIRST + timedelta(150)
    x, y = rulesdsl.run(book(body), {}, date=last)
    assert Fraction(x.value) == Fraction("1.000000007")
    below = Fraction("1.000000007") ** (last - date(2020, 3, 1)).days * 10**12 // 1
    assert Fraction(y.value) * 10**12 == below + (mode == "ceiling")


def test_a_sweep_shares_only_what_its_parameter_cannot_reach():
    body = "parameters: {least: 0, scale: 1}\ninputs:\n  t: {columns: {date: date, v: number}}\n"
    body += "values: {limit: least}\nsets:\n  s: {from: t, steps: [eligible: {large: v > limit}]}\n"
    body += "  both: {from: [s, t]}\n"
    body += benchmarks(x="sum(v of both) + scale * sum(v of t)")
    rows = {"t": TextSource("t.csv", "date,v\n2020-01-02,1\n2020-01-02,2\n")}
    for name, moves in {"least": [1, 3, None], "scale": [None, 3, 3]}.items():
        found = rulesdsl.impact(book(body), data=rows, sweep={name: [1, 2, 0]})
        assert [effect.largest_move for effect in found.effects] == moves


def test_a_formula_of_one_fixing_is_not_taken_for_one_of_two():
    body = "inputs:\n  t: {columns: {date: date, v: optional number}}\n" + benchmarks(
        x="only(v of t)",
        y="days_between(2020-01-01, today)",
        alone="(2 * x + 1) otherwise -1",
        both="2 * x + y",
        dated="2 * x + days_between(2020-01-01, today)",
    )
    rows = TextSource("t.csv", "date,v\n2020-01-01,1\n2020-01-02,\n2020-01-03,1\n2020-01-04,0.5\n")
    results = rulesdsl.run(book(body), {"t": rows})
    found = {name: [f.value for f in results if f.benchmark == name] for name in ("alone", "both", "dated")}
    assert found == {"alone": [3, -1, 3, 2], "both": [2, None, 4, 4], "dated": [2, None, 4, 4]}


@pytest.mark.parametrize(
    ("test", "per", "is_narrowed"),
    [
        ("o.due <= due", "[n, o.desk]", True),
        ("o.due < due", "[due, o.desk]", True),
        ("due > o.due", "[desk]", True),
        ("2020-01-03 >= o.due", "[o.desk, n]", True),
        ("o.due >= due", "[n]", False),
        ("o.due <= due", "[n, o.n > n]", False),
        ("o.due <= greatest(due, o.due)", "[n]", False),
        ("o.due <= max(due)", "[n]", False),
    ],
)
def test_a_join_before_latest_makes_only_the_pairs_that_matter(test, per, is_narrowed):
    steps = f"[join: {{set: t, as: o}}, eligible: {{known: '{test}'}}, latest: {{per: {per}, by: o.due}}]"
    body = "inputs:\n  t: {columns: {date: date, n: number, due: optional date, desk: optional text}}\n"
    path = book(body + f"sets:\n  s: {{from: t, steps: {steps}}}\n" + benchmarks(x="sum(n * 100 + o.n * o.n of s)"))
    assert (narrowed_join(load(path).sets["s"].steps) is not None) == is_narrowed
    chance, days = random.Random(test), [FIRST + timedelta(n) for n in range(5)]
    lines = [f"{day},{n},{chance.choice(['', *days])},{chance.choice(['', *'aAb'])}" for day in days for n in range(9)]
    text = "\n".join(["date,n,due,desk", *lines, ""])
    expected = reference.determine(path, {"t": text}, days[0], days[-1], 10**6)
    assert_same(rulesdsl.run(path, {"t": TextSource("t.csv", text)}), expected)


@pytest.mark.parametrize("carry", ["[]", "[desk]", "['n > 20', desk]"])
def test_rows_are_carried_from_any_earlier_part_of_a_file(carry, monkeypatch):
    monkeypatch.setattr("rulesdsl.reading.limits.PIECE_BYTES", 300)
    monkeypatch.setattr("rulesdsl.engine.blocks.LONGEST", 2)
    window = f"{{on: time, from: today at 06:00, until: today at 12:00, carry: {carry}}}"
    body = "dimensions: {side: {values: [bid, offer]}}\n"
    body += "inputs:\n  t: {columns: {time: optional timestamp, side: text, desk: optional text, n: number}}\n"
    body += f"sets:\n  s: {{from: t, steps: [window: {window}]}}\n"
    path = book(body + benchmarks(x='sum(n * n of s[side = "bid"]) - sum(n of s[side = "offer"])'))
    chance, last = random.Random(carry), FIRST + timedelta(11)
    moments = sorted(
        f"{FIRST + timedelta(chance.randrange(8))} {chance.choice([3, 3, 9, 20]):02}:00" for _ in range(80)
    )
    desks = ["a", "a", "A", "b", "b", "", "rare"]
    lines = [f"{at}:00,{chance.choice(['bid', 'offer'])},{chance.choice(desks)},{n}" for n, at in enumerate(moments)]
    lines.insert(30, lines.pop(5))
    text = "\n".join(["time,side,desk,n", ",bid,a,99", *lines, ""])
    expected = reference.determine(path, {"t": text}, FIRST, last, 10**6)
    assert_same(rulesdsl.run(path, {"t": TextSource("t.csv", text)}, start=FIRST, end=last), expected)


def test_a_chain_along_a_schedule_reads_each_earlier_fixing_once(monkeypatch):
    body = "dimensions:\n  tick: {schedule: {from: 09:00, until: 10:39, every: 1min}}\n"
    body += "values: {total: '(previous(total, x) otherwise 0) + (previous(x) otherwise 1)'}\n"
    body += benchmarks(x="total").replace("    levels:", "    by: [tick]\n    levels:")
    reads, read = [], Fixings.read
    monkeypatch.setattr(Fixings, "read", lambda *arguments: reads.append(arguments) or read(*arguments))
    assert [each.value for each in rulesdsl.run(book(body), {}, date=FIRST)] == [2**n for n in range(100)]
    assert len(reads) < 300


def test_days_within_days_within_days_are_refused():
    days = "calendar_days(today - 60 years, today)"
    body = f"values:\n  inner: count({days} where day < today)\n" + benchmarks(x=f"sum(inner[date = day] of {days})")
    with pytest.raises(rulesdsl.RulesError, match="100,000,000 terms"), pytest.MonkeyPatch.context() as patch:
        patch.setattr("rulesdsl.engine.values.nesting._EVIDENCE", 50_000)
        rulesdsl.run(book(body), {}, date=FIRST)


def test_more_rows_than_the_memory_holds_are_refused(monkeypatch):
    monkeypatch.setattr("rulesdsl.engine.rows.frames.room_in_rows", lambda: 4_000_000)
    body = "inputs:\n  t: {columns: {v: number}}\nsets:\n  s: {from: t, steps: [join: {set: t, as: o}]}\n"
    with pytest.raises(rulesdsl.RulesError, match="4,410,000 rows"):
        rulesdsl.run(book(body + benchmarks(x="count(s)")), {"t": TextSource("t.csv", "v" + "\n1" * 2100)}, date=FIRST)


def test_reconcile_determines_only_what_it_compares_and_what_that_reads():
    body = "values: {twice: 2 * y}\n" + benchmarks(x="twice", y="1", z='error("not to be determined")')
    published = TextSource("published.csv", "date,benchmark,value\n2020-01-01,x,2\n")
    found = rulesdsl.reconcile(book(body), {}, published=published, date=FIRST)
    assert (found.agreed, found.differences) == (1, ())
