"""A record of some of a day's keys costs only their accounts, and holds what a record of the whole day would."""

import json

import pytest

import rulesdsl
from rulesdsl.ledger import accounting, records
from rulesdsl.ledger.store import Store
from tests.books import book, table

DAY = "2024-04-10"
RULES = """
dimensions: {name: [A, B, C, D, E, F]}
inputs: {t: {columns: {date: date, name: name, x: number}}}
benchmarks:
  b:
    by: [name]
    levels: [{id: 1, value: 'FORMULA'}]
    rounding: {unit: number, places: 0, mode: down}
"""


def day(formula, date=DAY):
    rows = [(f"2024-04-{number:02}", name, number) for number in (1, 5, 9, 10, 11) for name in "ABCDEF"]
    return {
        "rulebook": book(RULES.replace("FORMULA", formula)),
        "data": {"t": table("date,name,x", rows)},
        "date": date,
    }


@pytest.fixture
def accounted(monkeypatch):
    """The keys of the fixings that are accounted for."""
    keys, accounts = [], accounting.accounts

    def noting(run, outcomes):
        keys.extend(outcome.key[0] for outcome in outcomes)
        return accounts(run, outcomes)

    monkeypatch.setattr(accounting, "accounts", noting)
    return keys


@pytest.mark.parametrize(
    ("days_back", "keys", "days_kept"), [(0, "B", ["10"]), (1, "B", ["09", "10"]), (5, "BACDEF", ["05"])]
)
def test_other_keys_are_accounted_for_only_if_the_latest_rows_do_not_replay(
    ledger, path, accounted, days_back, keys, days_kept
):
    (entry,) = ledger.publish(**day(f"only(x of t[date = today - {days_back} days])"), key={"name": "B"}).entries
    assert (entry.fixing.value, "".join(accounted)) == (10 - days_back, keys)
    store = Store(path)
    rows = store.blob(json.loads(store.rows()[0].body)["evidence"])["inputs"]["t"]["rows"]
    assert [(row[2][-2:], row[3]) for row in rows] == [(each, name) for each in days_kept for name in "ABCDEF"]
    assert ledger.verify().faults == ()


def test_a_run_against_the_ledger_accounts_for_nothing(path, accounted):
    assert (len(rulesdsl.run(**day("only(x of t)"), ledger=path)), accounted) == (6, [])


@pytest.mark.parametrize(("delayed", "published"), [("09:00", 0), ("09:10", 0), ("09:50", 0), ("10:10", 1)])
def test_a_delay_holds_back_what_reads_it_through_any_number_of_others(ledger, delayed, published):
    schedule = "{schedule: {from: 09:00, until: 10:10, every: 10min}}"
    rules = RULES.replace("[A, B, C, D, E, F]", schedule).replace("name: name, ", "")
    rulebook = book(rules.replace("FORMULA", "(previous(b) otherwise 0) + 1"))
    ledger.delay(rulebook, date=DAY, key={"name": delayed}, reason="In doubt")
    receipt = ledger.publish(rulebook, {"t": table("date,x", [(DAY, 1)])}, date=DAY, key={"name": "10:00"})
    assert len(receipt.entries) == published


def test_a_fixing_rests_on_the_same_rows_alone_as_in_its_whole_day(ledger):
    others = day("only(x of t) + sum(x of t[name = all] where name != outer(name))")
    receipts = [ledger.publish(**others, key=key) for key in ({"name": "B"}, None, {"name": "E"})]
    assert [[entry.fixing.value for entry in each.entries] for each in receipts] == [[60], [60] * 5, []]


def test_only_the_days_that_the_rules_read_are_parsed(ledger, monkeypatch):
    formula, parsed, entries_of = "(b[date = today - 2 days] otherwise 0) + count(t) + 1", [], records.entries_of
    for number in (5, 6, 7, 8, 9):
        ledger.publish(**day(formula, f"2024-04-{number:02}"), accept_gaps=True)

    def noting(row, body):
        parsed.append(row.date)
        return entries_of(row, body)

    monkeypatch.setattr(records, "entries_of", noting)
    # The 6th and 8th have no row, and add 1 each. The 10th has one, and adds 2.
    assert {entry.fixing.value for entry in ledger.publish(**day(formula)).entries} == {4}
    # The day before has the last record, whose data is compared with today's.
    assert parsed == ["2024-04-08", "2024-04-09", DAY]


def test_a_day_that_no_timestamp_reaches(ledger):
    timed = "inputs: {u: {optional: true, columns: {time: timestamp, name: name}}, "
    data = {"t": table("date,name,x", [("2300-01-01", "A", 7)]), "u": table("time,name", [("2024-01-01 10:00", "Z")])}
    far = {"rulebook": book(RULES.replace("FORMULA", "only(x of t)").replace("inputs: {", timed)), "data": data}
    (entry,) = ledger.publish(**far, date="2300-01-01", key={"name": "A"}, now="10:00").entries
    assert (entry.fixing.value, ledger.verify().faults) == (7, ())
    assert rulesdsl.show(far["rulebook"], "u", data, date="2300-01-01").rows == []
