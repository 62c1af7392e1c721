import pytest

from rulesdsl.api.rulebooks import load
from rulesdsl.authoring.diff import changes
from rulesdsl.facts.rulebook_facts import facts, fingerprint
from tests.books import benchmarks, book

BODY = f"""\
parameters:
  limit: {{changes: {{2020-01-01: {{value: 1, cite: §1}}}}}}
inputs: {{trades: {{columns: {{amount: number}}}}}}
sets:
  doubled: {{from: trades, steps: [{{derive: {{twice: 2 * amount}}, cite: §2}}]}}
{benchmarks(b="limit")}\
    publication:
      columns:
        total:
          value: sum(twice of doubled)
          rounding: {{unit: number, places: 0, mode: up, cite: §3}}
"""


@pytest.mark.parametrize("cite", ["§1", "§2", "§3"])
def test_diff_tells_of_notes_that_stored_fingerprints_leave_out(cite):
    old, new = load(book(BODY)), load(book(BODY.replace(cite, "§9")))
    assert [(change.old, change.new) for change in changes(facts(old), facts(new))] == [(f"“{cite}”", "“§9”")]
    assert fingerprint(old) == fingerprint(new)
