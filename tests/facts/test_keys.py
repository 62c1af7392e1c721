"""A change under any of these keys of the language reaches the diff and the methodology's English."""

import re
from functools import cache

import pytest

from rulesdsl.auditing.site.pages import methodology_alone
from rulesdsl.authoring.diff import changes
from rulesdsl.compiler.files import StoredFiles
from rulesdsl.compiler.stages import compile_rulebook
from rulesdsl.facts.rulebook_facts import facts
from rulesdsl.graph.rulebook import Sources

# Each «old|new» is one change.
RULEBOOK = """\
format: 1
id: keys
title: Keys
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {based_on: «first|second»}
calendars:
  first: {country: «GB|US», description: «Banks.|Brokers.», cite: «S1|S2», assumption: «All year.|For now.»}
  second: {market: «NYSE|ECB», weekend: «[Sunday]|[Friday]», closed: «12-24|12-31», open: «2024-07-04|2024-12-25»}
  third: {country: US, subdivision: «NY|CA», categories: «public|government», based_on: «first|second»}
provisions:
  S1: {title: «Days|Holidays», out_of_scope: «Governance.|Audit.»}
  S2: Rates
  S3: {title: Summary, restates: «S1|S2»}
dimensions:
  tenor: [1M, 3M]
  slot: {schedule: {from: «09:00|08:00», until: «11:00|12:00», every: «60min|30min»}}
parameters:
  least: {value: 5, until: «2025-06-30|2025-07-31», called: «the floor|the minimum», operating: «false|true»}
  gap: {value: 1, changes: {2024-06-01: 2}«|, until: 2025-01-31»}
inputs:
  trades:
    deadline: today at «10:00|10:30»
    contributor: «bank|desk»
    columns:
      date: date
      time: timestamp
      tenor: {type: tenor«|, not_in_force: keep»}
      bank: text
      desk: text
      rate: {type: percent, called: «the price|the yield»}
      amount: {type: number, scale: «1|1_000»}
  limits:
    columns: {start: timestamp, seen: timestamp, end: timestamp, expiry: timestamp, bank: text, desk: text}
formulas:
  less:
    arguments: «[x, y]|[y, x]»
    value: x «-|+» y
    description: «A gap.|A spread.»
    cite: «S2|S1»
    assumption: «Signed.|Exact.»
sets:
  followed:
    from: trades
    called: «the sequence|the series»
    steps:
      - «following|preceding»:
          per: «bank|desk»
          by: «time|amount»
          as: «later|then_on»
          derive: {share: amount / «2|3»}
  ranked:
    from: trades
    steps:
      - rank: {per: «bank|desk», by: «rate|amount», as: «place|position», ties: «shared|dense»}
      - rank: {by: rate, as: turn«|, ties: shared»}
  limited:
    from: trades
    steps:
      - join:
          set: limits
          as: limit
          as_of:
            moment: time«| - 1min»
            since: «start|seen»
            per: «bank|desk»
            max_age: «5min|10min»
      - join: {set: limits, as: life, as_of: {moment: time, since: start, before: «end|expiry»}}
  capped:
    from: trades
    steps:
      - repeat:
          until: count(rows) < «3|4»
          max_rounds: «10|20»
          update: {amount: amount / «2|4»}
          eligible: {small: amount < «50|60»}
  solved:
    from: trades
    steps:
      - solve:
          for: x
          such_that: sum(x * amount) = «1|2»
          from: «0|-1»
          to: «1|2»
          places: «6|8»
          per: «bank|desk»
values:
  total:
    called: «the tally|the number of rows»
    value: count(followed) + count(ranked) + count(limited) + count(capped) + count(solved)
benchmarks:
  fix:
    by: [tenor, slot]
    calendar: «third|second»
    levels: [{id: only, value: 'less(total, least) + gap'}]
    rounding: {unit: number, «significant_digits|places»: «4|5», mode: half_up}
    publication:
      at: today at 12:00
      timing: «by|around»
      grace: «5min|10min»
      corrections:
        «until|before»: today at «13:00|13:30»
        decided_by: «the board|the chair»
        decided_until: today at «14:00|14:30»
        material: «2|3»
      columns:
        trades_seen:
          value: count(trades)
          called: «the activity|the turnover»
          rounding: {unit: number, significant_digits: «2|3», mode: up}
warnings:
  thin: {when: total < 2, message: Thin., operating: «false|true»}
"""
CHANGE = re.compile(r"«([^|»]*)\|([^»]*)»")
FINGERPRINT = re.compile("[0-9a-f]{64}")


@cache
def version(changed_at):
    """The facts and the page of the rulebook with only the change that starts at this offset."""
    text = CHANGE.sub(lambda change: change[2] if change.start() == changed_at else change[1], RULEBOOK)
    rulebook = compile_rulebook(StoredFiles(Sources("rulebook.yaml", {"rulebook.yaml": text}, {})))
    return facts(rulebook), FINGERPRINT.sub("", methodology_alone(rulebook, {}))


@pytest.mark.parametrize("change", list(CHANGE.finditer(RULEBOOK)), ids=lambda change: change[0])
def test_a_change_is_told(change):
    (old_facts, old_page), (new_facts, new_page) = version(None), version(change.start())
    said = " ".join(map(str, changes(old_facts, new_facts)))
    assert said
    assert not re.search("written with|stands for something else", said), "The English of both sides is the same."
    assert old_page != new_page
