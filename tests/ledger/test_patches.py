"""A long chain's records, which are stored as patches of earlier ones."""

import json
import random
import shutil
from datetime import date, timedelta
from fractions import Fraction
from math import prod

import pytest

import rulesdsl
from rulesdsl.ledger import parts
from rulesdsl.ledger.patches import columns_of, content_of, patch_between, patched
from rulesdsl.ledger.store import Store, canonical
from rulesdsl.reading.reader import TextSource
from tests.books import book, floored, refusal
from tests.ledger.files import blob_bytes, format_of, tamper

FIRST, AGE = date(2020, 1, 1), 101
CHAIN = """
inputs: {t: {columns: {date: date, x: number}}}
values: {growth: '(growth[date = today - 1 day] otherwise 1) * (1 + only(x of t) / 1000)'}
benchmarks:
  index:
    levels: [{id: 1, value: growth}]
    rounding: {unit: number, places: 80, mode: floor}
    publication: {corrections: {within: 1h}}
"""
SCALARS = [None, True, False, 0, 1, -7, 10**30, 1.0, 0.5, "", "i1", "a\nb", "é"]


def any_json(chance, depth=4):
    kind, count = chance.randrange(3) if depth else 0, chance.randrange(4)
    if kind == 1:
        return [any_json(chance, depth - 1) for _ in range(count)]
    if kind == 2:
        return {key: any_json(chance, depth - 1) for key in chance.sample(["a", "0", ""], count)}
    return chance.choice(SCALARS)


def figures(age):
    return [n * n % 97 for n in range(age + 1)]


def day(age, x=None):
    """The file has a new name each day and its latest row first, so that no row stays where it was."""
    lines = [f"{FIRST + timedelta(n)},{each}" for n, each in enumerate(x or figures(age))]
    source = TextSource(f"t-{age}.csv", "\n".join(["date,x", *reversed(lines)]))
    return {"rulebook": book(CHAIN), "data": {"t": source}, "date": FIRST + timedelta(age)}


def index_of(x):
    return floored(prod(1 + Fraction(each, 1000) for each in x))


def bodies(path):
    return [json.loads(row.body) for row in Store(path).rows()]


@pytest.fixture(scope="module")
def grown(tmp_path_factory):
    """A ledger of five days, and after each its format and the size of its blobs."""
    path, states = tmp_path_factory.mktemp("chain") / "chain.ledger", []
    for age in range(AGE - 2, AGE + 3):
        rulesdsl.Ledger(path).publish(**day(age), now="12:00")
        states.append((format_of(path), blob_bytes(path)))
    return path, states


@pytest.fixture
def path(grown, tmp_path):
    return shutil.copyfile(grown[0], tmp_path / "test.ledger")


def test_a_patch_gives_back_any_json():
    chance = random.Random(1)
    for _ in range(50):
        earlier = [any_json(chance) for _ in range(40)]
        later = [any_json(chance), *earlier[chance.randrange(20) : 25], any_json(chance), *earlier[30:]]
        patch = json.loads(canonical(patch_between(columns_of(earlier), columns_of(later))))
        assert canonical(content_of(patched(columns_of(earlier), patch))) == canonical(later)


def test_the_example_of_the_format():
    earlier = columns_of({"rows": [[n, "a"] for n in range(2, 8)]})
    assert earlier == {
        (): ['o["rows"]'],
        ("rows",): ["l6"],
        ("rows", None): ["l2"] * 6,
        ("rows", None, 0): ["i2", *["i1"] * 5],
        ("rows", None, 1): ["sa"] * 6,
    }
    later = columns_of({"rows": [*([n, "a"] for n in range(2, 8)), [9, "b"]]})
    assert dict(patch_between(earlier, later)) == {
        (): [[0, 1]],
        ("rows",): ["l7"],
        ("rows", None): [[0, 6], "l2"],
        ("rows", None, 0): [[0, 6], "i2"],
        ("rows", None, 1): [[0, 6], "sb"],
    }


def test_a_patch_does_not_grow_with_what_it_leaves_alone():
    def pieces(count):
        earlier, later = ([[n * n % 97, n % 300 == 0] for n in range(end)] for end in (count, count + 1))
        return sum(len(own) for _, own in patch_between(columns_of(earlier[::-1]), columns_of(later[::-1])))

    assert pieces(6001) <= pieces(601) + 2


def test_only_a_long_chain_is_patched_and_raises_the_format(grown):
    path, states = grown
    assert [format for format, _ in states] == [1, 1, 2, 2, 2]
    (_, first), (_, second), *_, (_, fourth), (_, fifth) = states
    assert fifth - fourth < (second - first) / 2
    found, evidence = Store(path), [body["evidence"] for body in bodies(path)]
    assert [found.blob(each).get("patch_of") for each in evidence] == [None, None, *(evidence[n] for n in (1, 1, 3))]


def test_patched_records_are_replayed_explained_and_corrected(ledger):
    last = day(AGE + 2)
    assert Fraction(ledger.values()[-1].fixing.value) == index_of(figures(AGE + 2))
    stored, direct = ledger.explain(date=last["date"]).data, rulesdsl.explain(**last).data
    assert stored["fixings"] == direct["fixings"]
    assert ledger.publish(**last).entries == ()
    swapped = figures(AGE + 2)
    swapped[3], swapped[4] = swapped[4], swapped[3]
    assert refusal(ledger.publish, **day(AGE + 2, swapped)).code == "already-published"
    amended = [50, *figures(AGE + 2)[1:]]
    (entry,) = ledger.correct(**day(AGE + 2, amended), reason="A slip", now="12:30").entries
    assert Fraction(entry.fixing.value) == index_of(amended)
    found = ledger.verify()
    assert (found.replayed, found.faults) == (6, ())


def test_damage_is_named_in_every_record_that_builds_on_it_and_stops_no_new_one(ledger, path, tmp_path):
    tamper(path, f"DELETE FROM blobs WHERE digest = '{bodies(path)[3]['evidence']}'")
    ledger.publish(**day(AGE + 3))
    for found in (ledger.verify(), ledger.backup(tmp_path / "copy")):
        assert [(each.code, each.message[:8]) for each in found.faults] == [
            ("record-altered", "Record 4"),
            ("record-altered", "Record 5"),
        ]


def test_a_patch_that_would_not_give_the_part_back_is_not_stored(ledger, path, monkeypatch):
    monkeypatch.setattr(parts, "patch_between", lambda earlier, later: patch_between(earlier, earlier))
    ledger.publish(**day(AGE + 3))
    assert not any("patch_of" in Store(path).blob(bodies(path)[-1][part]) for part in ("evidence", "explanation"))
