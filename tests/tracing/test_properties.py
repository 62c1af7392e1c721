"""A seeded slice of the properties that explanations of random rulebooks must have."""

from collections import Counter

from tests.tracing.properties import check


def test_generated_rulebooks():
    checked = Counter()
    for seed in range(40):
        checked += check(seed)
        if all(checked[name] for name in ("steps", "deleted", "tests")):
            return
    raise AssertionError(f"Some property was never put to the test: {checked}")
