"""The generator leaves out no construct of the language, and writes rulebooks that compile."""

import re
from functools import cache

from hypothesis import given, settings

import rulesdsl
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.syntax.steps_schema import STEPS
from tests.generator import case_from_seed, cases
from tests.generator.sites import sites, steps_of
from tests.generator.templates import written_out


@cache
def rulebooks():
    return [written_out(case_from_seed(seed).rulebook) for seed in range(300)]


def test_every_function_operator_and_aggregate_occurs():
    found = set()
    for rulebook in rulebooks():
        for site in sites(rulebook):
            found.update(re.findall(r"\w+(?=\()|\S+(?= )", re.sub(r'"[^"]*"', "", site.text)))
    assert {*FUNCTIONS, *REDUCERS, "each", "next", "previous"} - found == set()


def test_every_step_occurs_with_each_of_its_keys():
    steps = [step for rulebook in rulebooks() for step in steps_of(rulebook)]
    assert {keyword for keyword, _ in steps} == set(STEPS)
    wanted = {(keyword, key) for keyword, schema in STEPS.items() for key in schema.get("properties", {})}
    assert wanted - {(keyword, key) for keyword, body in steps for key in body} == set()


def test_nine_cases_in_ten_compile(tmp_path):
    compiled = 0
    for seed in range(30):
        problems = rulesdsl.check(case_from_seed(seed).write(tmp_path / str(seed)))
        compiled += all(problem.severity != "error" for problem in problems)
    assert compiled >= 27


def test_a_seed_gives_one_case():
    assert repr(case_from_seed(7)) == repr(case_from_seed(7)) != repr(case_from_seed(8))


@settings(max_examples=20)
@given(cases())
def test_a_drawn_case_has_data_for_its_inputs_and_a_short_run(case):
    required = {name for name, body in case.rulebook["inputs"].items() if "optional" not in body}
    assert required <= set(case.inputs) <= {*case.rulebook["inputs"], "history"}
    assert 1 <= (case.last - case.first).days <= 4
