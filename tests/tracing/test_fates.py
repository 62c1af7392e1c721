"""A row's fate in each level and figure, and the reasons given."""

import pytest

import rulesdsl
from tests.books import benchmarks, book, table

DAY = "2024-04-01"
ROUNDING = "    rounding: {unit: number, places: 2, mode: half_up}\n"


def explained(body, header, rows):
    data = {"t": table(f"date,{header}", [(DAY, *row) for row in rows])}
    inputs = f"inputs: {{t: {{columns: {{date: date, {', '.join(f'{n}: number' for n in header.split(','))}}}}}}}\n"
    return rulesdsl.explain(book(inputs + body), data, date=DAY)


def rows_of(explanation):
    return explanation.data["fixings"][0]["rows"]


def fates(explanation):
    return [row["fate"] for row in rows_of(explanation)]


def test_each_level_gives_its_own_reason():
    levels = """
sets:
  large: {from: t, steps: [{eligible: {is_large: x > 10}}]}
  small: {from: t, steps: [{eligible: {is_small: x < 3}}]}
benchmarks:
  b:
    levels: [{id: one, value: mean(x of large)}, {id: two, value: mean(x of small)}]
"""
    explanation = explained(levels + ROUNDING, "x", [[1], [5]])
    figures = explanation.data["fixings"][0]["figures"]
    told = [
        [(figures[each["figures"][0]]["level"], each["rule"]) for each in row["fates"]] for row in rows_of(explanation)
    ]
    assert told == [
        [("one", "large: is_large"), ("two", "mean(x of small)")],
        [("one", "large: is_large"), ("two", "small: is_small")],
    ]
    assert "level one: excluded [large: is_large] `x` is 5 (more than 10 needed)" in explanation.to_text()


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("max(x of t)", ["counted", "used", "counted"]),
        ("first(x of t by -y)", ["counted", "counted", "used"]),
        ("sum(x of t where x = 1) + min(y - y of t)", ["used", "counted", "counted"]),
        ("if present(high) then sum(x of t where x = 1) else 0", ["used", "counted", "counted"]),
        ("least(sum(x of t where x = 1), high)", ["used", "counted", "counted"]),
    ],
)
def test_a_row_that_is_only_compared_is_not_used(value, expected):
    body = "values: {high: mean(x of t where x > 1)}\n" + benchmarks(b=value)
    assert fates(explained(body, "x,y", [[1, 1], [3, 2], [2, 3]])) == expected


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("{derive: {z: x}}", ["used", "excluded", "used"]),
        ("{latest: {per: [y]}}", ["superseded", "consulted", "used"]),
        ("{eligible: {near: x < 9 * mean(x)}}", ["used", "consulted", "used"]),
    ],
)
def test_a_row_with_a_say_over_others_is_not_called_excluded(step, expected):
    body = f"sets: {{s: {{from: t, steps: [{step}, {{eligible: {{small: x < 5}}}}]}}}}\n" + benchmarks(b="sum(x of s)")
    explanation = explained(body, "x,y", [[1, 1], [7, 1], [2, 2]])
    assert fates(explanation) == expected
    assert "[s: small] `x` is 7 (less than 5 needed)" in explanation.to_text()


@pytest.mark.parametrize(
    ("test", "reason"),
    [
        ("good", "`good` is false [as `wide` is true [as `y - x` is 6 (more than 2 needed)]]"),
        ("not y > 3", "`y` is 7 (at most 3 needed)"),
        ("'differs(x, 1)'", "`x` and `1` are both 1"),
        ("'is_multiple(y, 2)'", "`is_multiple(y, 2)` is false, where `y` is 7"),
    ],
)
def test_a_flag_is_unfolded_to_the_comparison_that_failed(test, reason):
    steps = f"[{{derive: {{wide: y - x > 2, good: x > 0 and not wide}}}}, {{eligible: {{fit: {test}}}}}]"
    explanation = explained(
        f"sets: {{s: {{from: t, steps: {steps}}}}}\n" + benchmarks(b="sum(x of s)"), "x,y", [[1, 7]]
    )
    assert rows_of(explanation)[0]["reason"] == reason


def test_a_broken_chain_names_its_first_gap():
    rules = book("""
dimensions: {tenor: [1M, 3M]}
inputs: {t: {columns: {date: date, tenor: tenor, x: number}}}
values:
  total: if today = 2024-04-01 then 0 else only(x of t) + total[date = today - 1 day]
benchmarks:
  b:
    by: [tenor]
    levels: [{id: a, value: total}]
    rounding: {unit: number, places: 0, mode: half_up}
""")
    rows = [(f"2024-04-0{day}", "3M", 1) for day in (2, 4, 6)]
    (fixing,) = (
        f for f in rulesdsl.run(rules, {"t": table("date,tenor,x", rows)}, date="2024-04-06") if "3M" in f.key.values()
    )
    assert "its chain breaks on 2024-04-03 for tenor 3M, where `t` has no rows" in fixing.reason


def test_rows_that_decide_when_a_fixing_is_due_are_consulted():
    body = """
inputs: {t: {columns: {date: date, x: number}}, notices: {columns: {date: date, is_open: flag}}}
benchmarks:
  b:
    when: any(is_open of notices)
    levels: [{id: 1, value: 'previous(sum(x of t), b)'}]
"""
    days = ["2024-03-28", "2024-03-29", "2024-03-30", DAY]
    notices = table("date,is_open", zip(days, [True, True, False, True], strict=True))
    data = {"t": table("date,x", zip(days, [1, 2, 3, 4], strict=True)), "notices": notices}
    explanation = rulesdsl.explain(book(body + ROUNDING), data, date=DAY)
    assert explanation.data["fixings"][0]["value"] == "2.00"
    assert {(row["input"], row["cells"]["date"]): row["fate"] for row in rows_of(explanation)} == {
        ("t", "2024-03-29"): "used",
        **{("notices", day): "consulted" for day in days[1:]},
    }
