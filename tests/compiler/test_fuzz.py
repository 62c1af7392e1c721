"""Whatever a rulebook says, the answer is a result or a problem."""

import random
import re
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

import rulesdsl
from rulesdsl.compiler.files import BUNDLED
from tests.books import book, table

ATOMS = '0 1 -2.5 1e30 5% "a" "1M" ["a"] true missing today 2024-01-01 9999-12-31 11:00 30s x w k time tenor limit b v'
CALLS = (
    "abs sqrt power ln least round_to business_day date_of time_of slot present differs concat next adjust days_between"
)
REDUCERS = "count sum mean median quantile min only first list any product count_distinct"
SETS = [
    "t",
    "rows",
    "others",
    "each(tenor)",
    "t[tenor = all]",
    "t[date = business_day(-1)]",
    "calendar_days(today - 2 days, today)",
]
FORMULAS = st.recursive(
    st.sampled_from([*ATOMS.split(), "3 months"]),
    lambda inner: st.one_of(
        st.builds(
            "({} {} {})".format,
            inner,
            st.sampled_from(["+", "-", "*", "/", "=", "<", ">=", "and", "or", "otherwise", "in", "at"]),
            inner,
        ),
        st.builds("(if {} then {} else {})".format, inner, inner, inner),
        st.builds(
            lambda name, parts: f"{name}({', '.join(parts)})",
            st.sampled_from(CALLS.split()),
            st.lists(inner, min_size=1, max_size=2),
        ),
        st.builds("{}({} of {})".format, st.sampled_from(REDUCERS.split()), inner, st.sampled_from(SETS)),
        st.builds("mean({} of t where {} weighted by {})".format, inner, inner, inner),
        st.builds("{}[{} = {}]".format, inner, st.sampled_from(["date", "tenor"]), inner),
    ),
    max_leaves=4,
)
BODY = """
dimensions: {tenor: [1M, 3M]}
parameters: {limit: {by: tenor, value: {1M: 0, 3M: 2}}}
inputs:
  t:
    columns: {date: date, time: optional timestamp, tenor: tenor, k: optional text, x: optional number, w: number}
values: {v: sum(w of t)}
benchmarks:
  b:
    by: tenor
    rounding: {unit: number, places: 2, mode: up}
    levels:
      - id: 1
        value: >-
          count(t where present(%s))
"""
ROWS = [
    ("2024-01-02", "2024-01-02 10:00", "1M", "a", 0, 1),
    ("2024-01-02", "", "1M", "", "", 0),
    ("2024-01-03", "2024-01-03 10:00", "3M", "A", -1, 2),
]


@settings(max_examples=250)
@given(FORMULAS)
def test_any_formula(formula):
    path, data = book(BODY % formula), {"t": table("date,time,tenor,k,x,w", ROWS)}
    try:
        counts = [fixing.value for fixing in rulesdsl.run(path, data)]
    except rulesdsl.RulesError as error:
        assert all(problem.place for problem in error.problems)
    else:
        assert counts[0] <= 2 and counts[1] == counts[2] == 0 and counts[3] <= 1
        assert len(rulesdsl.explain(path, data, date="2024-01-02").data["fixings"]) == 2


@settings(max_examples=120)
@given(st.integers(0, 10**9))
def test_any_slip_in_a_rulebook(seed):
    draw = random.Random(seed)
    text = (
        (BUNDLED / "common/starter/rulebook.yaml").read_text("utf-8")
        if seed % 2
        else (BUNDLED / "usd-libor/rulebook.yaml").read_text("utf-8")
    )
    parts = re.findall(r"\w+|\s+|.", re.sub(r" *#.*", "", text))
    for _ in range(draw.randint(1, 2)):
        parts[draw.randrange(len(parts))] = draw.choice(
            [*parts, "", "[]", "{}", "*a", "&a ", "\t", "：", "'", "~", "- ", "$x", "\x1b"]
        )
    path = book("".join(parts), header="")
    problems = rulesdsl.check(path)
    assert all(problem.place and problem.code for problem in problems)
    with suppress(rulesdsl.RulesError):
        rulesdsl.run(path, BUNDLED / ("common/starter" if seed % 2 else "usd-libor") / "sample")
