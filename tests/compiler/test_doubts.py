"""Rulebooks that compile, but not to what their author is likely to mean. Each earns a warning, and its remedy none."""

import pytest

import rulesdsl
from tests.books import HEADER, benchmarks, book

TRADES = "inputs:\n  trades: {columns: {date: date, time: timestamp, venue: [A, B], x: number}}\n"
ONE = benchmarks(b="1")
WINDOW = "{window: {on: time, after: business_day(-1) at 16:00, until: today at 16:00}}"
LEVELS = "benchmarks:\n  b:\n    rounding: {unit: number, places: 0, mode: up}\n    levels: "


def problems(path):
    """Without those about declarations and columns that a test has no use for."""
    found = rulesdsl.check(path)
    return [(each.severity, each.code) for each in found if not each.message.startswith(("No rule reads", "The input"))]


def of_set(source, steps):
    named = "  positive: {from: trades, steps: [{eligible: {above_zero: x > 0}}]}\n" if "positive" in source else ""
    return f"{TRADES}sets:\n{named}  s:\n    from: {source}\n    steps: [{steps}]\n" + benchmarks(b="sum(x of s)")


def of_venues(venues):
    return f"{TRADES}parameters:\n  venues: {venues}\n" + benchmarks(b="sum(x of trades where venue in venues)")


def of_template(template, arguments):
    use = f"{{eligible: {{use: tests, with: {arguments}}}}}"
    return f"templates:\n  tests: {template}\n" + of_set("trades", use)


def of_sectors(change):
    weight = f"{{by: sector, value: 1, changes: {{2024-01-02: {change}}}}}"
    body = f"dimensions:\n  sector: [banks, others]\nparameters:\n  weight: {weight}\n"
    return body + benchmarks(b='weight[sector = "banks"]')


def of_policy(policy):
    return benchmarks(a="1", b="1") + f"    publication: {{corrections: {policy}}}\n"


ON_A_VENUE = "{arguments: [venues], body: {on_a_venue: venue in $venues}}"
NAMED = "formulas:\n  mid: {arguments: [bid, offer], value: %s}\n" + benchmarks(b="mid(1, 2)")
FLAGS = "inputs:\n  t: {columns: {flags: {type: list, default: %s}}}\n" + benchmarks(b='count(t where "A" in flags)')
KIND = "parameters:\n  kind: %s\n" + benchmarks(b='if kind = "dealer" then 1 else 0')
HYPHENATED = {"rate": "1", "rate-30": "2"}

DOUBTS = {
    "thousands": ("split-number", benchmarks(b="least(5000, 1,000)"), benchmarks(b="least(5000, 1, 100)")),
    "decimal comma": ("split-number", benchmarks(b="greatest(1, 0,5%)"), benchmarks(b="greatest(3 - 1,0)")),
    "thousands as an option": (
        "split-number",
        TRADES + benchmarks(b="quantile(x of trades where x > 1,000)"),
        TRADES + benchmarks(b="quantile(x of trades where x > 1,0.5)"),
    ),
    "hyphen": ("shadowed-name", benchmarks(**HYPHENATED, b="rate-30"), benchmarks(**HYPHENATED, b="rate-300")),
    "misspelt choice": ("unknown-name", of_venues("[A, BB]"), of_venues("[a, B]")),
    "quotation marks": ("bad-literal", KIND % "'\"dealer\"'", KIND % '"dealer"'),
    "a key named others": ("shadowed-name", of_sectors("{others: 7}"), of_sectors("{banks: 1, others: 7}")),
    "list default": ("bad-value", FLAGS % "'A, B'", FLAGS % "[A, B]"),
    "window after a step": (
        "bad-step",
        of_set("trades", "{eligible: {above_zero: x > 0}}, " + WINDOW),
        of_set("trades", WINDOW + ", " + WINDOW),
    ),
    "window on a set": (
        "bad-step",
        of_set("positive", WINDOW),
        of_set("positive", WINDOW.replace("business_day(-1)", "today")),
    ),
    "window on a union": (
        "bad-step",
        of_set("[trades, positive]", WINDOW),
        of_set("[positive, 'trades[date = business_day(-1)]']", WINDOW),
    ),
    "mapping in a formula": (
        "bad-template",
        of_template(ON_A_VENUE, "{venues: {A, B}}"),
        of_template(ON_A_VENUE, "{venues: [A, B]}"),
    ),
    "template's argument": (
        "unused",
        of_template("{arguments: [n], body: {over_$n_units: x > 5}}", "{n: 5}"),
        of_template("{arguments: [n], body: {'over_${n}_units': x > 5}}", "{n: 5}"),
    ),
    "template's assumption": (
        "unused",
        of_template("{assumption: So it is., body: {large: x > 5}}", "{}"),
        of_template("{body: {large: {test: x > 5, assumption: So it is.}}}", "{}"),
    ),
    "with alone": ("bad-template", LEVELS + "[{id: 1, value: 1, with: {spread: 2}}]", LEVELS + "[{id: 1, value: 1}]"),
    "formula's argument": ("unused", NAMED % "(bid + bid) / 2", NAMED % "(bid + offer) / 2"),
    "threshold beside follows": (
        "unused",
        of_policy("{follows: a, threshold: 1}"),
        of_policy("{follows: a, threshold: 1, within: 1h}"),
    ),
}


@pytest.mark.parametrize(("code", "doubtful", "sound"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_is_a_warning(code, doubtful, sound):
    assert problems(book(doubtful)) == [("warning", code)]
    assert problems(book(sound)) == []


@pytest.mark.parametrize(
    ("doubtful", "sound"),
    [
        ("{based_on: plain, weekend: []}", "{based_on: plain}"),
        ("{based_on: plain, weekend: [Friday, Saturday]}", "{based_on: plain, weekend: [Friday, Saturday, Sunday]}"),
        ("{based_on: plain, subdivision: SCT}", "{based_on: plain, country: GB, subdivision: SCT}"),
    ],
)
def test_a_key_of_a_calendar_that_has_no_effect(doubtful, sound):
    body = "calendars: {plain: weekdays, weekdays: {}}\n" + ONE
    assert problems(book(body, HEADER.replace("{weekend: []}", doubtful))) == [("warning", "bad-calendar")]
    assert problems(book(body, HEADER.replace("{weekend: []}", sound))) == []


@pytest.mark.parametrize(
    ("code", "doubtful", "sound"),
    [
        ("missing-key", "inputs: {t: {columns: {id: {aliases: [ref]}}}}", "inputs: {t: {columns: {who: {cite: §1}}}}"),
        (
            "missing-key",
            "inputs: {t: {columns: {time: {aliases: [at]}}}}",
            "inputs: {t: {columns: {time: {type: time, aliases: [at]}}}}",
        ),
        ("bad-calendar", "calendar: {market: XECB}", "calendar: {market: XECB, based_on: (removed)}"),
    ],
)
def test_an_extension_that_changes_more_or_less_than_it_says(tmp_path, code, doubtful, sound):
    inputs = "inputs: {t: {columns: {id: verbatim, who: text, time: time}}}\n"
    (tmp_path / "base.yaml").write_text(HEADER.replace("{weekend: []}", "london") + inputs + ONE, "utf-8")
    for changes, expected in ((doubtful, [("warning", code)]), (sound, [])):
        (tmp_path / "rulebook.yaml").write_text(f"format: 1\nextends: base.yaml\n{changes}\n", "utf-8")
        assert problems(tmp_path) == expected


def test_a_listed_attribute_hides_no_name():
    body = "dimensions: {k: {listed_in: keys}}\ninputs: {keys: {columns: {k: k, w: number}}}\nparameters: {w: 3}\n"
    assert problems(book(body + benchmarks(b="sum(k.w * w of each(k))"))) == []
