"""Rewrites that mean nothing change no fixing. RULESDSL_CASES sets how many generated cases each is tried on."""

import os
from datetime import timedelta
from difflib import unified_diff
from itertools import islice

import pytest
from attrs import evolve

import rulesdsl
from tests.generator import case_from_seed
from tests.generator.choosers import SeededChooser
from tests.generator.outcomes import STOPPED, differences, outcome, run
from tests.generator.rewrites import REWRITES
from tests.generator.tables import from_csv, to_csv

CASES = int(os.environ.get("RULESDSL_CASES", "8"))
_outcomes = {}


def outcome_once(case):
    """Most rewrites start from the same cases, and a run is what takes the time."""
    if repr(case) not in _outcomes:
        _outcomes[repr(case)] = outcome(case)
    return _outcomes[repr(case)]


def rewritten_cases(rewrite):
    """The seed and both sides, for each case that the rewrite changes."""
    for seed in range(100 * CASES):
        pair = rewrite(case_from_seed(seed), SeededChooser(seed))
        if pair is not None and repr(pair[0]) != repr(pair[1]):
            yield seed, *pair


@pytest.mark.parametrize("rewrite", REWRITES, ids=lambda rewrite: rewrite.__name__)
def test_a_rewrite_changes_no_fixing(rewrite):
    finished = 0
    for seed, before, after in islice(rewritten_cases(rewrite), CASES):
        expected = outcome_once(before)
        finished += STOPPED not in expected
        if found := differences(expected, outcome(after)):
            edits = unified_diff(before.to_yaml().splitlines(), after.to_yaml().splitlines(), n=0, lineterm="")
            pytest.fail("\n".join([f"seed {seed}", *found[:10], *edits, repr(before)]), pytrace=False)
    assert finished > CASES / 2


def run_day_by_day(case):
    """Runs each day alone, with the output of the days before as its history."""
    _, given = from_csv(case.inputs.get("history", "date\n"))
    history = [row for row in given if row["date"] < str(case.first)]
    keyed = {name for body in case.rulebook["benchmarks"].values() for name in body.get("by", [])}
    header, fixings = ["date", "benchmark", *sorted(keyed), "value", "level"], []
    for offset in range((case.last - case.first).days + 1):
        day = case.first + timedelta(days=offset)
        try:
            results = run(evolve(case, inputs=case.inputs | {"history": to_csv(header, history)}), day, day)
        except rulesdsl.RulesError as error:
            if error.problems[0].code == "closed-day":
                continue
            raise
        history += from_csv(results.to_csv())[1]
        fixings += results
    return fixings


def fits_in_a_file(fixings):
    """A number in `history` has at most 100 digits."""
    return STOPPED in fixings or all(len(f"{each['value'] or 0:f}") <= 100 for each in fixings.values())


def test_one_range_equals_runs_day_by_day():
    finished = 0
    for seed in range(CASES):
        case = case_from_seed(seed)
        expected = outcome_once(case)
        if not fits_in_a_file(expected):
            continue
        finished += STOPPED not in expected
        if found := differences(expected, outcome(case, run_day_by_day)):
            pytest.fail("\n".join([f"seed {seed}", *found[:10], repr(case)]), pytrace=False)
    assert finished > CASES / 2
