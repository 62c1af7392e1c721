"""Constructs in combination, each with a value worked out by hand. The engine and the reference must both give it."""

from datetime import date
from fractions import Fraction

import pytest

import rulesdsl
from rulesdsl.reading.reader import TextSource
from tests import reference
from tests.books import HEADER, benchmarks, book, refusal

DAY = date(2020, 1, 2)
TENORS = "dimensions:\n  tenor: {values: {1M: {n: 1, aliases: [one]}, 2M: {n: 2, until: 2020-01-01}, 3M: {n: 3}}}\n"
SIZE = "parameters:\n  size: {by: tenor, value: {1M: 1, 2M: 20, 3M: 300}}\n"
BANKS = "dimensions:\n  bank: {listed_in: panel}\n"


def by(dimension, **formulas):
    return benchmarks(**formulas).replace("    rounding:", f"    by: [{dimension}]\n    rounding:")


def run(body, first=DAY, header=HEADER, overrides=None, **inputs):
    sources = {name: TextSource(f"{name}.csv", text) for name, text in inputs.items()}
    return rulesdsl.run(book(body, header), sources, start=first, end=max(first, DAY), overrides=overrides)


def values(body, first=DAY, header=HEADER, **inputs):
    found = [None if each.value is None else Fraction(each.value) for each in run(body, first, header, **inputs)]
    plain = reference.determine(book(body, header), inputs, first, max(first, DAY))
    assert [fixing.value for fixing in plain.fixings.values()] == found
    return found


def warnings(problems, code):
    return [problem.message for problem in problems if problem.code == code]


@pytest.mark.parametrize("step", [1, -1])
def test_a_chain_starts_on_the_first_day_whatever_the_order_of_its_values(step):
    lines = ["  level: (before otherwise 8) / 2\n", "  before: carried[date = today - 1 day]\n", "  carried: level\n"]
    assert values("values:\n" + "".join(lines[::step]) + benchmarks(x="level"), date(2020, 1, 1)) == [4, 2]


@pytest.mark.parametrize("step", [1, -1])
def test_a_chain_through_a_set(step):
    sections = [
        "values:\n  total: sum(grown of s)\n  before: total[date = today - 1 day] otherwise 0\n",
        "sets:\n  s: {from: t, steps: [derive: {grown: x + before}]}\n",
    ]
    body = "inputs:\n  t: {columns: {x: number}}\n" + "".join(sections[::step]) + benchmarks(a="total")
    assert values(body, date(2020, 1, 1), t="x\n1\n2\n") == [3, 9]


def test_a_chain_may_not_read_a_later_day_even_one_that_is_known():
    chain = "values:\n  v: if today < 2020-01-03 then v[date = today + 1 day] else 1\n"
    assert refusal(run, chain + benchmarks(x="v[date = 2020-01-03] + v")).code == "cycle"


def test_a_benchmark_sees_one_declared_after_it_on_a_computed_day():
    body = benchmarks(total="sum(part[date = day] of calendar_days(today, today))", part="7")
    assert values(body) == [7, 7]


def test_benchmarks_that_turn_out_to_need_each_other():
    body = benchmarks(a="b[date = today + 0 days]", b="a[date = today + 0 days]")
    assert refusal(run, body).code == "cycle"


@pytest.mark.parametrize(
    ("change", "expected"),
    [("7", [7, 7, 7]), ("{B: 5, others: 7}", [7, 5, 7]), ("{b: 5}", [1, 5, 2]), ("missing", [None] * 3)],
)
def test_a_dated_change_of_listed_keys(change, expected):
    parameter = f"parameters:\n  p: {{by: bank, value: {{A: 1, others: 2}}, changes: {{2020-01-02: {change}}}}}\n"
    body = BANKS + parameter + "inputs:\n  panel: {columns: {bank: bank}}\n" + by("bank", x="p")
    assert values(body, panel="bank\nA\nB\nC\n") == expected


def test_a_change_for_others_leaves_a_key_that_it_names_in_part():
    body = (
        "dimensions:\n  bank: {listed_in: panel}\n  side: [bid, offer]\ninputs:\n  panel: {columns: {bank: bank}}\n"
        "parameters:\n  p: {by: [bank, side], value: 1, changes: {2020-01-02: {A: {bid: 2}, others: 3}}}\n"
    )
    assert values(body + by("bank, side", x="p"), panel="bank\nA\nB\n") == [2, 1, 3, 3]


def test_a_key_that_no_panel_lists_is_reported_wherever_it_is_written():
    body = (
        BANKS
        + "parameters:\n  p: {by: bank, value: {Alpah: 1, others: 2}}\ninputs:\n  panel: {columns: {bank: bank}}\n"
    )
    body += by("bank", x='if bank = "Btea" then p else p[bank = "Gmama"]')
    said = " ".join(warnings(run(body, overrides={"p.Dleta": 4}, panel="bank\nAlpha\n").warnings, "unknown-key"))
    assert all(f"`{key}`" in said for key in ("Alpah", "Btea", "Gmama", "Dleta"))
    assert "`Alpha`" not in said


def test_a_derived_or_computed_key_is_read_as_a_files_is():
    body = TENORS + SIZE + "inputs:\n  t: {columns: {code: text, x: number}}\n"
    body += "sets:\n  s: {from: t, steps: [derive: {tenor: code}]}\n"
    body += by("tenor", placed="sum(x of s)", moved="sum(size[tenor = code] otherwise 0 of t)")
    rows = "code,x\nONE,1\n3m,2\n4M,4\n"
    assert values(body, t=rows) == [1, 2, 301, 301]
    assert len([said for said in warnings(run(body, t=rows).warnings, "unknown-key") if "`4M`" in said]) == 2


def test_a_dimension_that_is_only_derived_and_moved_on_is_used():
    body = "dimensions:\n  half: [am, pm]\ninputs:\n  t: {columns: {time: time}}\n"
    body += """sets:\n  s: {from: t, steps: [derive: {half: 'if time < 12:00 then "am" else "pm"'}]}\n"""
    assert rulesdsl.check(book(body + benchmarks(x='count(s[half = "pm"])'))) == ()


@pytest.mark.parametrize(
    "guarded",
    [
        "is_business_day(day)",
        "day + 1 month > today",
        "(day at 10:00) > (today at 10:00)",
        'adjust(day, "following") > today',
        "count(business_days(day, day)) = 1",
    ],
)
def test_a_condition_guards_any_function(guarded):
    header = HEADER.replace("{weekend: []}", "{country: FR}")
    body = "inputs:\n  t: {columns: {day: date}}\n"
    body += f"sets:\n  s: {{from: t, steps: [eligible: {{near: day < 2050-01-01, test: '{guarded}'}}]}}\n"
    body += benchmarks(a=f"count(t where day < 2050-01-01 and {guarded})", b="count(s)")
    assert values(body, header=header, t="day\n2020-03-03\n9999-12-31\n") == [1, 1]


def test_a_fault_at_a_key_that_is_not_read_stops_nothing():
    body = TENORS + "inputs:\n  t: {columns: {tenor: tenor, x: number}}\nsets:\n"
    body += """  s: {from: t, steps: [derive: {y: 1 / x}]}\n  one: {from: 's[tenor = "1M"]'}\n"""
    body += "  joined: {from: one, steps: [join: {set: s, as: again}]}\n"
    assert values(body + benchmarks(x="sum(again.y of joined)"), t="tenor,x\n1M,4\n3M,0\n") == [Fraction(1, 4)]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(size[tenor = outer(tenor)] of each(tenor))", [2, 600]),
        ("sum((size + 1)[tenor = outer(tenor)] * size of each(tenor))", [602, 301 * 301]),
        ("sum(sum(outer(size)) of each(tenor))", [4, 1200]),
        ("sum(sum(size of calendar_days(today, today + outer(tenor.n) * 1 day)) of each(tenor))", [602, 1204]),
        ("sum(count(t[tenor = outer(tenor)]) of each(tenor))", [2, 4]),
    ],
)
def test_outer_means_the_same_everywhere(formula, expected):
    body = TENORS + SIZE + "inputs:\n  t: {columns: {tenor: tenor}}\n" + by("tenor", x=formula)
    assert values(body, t="tenor\n1M\n3M\n3M\n") == expected


@pytest.mark.parametrize(
    ("source", "before", "expected"),
    [
        ("t[tenor = all]", "eligible: {other: tenor != outer(tenor)}, ", [50 * 50, 4 * 4]),
        ('t[tenor = "3M"]', "eligible: {any: outer(tenor.n) > 0}, ", [50 * 50, 50 * 50]),
        ("t[tenor = next(tenor)]", "", [50 * 4, 0]),
    ],
)
def test_the_key_by_which_a_row_is_joined(source, before, expected):
    body = TENORS + "inputs:\n  t: {columns: {tenor: tenor, x: number}}\n"
    body += f"sets:\n  s: {{from: '{source}', steps: [{before}join: {{set: t, as: other}}]}}\n"
    assert values(body + by("tenor", a="sum(x * other.x of s)"), t="tenor,x\n1M,4\n3M,50\n") == expected


def test_a_key_that_is_not_in_force_has_no_rows_of_its_own_and_all_that_are_shared():
    body = TENORS + SIZE + "inputs:\n  own: {columns: {tenor: tenor}}\n  shared: {columns: {date: date, x: number}}\n"
    body += (
        """sets:\n  ended: {from: 'own[tenor = "2M"]'}\n  large: {from: shared, steps: [eligible: {t: x > size}]}\n"""
    )
    body += benchmarks(
        a='count(own[tenor = "2M"])',
        b="count(ended)",
        c='count(shared where x > size)[tenor = "2M"]',
        d='count(large[tenor = "2M"])',
    )
    rows = "date,x\n2020-01-01,21\n2020-01-02,21\n2020-01-02,19\n"
    assert values(body, date(2020, 1, 1), own="tenor\n2M\n", shared=rows) == [1, 1, 1, 1, 0, 0, 1, 1]


@pytest.mark.parametrize("limits", ["from: 5, until: missing", "from: missing, until: 9"])
def test_a_missing_limit_carries_nothing(limits):
    body = "inputs:\n  t: {columns: {x: number}}\n"
    body += f"sets:\n  s: {{from: t, steps: [window: {{on: x, {limits}, carry: []}}]}}\n"
    assert values(body + benchmarks(a="count(s)"), t="x\n1\n6\n") == [0]


@pytest.mark.parametrize(
    ("day", "event", "minutes"),
    [
        # New York repeats 01:00 to 02:00 on 1 November, so the reset at 01:40 is 05:40Z, and 06:40Z on the next day.
        ("2020-11-01", "05:10", 30),
        ("2020-11-01", "06:10", 24 * 60 + 30),
    ],
)
def test_a_reset_in_the_repeated_hour(day, event, minutes):
    assert _minutes_in_the_book(day, event, "01:40") == [minutes]


def test_a_reset_in_the_skipped_hour():
    # 02:40 on 8 March is read on the clock from before the change, as 07:40Z, when the new clock shows 03:40.
    assert _minutes_in_the_book("2020-03-08", "07:10", "02:40") == [30]


def _minutes_in_the_book(day, event, resets):
    replay = f"{{time: time, order: '1', is_bid: 'true', price: '1', resets: '{resets}', emit: orders}}"
    body = f"inputs:\n  t: {{columns: {{time: timestamp}}}}\nsets:\n  s: {{from: t, steps: [replay: {replay}]}}\n"
    body += benchmarks(a="only((until - time) / 1min of s)")
    return values(
        body, date.fromisoformat(day), HEADER.replace("UTC", "America/New_York"), t=f"time\n{day}T{event}:00Z\n"
    )


def test_brackets_mean_nothing():
    body = TENORS + "inputs:\n  t: {columns: {tenor: tenor, x: number}}\n"
    body += "sets:\n  s: {from: '(t)[tenor = (all)]', steps: [preceding: {as: before}]}\n"
    body += benchmarks(a="sum(sum(x of (others)) of s)", b="last((before).x of s)", c="count(each((tenor)))")
    assert values(body, t="tenor,x\n1M,1\n3M,10\n") == [11, 1, 2]


def test_an_argument_keeps_its_brackets_in_a_column_named_like_a_note():
    body = "templates:\n  twice: {arguments: [n], body: [derive: {id: 2 * $n}]}\n"
    body += "sets:\n  s: {from: 'calendar_days(today, today)', steps: [{use: twice, with: {n: 1 + 2}}]}\n"
    assert values(body + benchmarks(a="only(id of s)")) == [6]


def test_texts_are_grouped_without_regard_to_case_and_keep_their_spelling():
    body = TENORS + "inputs:\n  a: {columns: {name: text}}\n  b: {columns: {name: text, exact: verbatim}}\n"
    body += benchmarks(
        spelled="count(b where name = exact)",
        distinct='count_distinct(if tenor = "1M" then "x" else "X" of each(tenor))',
        first="count(a)",
    )
    assert values(body, a="name\nRED\n", b="name,exact\nred,red\n") == [1, 1, 1]


def test_one_requirements_day_does_not_divide_anothers_rows():
    tests = "{few: count(rows) < 2, dated: date <= today}"
    body = f"inputs:\n  t: {{columns: {{date: date}}, require: {tests}}}\n" + benchmarks(a="count(t)")
    assert refusal(run, body, t="date\n2020-01-01\n2020-01-02\n").code == "requirement"


MOVED = TENORS + SIZE + "inputs:\n  t: {columns: {date: date, tenor: tenor, due: date}}\n"


def test_a_move_on_an_aggregates_set_moves_its_clauses():
    body = MOVED + "sets:\n  earlier: {from: 't[date = today - 1 day]'}\n"
    body += by("tenor", a="count(t[date = today - 1 day] where due = today)", b="count(earlier where due = today)")
    assert values(body, t="date,tenor,due\n2020-01-01,1M,2020-01-01\n") == [1, 0, 0, 0]


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ("count(t[date = today - 1 day] where due = today)", True),
        ("count(t[date = today - 1 day] where due = business_day(1))", True),
        ('sum(outer(size) of t[tenor = "1M"])', True),
        ('quantile(size of t[tenor = "1M"], size / 300)', True),
        ("count(t[date = today - 1 day] where due = date)", False),
        ('sum(size of t[tenor = "1M"] where due = today)', False),
        ("count(t where due = today)[date = today - 1 day]", False),
    ],
)
def test_check_warns_where_moving_the_clauses_could_matter(formula, warns):
    assert bool(warnings(rulesdsl.check(book(MOVED + by("tenor", x=formula))), "moved-clause")) == warns


@pytest.mark.parametrize(
    ("first", "second", "warns"),
    [
        ("x[tenor = previous(tenor)] otherwise 1", "2", True),
        ("missing", "x otherwise 1", True),
        ("x[date = today - 1 day]", "x[tenor = next(tenor)]", False),
    ],
)
def test_check_warns_of_a_fixing_that_a_level_can_never_see(first, second, warns):
    body = TENORS + by("tenor", x=first) + f"      - {{id: 2, value: '{second}'}}\n"
    assert bool(warnings(rulesdsl.check(book(body)), "always-missing")) == warns


def test_a_fault_in_an_earlier_days_when_stops_nothing():
    body = benchmarks(x="x[date = today - 1 day] otherwise 3") + "    when: 1 / (day_of(today) - 1) > 0\n"
    assert values(body) == [3]
    assert warnings(run(body).warnings, "missing-history")


def test_rows_of_a_block_gain_a_dated_key_in_a_step_that_reads_a_fixing():
    body = TENORS + SIZE + "inputs:\n  t: {columns: {date: date, v: number}}\n"
    body += "sets:\n  s: {from: t, steps: [derive: {w: 'v * size + (x[date = today - 1 day] otherwise 0)'}]}\n"
    found = values(body + by("tenor", x="sum(w of s)"), date(2020, 1, 1), t="date,v\n2020-01-01,1\n2020-01-02,2\n")
    assert found == [1, 20, 300, 3, 900]


def test_a_named_formula_does_not_see_the_columns_of_the_row_that_uses_it():
    body = "parameters: {k: 1000}\ninputs:\n  t: {columns: {k: number, v: number}}\n"
    body += "formulas:\n  plus_k: {arguments: [v], value: v + k}\n" + benchmarks(x="sum(plus_k(v * k) of t)")
    assert [fixing.value for fixing in run(body, t="k,v\n2,3\n")] == [1006]


def test_an_argument_cannot_have_the_name_of_a_column_that_its_formula_reads():
    body = "inputs:\n  t: {columns: {v: number}}\nformulas:\n  n: {arguments: [v], value: count(t where v = v)}\n"
    with pytest.raises(rulesdsl.RulesError, match="both an argument"):
        run(body + benchmarks(x="n(1)"), t="v\n1\n")


@pytest.mark.parametrize("side", ["1 / (r - v)", "1 / (r - v) + 1_000_000_000 * (r - v)"])
def test_a_pole_is_no_root(side):
    step = f"solve: {{for: r, such_that: {side} = 0, from: 0, to: 1, places: 6}}"
    body = f"inputs:\n  t: {{columns: {{v: number}}}}\nsets:\n  s: {{from: t, steps: [{step}]}}\n"
    with pytest.raises(rulesdsl.RulesError, match="no-convergence"):
        run(body + benchmarks(x="only(r of s)"), t="v\n0.3\n")


def test_rounds_that_square_a_number_meet_the_limit():
    body = "inputs:\n  t: {columns: {v: number}}\n"
    body += "sets:\n  s: {from: t, steps: [repeat: {max_rounds: 1000, update: {v: v * v}}]}\n"
    with pytest.raises(rulesdsl.RulesError, match="too-large"):
        run(body + benchmarks(x="only(v of s)"), t="v\n10\n")
