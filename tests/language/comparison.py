"""The engine beside the reference interpreter. For many cases: `python -m tests.language.comparison COUNT [SEED]`."""

import gc
import os
import sys
import tempfile
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

from attrs import evolve

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.engine import blocks, run
from rulesdsl.engine.values import enclosures
from rulesdsl.functions.showing import show
from rulesdsl.graph.types import Kind, Type
from rulesdsl.reading import limits
from tests import reference
from tests.generator import case_from_seed
from tests.reference.scalars import Duration, Period, Time, Timestamp

_MOST_WORK = 8_000  # formulas worked out
_SHOWN_AS_TEXT = {Time: Kind.TIME, Duration: Kind.DURATION, Period: Kind.PERIOD, tuple: Kind.LIST}


def compare(case, folder):
    """Asserts that both give the same fixings and warnings, or that both stop. Gives a word for how the case ended."""
    path = case.write(folder)
    try:
        load(path)
    except rulesdsl.RulesError:
        return "refused"
    if (expected := _expected(case, path)) is None:
        case = _thinned(case)
        if (expected := _expected(case, case.write(folder))) is None:
            return "too slow for the reference"
    try:
        # Short blocks for some, so that they meet the seams between blocks and the threads that work ahead.
        # Some let go of their working after each day, and some read their files in pieces of a few rows.
        # Every fraction counts as long, and its limits are wide, so that they often leave the rounding in doubt.
        variety = len(case.to_yaml())
        with (
            patch.object(blocks, "LONGEST", [1, 2, blocks.LONGEST][variety % 3]),
            patch.object(run, "FIXINGS_IN_AN_AGE", [1, run.FIXINGS_IN_AN_AGE][variety % 5 % 2]),
            patch.object(limits, "PIECE_BYTES", [150, limits.PIECE_BYTES][variety % 7 % 2]),
            patch.multiple(enclosures, LONG=0, KEPT=[3, enclosures.KEPT][variety % 2]),
        ):
            results = rulesdsl.run(path, path.parent / "data", start=case.first, end=case.last)
    except rulesdsl.RulesError as error:
        assert isinstance(expected, reference.Stop), f"only the engine stops: {error}"
        return "both stop"
    assert not isinstance(expected, reference.Stop), f"only the reference stops: {expected}"
    assert_same(results, expected)
    return "equal"


def _expected(case, path):
    """The reference's results or its reason to stop; None if it would take too long."""
    try:
        return reference.determine(path, case.inputs, case.first, case.last, _MOST_WORK)
    except (reference.TooMuchWork, RecursionError):
        return None
    except reference.Stop as stop:
        return stop


def _thinned(case):
    """The same rulebook, on fewer rows and days. Nested aggregates cost the reference a power of their number."""
    inputs = dict(case.inputs)
    for name in inputs.keys() - {"panel", "history"}:
        inputs[name] = "".join(inputs[name].splitlines(keepends=True)[::3])
    return evolve(case, inputs=inputs, last=min(case.last, case.first + timedelta(2)))


def assert_same(results, expected):
    found = {(f.date, f.benchmark, tuple(f.key.values())): f for f in results}
    assert list(found) == list(expected.fixings), "other fixings are due"
    for name, fixing in found.items():
        own = expected.fixings[name]
        got = {"value": fixing.value, "level": fixing.level, "publish_at": fixing.publish_at, **fixing.columns}
        wanted = {"value": own.value, "level": own.level, "publish_at": own.publish_at, **own.columns}
        for column, cell in got.items():
            cell, meant = _comparable(cell), _comparable(wanted[column])
            assert cell == meant, f"{column} of {name}: the engine gives {cell}, and the reference {meant}"
    raised = [problem.message for problem in results.warnings if problem.code == "rulebook-warning"]
    assert len(raised) == len(expected.warnings), f"the engine warns {raised}, and the reference {expected.warnings}"
    for name in expected.warnings:
        assert any(f"(`{name}`" in message for message in raised)


def _comparable(cell):
    if isinstance(cell, Decimal):
        return Fraction(cell)
    if isinstance(cell, datetime):
        return cell.astimezone(UTC)
    if isinstance(cell, Timestamp):
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=cell // 1000)
    if type(cell) in _SHOWN_AS_TEXT:
        return show(cell, Type(_SHOWN_AS_TEXT[type(cell)]))
    return cell


def main(count, first=0):
    ends = Counter()
    gc.freeze()
    gc.set_threshold(100_000)
    for seed in range(first, first + count):
        if seed % 1000 == 0 and ends:
            print(dict(ends), flush=True)
        with tempfile.TemporaryDirectory() as folder:
            os.environ["XDG_CACHE_HOME"] = folder
            case = case_from_seed(seed)
            try:
                # Most faults lie in the rules and need few rows, so the time goes further on more rulebooks.
                ends[compare(_thinned(case) if seed % 5 else case, Path(folder, "case"))] += 1
            except Exception as error:
                ends["FAILED"] += 1
                print(f"seed {seed}: {error!r:.400}", flush=True)
    print(dict(ends))
    return 1 if ends["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
