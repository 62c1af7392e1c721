"""Today's file may not rewrite, in silence, the past that the ledger was built on."""

import pytest

import rulesdsl
from tests.books import book, refusal, table
from tests.ledger.pairs import codes

INPUT = "inputs: {rates: {columns: {date: date, rate: percent}}}\n"
INDEX = """benchmarks:
  index:
    levels: [{id: 1, value: 100 * growth}]
    rounding: {unit: number, places: 2, mode: half_up}
"""
CHAIN = f"""{INPUT}values:
  growth: if today = 2024-04-01 then 1 else (growth * (1 + sum(rate of rates)))[date = today - 1 day]
{INDEX}"""
PRODUCT = f"""{INPUT}sets: {{past: {{from: rates, steps: [{{window: {{on: date, before: today}}}}]}}}}
values: {{growth: product(1 + rate of past)}}
{INDEX}"""


def on(day, rates, rules=CHAIN):
    """The arguments for a day of April. `rates` has each row's day and rate."""
    rows = [(f"2024-04-0{number}", rate) for number, rate in rates]
    return {"rulebook": book(rules), "data": {"rates": table("date,rate", rows)}, "date": f"2024-04-0{day}"}


@pytest.mark.parametrize("rules", [CHAIN, PRODUCT], ids=["chain", "product"])
def test_a_revised_rate_is_warned_of_until_the_error_is_on_record(ledger, path, rules):
    ledger.publish(**on(3, [(1, 10), (2, 10), (3, 5)], rules))
    # The rate of the 3rd was provisional, and no record relied on it.
    assert codes(ledger.publish(**on(4, [(1, 10), (2, 10), (3, 10), (4, 0)], rules))) == []
    revised = [(1, 10), (2, 20), (3, 10), (4, 0), (5, 0)]
    problem = refusal(ledger.publish, **on(5, revised, rules), strict=True)
    said = "A row of `rates` for 2024-04-02 has rate 20%, but record 2 of 2024-04-04 was built on rate 10%."
    assert (problem.code, problem.message, problem.place.line) == ("revised-data", said, 3)
    assert codes(rulesdsl.run(**on(5, revised, rules), ledger=path)) == ["revised-data"]
    ledger.correct(**on(4, revised, rules), reason="Revised by its source")
    (entry,) = ledger.publish(**on(5, revised, rules), strict=True).entries
    assert str(entry.fixing.value) == "145.20"  # 100 * 1.1 * 1.2 * 1.1


@pytest.mark.parametrize("rates, now", [([(2, 10)], "0%"), ([(1, 10), (1, 5), (2, 10)], "15%")])
def test_a_row_that_a_chain_gains_or_loses(ledger, rates, now):
    ledger.publish(**on(2, [(1, 10), (2, 10)]))
    (problem,) = ledger.publish(**on(3, [*rates, (3, 0)])).warnings
    said = f"`sum(rate of rates)` for 2024-04-01 is {now}, but record 1 of 2024-04-02 was built on 10%."
    assert (problem.code, problem.message) == ("revised-data", said)


def test_a_moving_window_and_a_new_price_of_an_old_bond_revise_nothing(ledger):
    rules = f"""inputs:
  trades: {{columns: {{time: timestamp, rate: percent}}}}
  bonds: {{columns: {{issued: date, price: number}}}}
sets:
  recent: {{from: trades, steps: [{{window: {{on: time, after: (today - 2 days) at 11:00, until: today at 11:00}}}}]}}
  alive: {{from: bonds, steps: [{{window: {{on: issued, until: today}}}}]}}
values: {{growth: mean(rate of recent) + mean(price of alive)}}
{INDEX}"""
    trades = [(f"2024-04-0{day} {hour}:00", day + hour) for day in (1, 2, 3, 4) for hour in (10, 12)]
    for day, rows, price in ((3, trades[1:5], 99), (4, trades[3:7], 98)):
        data = {"trades": table("time,rate", rows), "bonds": table("issued,price", [("2024-01-05", price)])}
        assert "revised-data" not in codes(ledger.publish(book(rules), data, date=f"2024-04-0{day}"))
