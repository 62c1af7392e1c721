"""`test`, `diff` and `impact`, on the rulebook that `new` writes."""

import csv
from decimal import Decimal

import pytest
import yaml

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.output.plots import level_colours
from tests.books import HEADER, book, edit, refusal, table


@pytest.fixture
def pair(tmp_path):
    old = rulesdsl.new(tmp_path / "old")
    return old, rulesdsl.new(tmp_path / "new", like=old)


def test_diff_ignores_layout_comments_and_key_order(pair):
    old, new = pair
    edit(new, "amount >= min_amount", "(amount>=min_amount)")
    edit(new, "1_000_000", "1e6")
    new.write_text(
        yaml.dump(yaml.load(new.read_text("utf-8"), yaml.BaseLoader), sort_keys=True, default_flow_style=True), "utf-8"
    )
    assert rulesdsl.diff(old, new) == ()
    assert fingerprint(load(old)) == fingerprint(load(new))


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ("amount >= min", "amount > min", "now: the `amount` is greater than the `min_amount`"),
        ("until: today at cut_off", "before: today at cut_off", "and before the `cut_off` on the day"),
        ("places: 4", "places: 3", "with 3 decimal places"),
        ("# changes", "changes", "The value from 2025-01-01 of parameter `min_trades` is added: 3."),
        ("[1M, 3M]", "[3M, 1M]", "changes from 1M, then 3M to 3M, then 1M"),
        ("[1M, 3M]", "[1M, 3M, 6M]", "`6M` of dimension `tenor` is added"),
        ("rate: percent", "rate: bp", "rate in basis points"),
        ("calendar: london", "calendar: {based_on: london, closed: [12-24]}", "24 December"),
        ("cite: §4", "cite: §4\n        until: 2024-12-31", "until 2024-12-31"),
        ("amount counts.", "amount is in.", "The assumption of"),
        ("17:00}", "17:00, approval: true}", "required before publication"),
    ],
)
def test_diff_tells_each_kind_of_change(pair, before, after, said):
    edit(pair[1], before, after)
    (change,) = rulesdsl.diff(*pair)
    assert said in str(change)
    assert fingerprint(load(pair[0])) != fingerprint(load(pair[1]))


def test_diff_tells_a_change_of_order(pair, cli):
    written = yaml.load(pair[1].read_text("utf-8"), yaml.BaseLoader)
    written["benchmarks"]["my-rate"]["levels"].reverse()
    written["sets"]["eligible_trades"]["steps"].reverse()
    pair[1].write_text(yaml.dump(written), "utf-8")
    code, output, _ = cli("diff", *pair)
    assert code == 1
    assert "now: level `previous`, then level `trades`" in output
    assert "now: test `large_enough`, then the window step" in output


def test_impact(pair):
    # With three trades needed: 1M keeps 5.2044 for 5.2143 and 5.2400, and 3M has nothing until its third day.
    (effect,) = rulesdsl.impact(pair[0], sample=True, overrides={"min_trades": 3}).effects
    assert (effect.fixings, effect.moved, effect.largest_move, effect.mean_move) == (
        6,
        2,
        Decimal("3.56"),
        Decimal("2.275"),
    )
    assert (effect.level_changes, effect.no_fixes_gained, effect.no_fixes_lost) == (2, 2, 0)


def test_a_sweep_as_csv_and_as_a_page(pair, cli, tmp_path):
    _, output, _ = cli("impact", pair[0], "--sample", "--sweep", "min_trades=2,3,4", "--format", "csv")
    assert [row["no_fixes_gained"] for row in csv.DictReader(output.splitlines())] == ["0", "2", "6"]
    assert cli("impact", pair[0], "--sample", "--sweep", "min_trades=2,3", "--out", tmp_path / "impact.html")[0] == 0
    assert (tmp_path / "impact.html").read_text("utf-8").count("<img") == 3


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("value: 5.2750, level: trades", "value: 5.2751, level: trades"),
        ("level: trades", "level: previous"),
        ("level: trades", "levle: trades"),
        ("{tenor: 3M, status: no_fix}", "{tenor: 6M, status: no_fix}"),
        ("{tenor: 3M, status: no_fix}", "{tenor: 3M}"),
        ("{tenor: 3M, status: no_fix}", "{status: no_fix}"),
        ("    date: 2024-04-02\n", "    date: 2024-04-02\n    warnings: [placeholders]\n"),
        ("1M,5.40,", "1M,5.4x,"),
    ],
)
def test_every_expectation_is_checked(pair, before, after, cli):
    examples = pair[0].with_name("examples.yaml")
    edit(examples, before, after)
    (failure,) = rulesdsl.test(pair[0]).failures
    assert "warnings" in after or after.strip() in examples.read_text("utf-8").splitlines()[failure.place.line - 1]
    assert cli("test", pair[0])[0] == 1


def test_a_new_rulebook_leaves_no_slip_unnoticed(pair, cli):
    assert cli("test", pair[0], "--complete", "--slips")[0] == 0


def test_coverage_names_what_is_never_seen(pair):
    edit(pair[0].with_name("examples.yaml"), "        2024-04-02 12:00,1M,9.00,999999\n", "")
    assert [gap.message for gap in rulesdsl.test(pair[0]).gaps] == [
        "The test `large_enough` of `eligible_trades` is never seen to fail."
    ]


def test_new_copies_what_a_bundled_rulebook_shares_and_overwrites_nothing(tmp_path):
    copy = rulesdsl.new(tmp_path / "mine", like="jpy-tibor")
    assert rulesdsl.diff("jpy-tibor", copy) == rulesdsl.test(copy).failures == ()
    edit(tmp_path / "mine/common/tibor-panel.yaml", "trim_count: {value: 2", "trim_count: {value: 1")
    assert len(rulesdsl.diff("jpy-tibor", copy)) == 1
    assert refusal(rulesdsl.new, tmp_path / "mine").code == "already-exists"


def test_a_level_has_its_colour_whichever_others_are_used():
    every, some = (level_colours("cab", used) for used in ({"a", "b", "c"}, {"No Fix", "b"}))
    assert (list(every), list(some), some["b"]) == (["c", "a", "b"], ["b", "No Fix"], every["b"])
    assert len({*every.values(), *some.values()}) == 4


def flat_rate(life="from: 2024-01-01", closed="", unit="percent, places: 2"):
    header = HEADER.replace("from: 2020-01-01", life).replace("weekend: []", f"weekend: [], closed: [{closed}]")
    return book(
        "inputs: {rates: {columns: {date: date, rate: percent}}}\n"
        "benchmarks:\n  b:\n    levels: [{id: a, value: mean(rate of rates)}]\n"
        f"    rounding: {{unit: {unit}, mode: down}}\n",
        header,
    )


FIVE_DAYS = {"rates": table("date,rate", [(f"2024-01-0{day}", "5.257") for day in range(1, 6)])}


@pytest.mark.parametrize(
    ("old", "days", "gained"),
    [
        ({"life": "from: 2024-01-01, until: 2024-01-03"}, {}, [4, 5]),
        ({"life": "from: 2024-01-02"}, {}, [1]),
        ({"closed": "01-01, 01-03, 01-05"}, {}, [1, 3, 5]),
        ({"closed": "01-01, 01-02, 01-04, 01-05"}, {"start": "2024-01-02", "end": "2024-01-04"}, [2, 4]),
    ],
)
def test_impact_tells_of_days_that_only_the_new_rules_have(old, days, gained):
    (effect,) = rulesdsl.impact(flat_rate(**old), flat_rate(), FIVE_DAYS, **days).effects
    assert [(shift.old, shift.new.date.day) for shift in effect.shifts] == [(None, day) for day in gained]


@pytest.mark.parametrize(
    ("old", "new", "move"),
    [
        ("percent, places: 2", "number, places: 5", "0.7"),  # from 5.25% to 0.05257, in basis points
        ("percent, places: 2", "bp, places: 1", "0.7"),
        ("number, places: 5", "percent, places: 2", "0.00007"),
    ],
)
def test_impact_measures_a_move_between_two_units(old, new, move):
    (effect,) = rulesdsl.impact(flat_rate(unit=old), flat_rate(unit=new), FIVE_DAYS).effects
    assert effect.largest_move == Decimal(move)
