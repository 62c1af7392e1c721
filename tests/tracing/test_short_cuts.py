"""The quick ways to an explanation say what the plain ones do."""

import json
import pickle
import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import product

import polars as pl
import pytest

import rulesdsl
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.places import ByPlace
from rulesdsl.tracing import figures, tracer
from rulesdsl.tracing.losses import LostRows
from tests.books import book

DAY = date(2020, 1, 2)
ROUNDING = "rounding: {unit: number, places: 6, mode: half_up}"
PANEL = f"""
dimensions: {{tenor: [1M, 3M, 6M]}}
parameters: {{least: {{by: tenor, value: {{1M: 2, 3M: 3, 6M: 4}}}}}}
inputs:
  t: {{columns: {{time: timestamp, tenor: tenor, bank: text, rate: number, size: optional number}}}}
  limits: {{columns: {{date: date, tenor: tenor, bank: text, most: number}}}}
sets:
  bounds: {{from: limits, steps: [eligible: {{given: most > 1}}]}}
  s:
    from: t
    steps:
      - window: {{on: time, from: today at 09:00, until: today at 11:00}}
      - eligible: {{large: size >= least}}
      - latest: {{per: [bank, rate], by: time}}
      - join: {{set: bounds, on: [bank], as: own}}
      - derive: {{low: rate <= own.most}}
      - eligible: {{within: low}}
  before: {{from: 's[date = today - 1 day]'}}
benchmarks:
  b: {{by: [tenor], levels: [{{id: 1, value: 'sum(rate of s where rate > 1) + count(before)'}}], {ROUNDING}}}
"""
CHAIN = f"""
inputs: {{t: {{columns: {{date: date, rate: number}}}}}}
values: {{g: '(g[date = today - 1 day] otherwise 1) * (1 + only(rate of t) / 36500)'}}
benchmarks:
  b: {{levels: [{{id: 1, value: 'g / (g[date = today - 3 days] otherwise 1)'}}], {ROUNDING}}}
"""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("panel"), random.Random(1)
    rows, limits = ["time,tenor,bank,rate,size"], ["date,tenor,bank,most"]
    for day, tenor, bank in product(("2020-01-01", DAY), ("1M", "3M", "6M"), "ABC"):
        limits.append(f"{day},{tenor},{bank},{chance.randint(1, 4)}")
        for _ in range(8):
            size = chance.choice(["", 1, 2, 3, 5, 6, 7])
            rows.append(f"{day} {chance.randint(8, 12):02}:00:00,{tenor},{bank},{chance.randint(1, 4)},{size}")
    (folder / "t.csv").write_text("\n".join(rows))
    (folder / "limits.csv").write_text("\n".join(limits))
    return folder


def explained(data, **key):
    return rulesdsl.explain(book(PANEL), data, date=DAY, key=key)


def agree(one, other):
    """Whether the day and keys are the same wherever both have one."""
    pairs = zip((one.day, *one.keys), (other.day, *other.keys), strict=True)
    return all(a is None or b is None or a == b for a, b in pairs)


def test_an_index_of_places_finds_what_a_search_of_them_all_does():
    chance = random.Random(1)
    places = [
        Coordinates(day, keys) for day in (None, DAY, DAY + timedelta(1)) for keys in product([None, *"ab"], repeat=2)
    ]
    index, plain = ByPlace(), {}
    for number in range(60):
        at, asked = chance.choices(places, k=2)
        index.put(at, number)
        plain[at] = number
        assert index.agreeing(asked) == [(there, item) for there, item in plain.items() if agree(there, asked)]


def test_rows_that_share_a_reason_would_each_have_had_it(data, monkeypatch):
    def one_by_one(frame, losses, *rest):
        return LostRows(frame, losses._replace(cases=None), *rest)

    shared = explained(data).data
    monkeypatch.setattr(tracer, "LostRows", one_by_one)
    monkeypatch.setattr(figures, "LostRows", one_by_one)
    assert explained(data).data == shared
    rules = {row["rule"] for fixing in shared["fixings"] for row in fixing["rows"]}
    assert rules >= {"s: window", "s: large", "s: latest", "s: within", "bounds: given"}


def test_losses_taken_key_by_key_are_those_taken_together(data, monkeypatch):
    together = explained(data).data
    monkeypatch.setattr("rulesdsl.tracing.losses._MANY_ROWS_AT_A_PLACE", 0)
    assert explained(data).data == together


def test_one_key_is_explained_as_it_is_among_all_and_no_other_is_traced(data, monkeypatch):
    among_all, traced = explained(data).data["fixings"][1], set()

    def noting(frame, *rest):
        traced.update(frame.coordinates[code].keys for code in frame.occupied)
        return LostRows(frame, *rest)

    monkeypatch.setattr(tracer, "LostRows", noting)
    assert explained(data, tenor="3M").data["fixings"] == [among_all]
    assert traced == {("3M",)}


def test_text_and_page_are_the_same_from_columns_as_from_records(data):
    explanation = explained(data)
    copied = pickle.loads(pickle.dumps(explanation))
    text, page = explanation.to_text(), explanation.to_html()
    stored = Explanation(data=json.loads(explanation.to_json()), warnings=explanation.warnings)
    assert (stored.to_text(), stored.to_html()) == (text, page)
    assert copied == stored


def test_each_row_has_the_file_and_line_that_hold_it(tmp_path):
    (tmp_path / "t").mkdir()
    (tmp_path / "t" / "a.csv").write_text("date,rate\n2020-01-01,9\n\n2020-01-02,4\n2020-01-02,5\n")
    (tmp_path / "t" / "b.csv").write_text("date,rate\n2020-01-02,2\n2020-01-01,9\n2020-01-02,4\n")
    rules = "inputs: {t: {columns: {date: date, rate: number}}}\n"
    rules += f"benchmarks: {{b: {{levels: [{{id: 1, value: sum(rate of t)}}], {ROUNDING}}}}}"
    (fixing,) = rulesdsl.explain(book(rules), tmp_path, date=DAY).data["fixings"]
    places = [(row["file"][-5:], row["line"], row["cells"]["rate"]) for row in fixing["rows"]]
    assert places == [("a.csv", 4, "4"), ("a.csv", 5, "5"), ("b.csv", 2, "2"), ("b.csv", 4, "4")]


def explain_a_join():
    rules = f"""
inputs:
  trades: {{columns: {{date: date, made: time, size: number}}}}
  quotes: {{columns: {{date: date, made: time, rate: number}}}}
sets:
  s:
    from: trades
    steps: [join: {{set: quotes, as: q}}, eligible: {{known: q.made <= made}}, latest: {{per: [made], by: q.made}}]
benchmarks: {{b: {{levels: [{{id: 1, value: sum(size * q.rate of s)}}], {ROUNDING}}}}}
"""
    trades = pl.DataFrame({"date": DAY, "made": ["08:00", "10:30"], "size": [2, 3]})
    quotes = pl.DataFrame({"date": DAY, "made": ["09:00", "10:00", "11:00"], "rate": [5, 7, 9]})
    return rulesdsl.explain(book(rules), {"trades": trades, "quotes": quotes}, date=DAY)


def test_rows_that_cannot_be_traced_are_not_left_out_in_silence(monkeypatch):
    assert not explain_a_join().warnings
    monkeypatch.setattr("rulesdsl.engine.rows.frames.MOST_ROWS", 5)
    explanation = explain_a_join()
    assert explanation.data["fixings"][0]["value"] == "21.000000"
    assert [each.code for each in explanation.warnings] == ["not-traced"]
    assert "are missing from the explanation" in explanation.to_html()


def test_a_join_of_too_many_pairs_is_told_as_an_as_of_join(monkeypatch):
    monkeypatch.setattr(tracer, "_MOST_PAIRS", 5)
    (fixing,) = explain_a_join().data["fixings"]
    assert fixing["value"] == "21.000000"
    assert [(row["id"], row["fate"], row["rule"]) for row in fixing["rows"]] == [
        ("trades 1", "excluded", "s: known"),
        ("trades 2", "used", "sum(size * q.rate of s)"),
        ("quotes 1", "superseded", "s: join"),
        ("quotes 2", "used", "sum(size * q.rate of s)"),
        ("quotes 3", "superseded", "s: join"),
    ]


def long_chain(days=200):
    """Its days, and its table. Each rate is 7, and the fractions grow past what is worked out exactly each day."""
    dates = [date(2020, 1, 1) + timedelta(number) for number in range(days)]
    return dates, {"t": pl.DataFrame({"date": dates, "rate": [7] * days})}


def test_the_end_of_a_long_chain_has_its_exact_value():
    dates, tables = long_chain()
    (fixing,) = rulesdsl.explain(book(CHAIN), tables, start=dates[0], date=dates[-1]).data["fixings"]
    assert Fraction(fixing["exact"]) == Fraction(36507, 36500) ** 3


def test_a_bad_step_late_in_a_long_chain_is_one_finding():
    dates, tables = long_chain()
    # (1 + 7 / 36500) ** 3 is 1.00057545...
    values = ["1.000192", "1.000384", *["1.000575"] * 178, *["1.000675"] * 20]
    published = pl.DataFrame({"date": dates, "value": values})
    found = rulesdsl.reconcile(book(CHAIN), tables, published=published, step_by_step=True)
    assert [(each.date, each.computed) for each in found.differences] == [(dates[180], Decimal("1.000575"))]
