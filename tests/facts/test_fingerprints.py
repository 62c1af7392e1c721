"""Rulebooks that can behave differently have different fingerprints, and `diff` says why."""

import io
import shutil
import subprocess
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.functions.registry import FUNCTIONS
from tests.books import benchmarks, book, table

DAY = "2024-01-03"
TRADES = """\
dimensions: {desk: [A, B]}
inputs:
  trades: {columns: {date: date, time: timestamp, team: text, rate: number, amount: number}}
"""
ROWS = [
    ("2024-01-02", "2024-01-02 16:00", "A", 7, 10),
    (DAY, "2024-01-03 09:00", "A", 1, 10),
    (DAY, "2024-01-03 10:00", "A", 3, 30),
    (DAY, "2024-01-03 11:00", "B", 0, 20),
]

# As release 285d90c computes them. Its ledgers hold these, so none may ever change.
RELEASED = {
    "estr-compounded": "d1aacbdcbf936c208c44edc2551ce7cacd04b532859f8b21d97fa66f2eceea58",
    "euroyen-tibor-submission": "78e7e9c40d8985cf4261719ff78bf7d8b7ccf499f150df51e08faa39de265559",
    "euroyen-tibor": "81518adc3116e617db5c21e46ef2d4e7f66b9937465753ecb405e41b23938b32",
    "jpy-tibor-submission": "a61ce3624c2a1bf8d7f9ec13ead533d50ffee0554c5814659cbfa988bb09966c",
    "jpy-tibor": "884dee85ffd26cb967977315b596c363c96be2c4f90c1af80b96482f282f1953",
    "sofr-compounded": "6d36ecdc58b16dd8601167c7b0c9778e00d2f864009e09442e079db608fc8b20",
    "tokyo-repo-rate": "350790f63a314b3459b19adf47b357cdb595882b3c336361d72f405246c97caf",
    "tokyo-swap-rate": "a0a1bb932b780192210e71e2a942e3e341788d7da105da6ef9539490873d857d",
    "torf": "c06a0cd1134dcda1b6437e39b84666e3dbb1789df11c74494fda71aa1ee65817",
    "usd-libor": "514ad0491853b4ba3d3a911c6f002cb3b9ebaf5bc570b84aa4bcc1c16aadadb8",
}


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The release's own rulebooks, since today's have been edited."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    command = ["git", "archive", "--format=zip", "285d90c", "methodologies"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("This copy lacks the release's commit")
    folder = tmp_path_factory.mktemp("released")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder / "methodologies"


@pytest.mark.parametrize("id", RELEASED)
def test_a_released_rulebook_keeps_its_fingerprint(id, released):
    assert fingerprint(load(released / id)) == RELEASED[id]


def test_overloads_keep_their_numbers():
    """A fingerprint holds the position of an overload, so a new one goes last."""
    released = {
        "+": "number,number date,period duration,duration time,duration timestamp,duration",
        "-": "number,number number date,period period duration,duration time,duration timestamp,duration "
        "time,time timestamp,timestamp",
        "*": "number,number number,period number,duration",
        "/": "number,number duration,duration",
        "=": "text,text any,any",
        "!=": "text,text any,any",
        "differs": "text,text any,any",
    }
    for name, signatures in released.items():
        now = " ".join(",".join(argument.kind or "any" for argument in entry.arguments) for entry in FUNCTIONS[name])
        assert now.startswith(signatures)


def with_steps(steps, value, more=""):
    return book(f"{TRADES}sets:\n  s: {{from: trades, steps: [{', '.join(steps)}]}}\n{more}{benchmarks(x=value)}")


def outcome(rules):
    """The one fixing's value, or the code of the error that stops the run."""
    try:
        (fixing,) = rulesdsl.run(rules, {"trades": table("date,time,team,rate,amount", ROWS)}, date=DAY)
    except rulesdsl.RulesError as error:
        return error.problems[0].code
    return None if fixing.value is None else Fraction(fixing.value)


def told(old, new):
    """What `diff` says, having checked that it and the fingerprints agree in both directions."""
    said = [" ".join(str(change).split()) for change in rulesdsl.diff(old, new)]
    assert bool(said) == bool(rulesdsl.diff(new, old)) == (fingerprint(load(old)) != fingerprint(load(new)))
    return " ".join(said)


INVERSE = "derive: {inverse: 3 / rate}"
INTEREST = "derive: {interest: rate * amount}"
POSITIVE = "eligible: {positive: rate > 0}"
TRIM = "trim: {by: rate, weight: amount, highest: 10, straddling: %s}"
TWO_DAYS = "window: {on: time, from: business_day(-1) at 00:00, until: today at 24:00}"
COPIES = "preceding: {as: before, by: time}"
STOPS = "division-by-zero"


@pytest.mark.parametrize(
    ("first", "second", "value", "outcomes", "said"),
    [
        # The trim leaves 20 of the 30 that were dealt at 3.
        (
            INTEREST,
            TRIM % "pro_rata",
            "sum(interest of s)",
            (100, 70),
            "The place of column `interest` of set `s` changes from before the trim step to after the trim step.",
        ),
        (INVERSE, POSITIVE, "sum(inverse of s)", (STOPS, 4), "before test `positive` to after test `positive`"),
        (INVERSE, "earliest: {by: time}", "sum(inverse of s)", (STOPS, 3), "after the earliest step"),
        (INVERSE, "window: {on: rate, after: 0}", "sum(inverse of s)", (STOPS, 4), "after the window step"),
        (INVERSE, "trim: {by: rate, lowest: 1}", "sum(inverse of s)", (STOPS, 4), "after the trim step"),
        (INTEREST, TWO_DAYS, "count(s)", (3, 4), "The day of a row of set `s` changes. was: its own date"),
        ("eligible: {}", TWO_DAYS, "count(s)", (3, 4), "now: the window step, then a step with no tests"),
        ("derive: {desk: team}", "latest: {by: time}", "count(s[desk = all])", (2, 1), "after the latest step"),
        (
            "derive: {desk: team}",
            "derive: {peers: count(rows)}",
            "max(peers of s[desk = all])",
            (2, 3),
            "before column `peers` to after column `peers`",
        ),
        (
            "derive: {desk: team}",
            "eligible: {top: rate = max(rate)}",
            "count(s[desk = all])",
            (2, 1),
            "after test `top`",
        ),
        (
            INVERSE,
            """derive: {desk: 'if rate > 0 then "A" else missing'}""",
            "sum(inverse of s[desk = all])",
            (STOPS, 4),
            "after column `desk`",
        ),
    ],
)
def test_steps_that_cannot_swap(first, second, value, outcomes, said):
    old, new = with_steps([first, second], value), with_steps([second, first], value)
    assert (outcome(old), outcome(new)) == outcomes
    assert said in told(old, new)


@pytest.mark.parametrize(
    ("first", "second", "value", "both"),
    [
        (INTEREST, POSITIVE, "sum(interest of s)", 100),
        (INTEREST, TRIM % "keep_whole", "sum(interest of s)", 100),
        (INTEREST, "earliest: {by: time}", "sum(interest of s)", 10),
        (INTEREST, COPIES, "sum(interest of s)", 100),
        (INTEREST, "derive: {half: rate / 2}", "sum(interest + half of s)", 102),
        ("derive: {half: rate / 2}", POSITIVE, "sum(half of s)", 2),
        ("derive: {half: rate / 2}", TRIM % "pro_rata", "sum(half of s)", 2),
        ("derive: {desk: team}", POSITIVE, "count(s[desk = all])", 2),
    ],
)
def test_steps_that_can_swap(first, second, value, both):
    old, new = with_steps([first, second], value), with_steps([second, first], value)
    assert outcome(old) == outcome(new) == both
    assert told(old, new) == ""


def test_a_column_that_can_fail_is_placed_through_the_columns_made_from_it():
    twice = "derive: {twice: 2 * inverse}"
    old, new = (
        with_steps(each, "sum(twice of s)") for each in ([INVERSE, twice, POSITIVE], [POSITIVE, INVERSE, twice])
    )
    assert (outcome(old), outcome(new)) == (STOPS, 8)
    assert "The place of column `inverse`" in told(old, new)


@pytest.mark.parametrize(
    ("step", "column", "outcomes"),
    [("group: {total: sum(amount)}", "one", (3, 4)), (COPIES, "before.one", (4, 2))],
)
def test_a_union_hides_the_loss_of_a_column(step, column, outcomes):
    # `other` has `one` in three rows, and `before.one` in two.
    more = f"  other: {{from: trades, steps: [derive: {{one: 1}}, {COPIES}]}}\n  both: {{from: [s, other]}}\n"
    value = f"count(both where present({column}))"
    old, new = with_steps(["derive: {one: 1}", step], value, more), with_steps([step, "derive: {one: 1}"], value, more)
    assert (outcome(old), outcome(new)) == outcomes
    assert "The place of column `one` of set `s`" in told(old, new)


def test_a_key_made_from_a_name_that_a_group_gives_again():
    steps = ["derive: {desk: team}", "group: {team: last(team by time)}"]
    old, new = (with_steps(each, "count(s[desk = all])") for each in (steps, steps[::-1]))
    assert (outcome(old), outcome(new)) == (2, 1)
    assert "from before the group step to after the group step" in told(old, new)


def test_reading_the_day_leaves_out_a_key_that_would_fail():
    head = """\
dimensions: {desk: {values: {A: {}, B: {until: 2023-12-31}}}}
parameters: {size: {by: desk, value: {A: 2, B: 0}}}
inputs: {trades: {columns: {rate: number}}}
"""
    steps = ["derive: {unit: rate / size}", "derive: {day: today}"]
    old, new = (
        book(f"{head}sets: {{s: {{from: trades, steps: [{', '.join(each)}]}}}}\n{benchmarks(x='count(s[desk = all])')}")
        for each in (steps, steps[::-1])
    )
    assert outcome(new) == 4
    assert "from before column `day` to after column `day`" in told(old, new)


@pytest.mark.parametrize("guard", ["rate > 0", "rate / amount > 0", 'team = "A"'])
@pytest.mark.parametrize("name", ["a_guard", "the_guard"])
def test_a_test_that_guards_another(name, guard):
    tests = [f"{name}: {guard}", "high: 3 / rate > 2"]
    old, new = (with_steps([f"eligible: {{{', '.join(each)}}}"], "count(s)") for each in (tests, tests[::-1]))
    assert (outcome(old), outcome(new)) == (1, STOPS)
    assert told(old, new).count("The place of test") == 1


def test_tests_that_cannot_fail_are_in_no_order():
    tests = ["positive: rate > 0", "large: amount / 10 > 1"]
    old, new = (with_steps([f"eligible: {{{', '.join(each)}}}"], "count(s)") for each in (tests, tests[::-1]))
    assert told(old, new) == ""


def test_thresholds_are_in_order():
    tests = ["many: count(trades) > 3", "ratio: 1 / (count(trades) - 3) > 0"]
    level = "      - id: 1\n        thresholds: {%s}\n"
    old, new = (
        book(TRADES + benchmarks(x="1").replace("      - id: 1\n", level % ", ".join(each)))
        for each in (tests, tests[::-1])
    )
    assert (outcome(old), outcome(new)) == (None, STOPS)
    assert "now: threshold `ratio`, then threshold `many`" in told(old, new)


def test_carrying_one_row_in_all():
    window = "window: {on: time, from: today at 10:30, until: today at 24:00%s}"
    old, new = (with_steps([window % carry], "count(s)") for carry in ("", ", carry: []"))
    assert (outcome(old), outcome(new)) == (1, 2)
    assert "keep also the last row before that window" in told(old, new)


THIRD = "0." + "3" * 30


@pytest.mark.parametrize(
    ("declared", "before", "after", "said"),
    [
        ("parameters: {p: %s}", "None", "missing", "from None to missing"),
        ("parameters: {p: %s}", "True", "true", "from True to true"),
        ("parameters: {p: %s}", "1/2", "0.5", "from 1/2 to 0.5"),
        ("parameters: {p: %s}", THIRD + "1", THIRD + "2", "was: exactly 3333"),
        ("parameters: {p: %s}", "['a, b']", "[a, b]", "from the list [“a, b”] to the list [“a”, “b”]"),
        ("parameters: {p: {value: x, choices: [x, %s]}}", "'y, z'", "y, z", "“y, z” to “x”, “y”, “z”"),
        ("dimensions: {d: [a, b]}\nparameters: {p: {value: 1%s}}", "", ", by: d", "from 1 to 1, by d (a, b)"),
        ("dimensions: {d: {values: {a: {n: %s}}}}", THIRD + "1", THIRD + "2", "n exactly 3333"),
        ("dimensions: {d: {values: {a: {aliases: %s}}}}", "['x, also written y']", "[x, y]", "also written “y”"),
        ("inputs: {t: {columns: {c: {type: optional text%s}}}}", "", ", default: None", "blank means None"),
        ("inputs: {t: {columns: {c: {type: text, aliases: %s}}}}", "['a, b']", "[a, b]", "the header “b”"),
        ("inputs: {t: {columns: {c: %s}}}", "['a, b']", "[a, b]", "from one of “a, b”"),
        ("inputs: {t: {columns: {c: %s}}}", "text", "verbatim", "read as written"),
    ],
)
def test_figures_and_texts_that_look_alike(declared, before, after, said):
    old, new = (book(f"{declared % each}\n{benchmarks(x='1')}") for each in (before, after))
    assert said in told(old, new)


def test_a_time_and_a_duration_of_one_length():
    rest = benchmarks(x="1") + "    publication: {columns: {shown: p}}\n"
    old, new = (book(f"parameters: {{p: {each}}}\n{rest}") for each in ("11:00", "11h"))
    assert told(old, new) == "Parameter `p` changes from 11:00:00 to 11h."


def test_a_text_is_told_with_the_benchmark_that_brings_it():
    new = book(benchmarks(x="1", y="2") + """    publication: {columns: {code: '"Y1"'}}\n""")
    assert "Output column `code` of benchmark `y` is added" in told(book(benchmarks(x="1")), new)


def test_the_rules_of_a_day_have_their_order_too():
    old, new = (with_steps(each, "sum(inverse of s)") for each in ([INVERSE, POSITIVE], [POSITIVE, INVERSE]))
    (change,) = rulesdsl.diff(old, new, start=DAY, end=DAY)
    assert change.subject == "the place of column `inverse` of set `s`"
