"""If two rulebooks give different fixings, `diff` says so and their fingerprints differ."""

import os
from difflib import unified_diff

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.facts.rulebook_facts import fingerprint
from tests.generator import case_from_seed
from tests.generator.choosers import SeededChooser
from tests.generator.mutations import mutated
from tests.generator.outcomes import STOPPED, differences, outcome
from tests.generator.rewrites import plain_copy

CASES = int(os.environ.get("RULESDSL_CASES", "8"))
MUTANTS = 6  # of each case


def test_rulebooks_that_pass_for_the_same_give_the_same_fixings(tmp_path):
    compared = 0
    for seed in range(CASES):
        case, chooser = plain_copy(case_from_seed(seed)), SeededChooser(seed)
        old = case.write(tmp_path / str(seed))
        for index in range(MUTANTS):
            mutant = mutated(case, chooser)
            new = mutant.write(tmp_path / f"{seed}-{index}")
            try:
                changes = rulesdsl.diff(old, new)
            except rulesdsl.RulesError:
                continue  # one of them does not compile
            compared += 1
            same_fingerprint = fingerprint(load(old)) == fingerprint(load(new))
            if changes and not same_fingerprint:
                continue
            if found := differences(outcome(case), outcome(mutant)):
                edits = unified_diff(case.to_yaml().splitlines(), mutant.to_yaml().splitlines(), lineterm="")
                claim = f"seed {seed}: {len(changes)} changes, {'one fingerprint' if same_fingerprint else 'two'}"
                pytest.fail("\n".join([claim, *found[:10], *edits, repr(case)]), pytrace=False)
    assert compared > CASES * MUTANTS / 2


def test_mutations_do_change_fixings():
    changed = 0
    for seed in range(40):
        case = case_from_seed(seed)
        before, after = outcome(case), outcome(mutated(case, SeededChooser(seed)))
        if STOPPED not in before and STOPPED not in after and differences(before, after):
            changed += 1
        if changed == 2:
            break
    assert changed >= 2
