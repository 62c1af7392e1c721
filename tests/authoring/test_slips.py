from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.authoring.diff import changes
from rulesdsl.authoring.examples.reading import examples_file, read_examples
from rulesdsl.authoring.examples.running import job_of
from rulesdsl.authoring.slips.making import slipped, slips_of
from rulesdsl.authoring.slips.parts import DAYS
from rulesdsl.cli.main import execute
from rulesdsl.engine.run import Run
from rulesdsl.facts.rulebook_facts import facts
from rulesdsl.graph.reach import FIXINGS, Reach
from rulesdsl.output.results import fixings_of
from rulesdsl.problems import RulesError

RULEBOOK = """\
format: 1
id: rate
title: Rate
source: Made up
in_force: {from: 2024-01-02}
time_zone: Europe/London
calendar: {country: GB, subdivision: ENG}
parameters:
  least: {value: 1_000, changes: {2024-04-01: 2_000}}
  unread: 7
inputs:
  trades:
    columns: {time: timestamp, rate: percent, amount: number}
sets:
  counted:
    from: trades
    steps:
      - window: {on: time, until: today at 16:00}
      - eligible:
          sound: amount >= least and rate < 15%
benchmarks:
  rate:
    levels:
      - {id: large, value: mean(rate of counted where amount > 0)}
      - {id: all, value: max(rate of counted where amount > 0)}
    rounding: {unit: percent, places: 2, mode: down}
"""
EXAMPLES = """\
format: 1
examples:
  One trade at the limits:
    date: 2024-04-02
    inputs:
      trades: |
        time,rate,amount
        2024-04-02 16:00,14.019,2000
    expect: [{value: 14.01, level: large}]
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "rulebook.yaml").write_text(RULEBOOK)
    (tmp_path / "examples.yaml").write_text(EXAMPLES)
    return tmp_path


def by_name(rulebook):
    return {(slip.rule, slip.name): slip for slip in slips_of(rulebook, Reach(rulebook))}


def test_what_one_example_misses(folder):
    slips = rulesdsl.test(folder, slips=True).slips
    assert [(each.place.line, each.message.split("`")[3]) for each in slips.unnoticed] == [
        (5, "first day moved to 2023-12-29"),
        (5, "first day moved to 2024-01-03"),
        (9, "1000 to 999"),
        (9, "1000 to 1001"),
        (9, "change of 2024-04-01 moved to 2024-03-28"),
        (9, "change of 2024-04-01 moved to 2024-04-03"),  # 1 April is Easter Monday
        (9, "2000 to 1999 from 2024-04-01"),
        (18, "16:00:00 to 16:00:01 in today at 16:00"),
        (20, "dropped"),
        (20, "without amount >= least"),
        (20, "< to <= in rate < 15%"),
        (20, "without rate < 15%"),
        (20, "15% to 16% in rate < 15%"),
        (24, "> to >= in amount > 0"),
        (24, "0 to 1 in amount > 0"),
        (25, "> to >= in amount > 0"),
        (25, "0 to 1 in amount > 0"),
        (26, "down to floor"),
    ]
    # 2001, `before`, 15:59:59, `>`, 14%, the swap, one and three places, and half_down.
    assert (slips.noticed, slips.waived) == (9, 0)


@pytest.mark.parametrize(
    ("rule", "name", "old", "new"),
    [
        ("counted.sound", "15% to 16% in rate < 15%", "15%", "16%"),
        ("counted.sound", ">= to > in amount >= least", ">=", ">"),
        ("counted.window", "end excluded", "until:", "before:"),
        ("rate.rounding", "down to floor", "down", "floor"),
    ],
)
def test_a_slip_is_what_the_edit_compiles_to(folder, rule, name, old, new):
    rulebook = load(folder)
    (folder / "edited.yaml").write_text(RULEBOOK.replace(old, new))
    edited = facts(load(folder / "edited.yaml"))
    assert not list(changes(facts(slipped(rulebook, by_name(rulebook)[rule, name])), edited))
    assert list(changes(facts(rulebook), edited))


def test_waivers(folder, capsys):
    waivers = """waivers:
  - {rule: rate.all, slips: ['> to >= in amount > 0', 0 to 2 in amount > 0], reason: Too small to count.}
  - {rule: rate, slips: levels large and all swapped, reason: Not so.}
  - {rule: unread, slips: 7 to 8, reason: Not read.}
"""
    (folder / "examples.yaml").write_text(EXAMPLES + waivers)
    assert execute(["test", str(folder), "--slips"]) == 1
    printed = capsys.readouterr().out
    assert "27 slips: 9 noticed, 1 waived, 17 unnoticed; 3 stale waivers" in printed
    for message in ("has no slip `0 to 2 in amount > 0`", "An example notices `levels large", "made in `unread`"):
        assert message in printed
    (folder / "examples.yaml").write_text(EXAMPLES + "waivers: [{rule: rate, slips: dropped, reason: ''}]\n")
    with pytest.raises(RulesError, match="no reason"):
        rulesdsl.test(folder, slips=True)


def test_no_slips_while_an_example_fails(folder):
    (folder / "examples.yaml").write_text(EXAMPLES.replace("14.01,", "14.02,"))
    assert rulesdsl.test(folder, slips=True).slips is None


def test_a_slip_in_a_template_is_made_in_every_use():
    slip = by_name(load("torf"))["executions.an_outright", "dropped"]
    assert {part.name for part in slip.parts} == {"executions", "best_quotes"}


@pytest.mark.parametrize("name", ["rounds", "snapshots", "schedules"])
def test_borrowing_changes_no_result(name):
    path = Path(__file__).parents[1] / "conformance" / f"{name}.yaml"
    rulebook, example = load(path), read_examples(examples_file(path))[0]
    reach, lender = Reach(rulebook), Run(job_of(rulebook, example))
    lender.determine()

    def outcome(slip, borrows):
        try:
            run = Run(job_of(slipped(rulebook, slip), example))
            if borrows:
                run.borrow(lender, lambda node: reach.of(node).isdisjoint(slip.parts | {FIXINGS}))
            return fixings_of(rulebook, run.determine())
        except RulesError as error:
            return error.problems

    slips = [slip for slip in slips_of(rulebook, reach) if DAYS not in slip.parts][::3]
    assert slips
    for slip in slips:
        assert outcome(slip, True) == outcome(slip, False), slip.name


def test_levels_are_swapped_across_one_that_is_no_longer_in_force(folder):
    ended = "      - {id: early, until: 2024-02-29, value: 1%}\n      - {id: all, from: 2024-03-01,"
    (folder / "rulebook.yaml").write_text(RULEBOOK.replace("      - {id: all,", ended))
    rulebook = load(folder)
    orders = {
        name: [level.id for level in slipped(rulebook, slip).benchmarks["rate"].levels]
        for (_, name), slip in by_name(rulebook).items()
        if name.endswith("swapped")
    }
    assert orders == {
        "levels large and early swapped": ["early", "large", "all"],
        "levels large and all swapped": ["all", "large", "early"],
    }
