"""Tests taken in turn, and the steps that work in rounds."""

from fractions import Fraction
from math import floor

from tests.reference.aggregates import AGGREGATES
from tests.reference.document import formulas_of, in_force, parse
from tests.reference.numbers import round_to
from tests.reference.places import Row
from tests.reference.scalars import Stop, whole


def passes(tests, place, formulas):
    """Whether every test in force holds. None is asked after one that does not."""
    current = {name: test for name, test in (tests or {}).items() if place.day is None or in_force(test, place.day)}
    return all(formulas.value(condition, place) for _, condition in formulas_of(current, "test"))


def repeat(written, rows, shape, place, formulas):
    if not rows:
        return []
    most = formulas.value(parse(written["max_rounds"]), place)
    if most is None or not 1 <= whole(most) <= 1000:
        raise Stop("no such number of rounds")
    within, done = place.shapes.of_round(written, shape), 0
    while rows:
        if "until" in written and formulas.value(parse(written["until"]), place.each_row(rows, shape)[0]):
            break
        if done == most:
            raise Stop("the rounds do not settle")
        done += 1
        after = rows
        for name, formula in formulas_of(written.get("update")):
            after = [at.row.adding({name: formulas.value(formula, at)}) for at in place.each_row(after, within)]
        kept = [at.row for at in place.each_row(after, within) if passes(written.get("eligible"), at, formulas)]
        after = [Row({name: row.cells[name] for name in rows[0].cells}, row.rank) for row in kept]
        if "until" not in written and after == rows:
            break
        rows = after
    return rows


def root(gap, low, high, places):
    """Where `gap` changes its sign, rounded to these places."""
    if places is None or not 0 <= whole(places) <= 30:
        raise Stop("no such number of places")
    if low is None or high is None:
        return None
    if low >= high:
        raise Stop("the limits are the wrong way round")
    step, ends = Fraction(1, 10 ** whole(places)), []
    for end in (low, high):
        ends.append(gap(end))
        if not ends[-1]:
            return None if ends[-1] is None else round_to(end, step, "half_up")
    if ends[0] * ends[1] > 0:
        raise Stop("no root")
    answers = range(floor(low / step + Fraction(1, 2)), floor(high / step + Fraction(1, 2)) + 1)
    below, above = ends
    growth = 0
    while answers[0] != answers[-1]:
        lower_half = answers[: (len(answers) + 1) // 2]
        between = (lower_half[-1] + Fraction(1, 2)) * step
        if not (found := gap(between)):
            return None if found is None else round_to(between, step, "half_up")
        if found * below > 0:
            answers, below, growth = answers[len(lower_half) :], found, Fraction(found, below)
        else:
            answers, above, growth = lower_half, found, Fraction(found, above)
    if 2 * growth > 3 or min(abs(below), abs(above)) > max(map(abs, ends)):
        raise Stop("a pole, and no root")
    return answers[0] * step


def reads_own_rows(syntax, shape, shapes):
    """Whether a formula has an aggregate of the rows that it stands among."""
    if isinstance(syntax, str):
        return False
    if syntax.form == "call" and syntax.parts[0] in AGGREGATES:
        source = shapes.clauses(syntax, shape).get("of")
        return source is None or source.text in ("rows", "others") or reads_own_rows(source, shape, shapes)
    return any(reads_own_rows(part, shape, shapes) for part in syntax.parts)
