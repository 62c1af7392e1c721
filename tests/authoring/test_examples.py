import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.authoring.examples.patterns import written_out
from rulesdsl.data.calendars import Calendar
from rulesdsl.problems import Place, RulesError

RULEBOOK = """\
format: 1
id: rate
title: Rate
source: Made up
in_force: {from: 2024-01-02}
time_zone: Asia/Tokyo
calendar: {country: JP}
dimensions: {tenor: [1M, 3M]}
inputs:
  trades:
    columns: {date: date, tenor: tenor, bank: text, rate: percent}
benchmarks:
  rate:
    by: [tenor]
    levels:
      - {id: traded, value: mean(rate of trades)}
      - id: shorter
        values: {seen: 'rate[tenor = "3M"]'}
        value: seen otherwise rate[tenor = "1M"]
    rounding: {unit: percent, places: 2, mode: half_up}
    publication:
      at: today at 12:00
      corrections: {until: today at 13:00, threshold: 2bp, decided_by: the board, decided_until: today at 14:00}
warnings:
  high: {when: rate > 1%, message: High.}
"""
ROWS = "2024-04-01,1M,{A..C},{&1|1|2}"


@pytest.fixture
def failures(tmp_path):
    """The failures of one example, in which both fixings are 1.33."""

    def run(checks, rows=ROWS):
        (tmp_path / "rulebook.yaml").write_text(RULEBOOK)
        (tmp_path / "examples.yaml").write_text(
            "format: 1\nexamples:\n  One:\n    date: 2024-04-01\n    rows:\n      trades: |\n"
            f"        date,tenor,bank,rate\n        {rows}\n    {checks}\n"
        )
        return rulesdsl.test(tmp_path).failures

    return run


def rows_of(line):
    return written_out(line, Place("examples.yaml", 3), Calendar(load("torf")))


@pytest.mark.parametrize(
    ("line", "rows"),
    [
        ("a,b", "a,b"),
        ("{A|B},{1..2}", "A,1 A,2 B,1 B,2"),
        ("{A..B},{&8..9},{x|}", "A,8,x A,8, B,9,x B,9,"),
        ("{-0.01..0.01}", "-0.01 0.00 0.01"),
        ("0.{08..10},B{&1..3}", "0.08,B1 0.09,B2 0.10,B3"),
        ("{00..01}{0..0}", "000 010"),
        ("{1..2 by 0.5|7}", "1.0 1.5 2.0 7"),
        ("{09:59:30..10:00:30 by 30s}", "09:59:30 10:00:00 10:00:30"),
        ("{2024-02-28..2024-03-01}", "2024-02-28 2024-02-29 2024-03-01"),
        ("{2024-04-26..2024-04-30 by business day}", "2024-04-26 2024-04-30"),
        ("{2024-04-01..2024-04-15 by 1 week}", "2024-04-01 2024-04-08 2024-04-15"),
    ],
)
def test_a_pattern(line, rows):
    assert rows_of(line) == rows.split()


@pytest.mark.parametrize(
    "line",
    [
        "{A",
        "{&A|B}",
        "{A|B}{&1..3}",
        "{3..1}",
        "{1..4 by 2}",
        "{1..2 by 0}",
        "{A..9}",
        "{09:00..10:00 by 5}",
        "{2024-02-30..2024-03-01}",
        "{2024-01-01..2024-03-01 by 1 month}",
        "{2024-04-06..2024-04-07 by business day}",
        "{1..999999999999}",
        "{1..1000}{1..1000}",
    ],
)
def test_a_bad_pattern(line):
    with pytest.raises(RulesError) as raised:
        rows_of(line)
    [problem] = raised.value.problems
    assert (problem.code, problem.place.line) == ("too-large" if "1000" in line or "999" in line else "bad-pattern", 3)


def test_a_bad_cell_is_reported_at_its_pattern(failures):
    [failure] = failures("expect: [{tenor: 1M, value: 1}]", "2024-04-01,1M,{A..C},{&1|1|lots}")
    assert (failure.place.file.endswith("examples.yaml"), failure.place.line) == (True, 8)


def test_values_that_agree(failures):
    assert not failures(
        """values:
      - at: {tenor: 1m}
        count(trades): 3
        mean(rate of trades): 4% / 3
        -mean(rate of trades): -1.333...%
        rate: 133bp
        list(bank of trades): [A, B, C]
        today at 09:00: 2024-04-01 09:00
        business_day(1): 2024-04-02
      - {at: {tenor: 3M}, mean(rate of trades): missing, list(bank of trades): [], 'rate[tenor = "3M"]': 1.33%}
      - {at: {tenor: 3M, level: shorter}, seen: missing}"""
    )


def correction(times, error):
    return f"corrections: [{{{times}, errors: [{{tenor: 1M, {error}}}]}}]"


def test_corrections_that_agree(failures):
    assert not failures(
        """corrections:
      - {found_at: 13:00, decided_at: 14:00, errors: [{tenor: 1M, published: 1.31, outcome: corrected}]}
      - {found_at: 13:00, decided_at: 14:00, errors: [{tenor: 1M, published: no_fix, outcome: corrected}]}
      - {found_at: 13:00, decided_at: 14:00, errors: [{tenor: 1M, published: 1.32, outcome: stands}]}
      - {found_at: 13:00, errors: [{tenor: 1M, published: 1.31, outcome: stands}]}
      - found_at: '2024-04-01 04:00:01+00:00'
        decided_at: 14:00
        errors: [{tenor: 1M, published: 1.31, outcome: stands}]"""
    )


@pytest.mark.parametrize(
    ("checks", "message"),
    [
        ("values: [{at: {tenor: 1M}, count(trades): 2}]", "`count(trades)` for 1M on 2024-04-01 is 3, and 2 is"),
        ("values: [{at: {tenor: 1M}, rate: 1.33}]", "is 1.33%, and 1.33 is"),
        ("values: [{at: {tenor: 1M}, mean(rate of trades): 1.334...%}]", "and 1.334...% is"),
        ("values: [{at: {tenor: 3M}, mean(rate of trades): 0}]", "is missing, and 0 is"),
        ("values: [{at: {tenor: 6M}, count(trades): 0}]", "`6M` is not a value of `tenor`"),
        ("values: [{at: {tenor: 1M, date: 2024-04-02}, count(trades): 0}]", "not among the example's days"),
        ("values: [{count(trades): 3}]", "varies by `tenor`"),
        ("values: [{at: {tenr: 1M}, count(trades): 3}]", "`tenr` is not a dimension"),
        ("values: [{at: {tenor: 1M}, count(trade): 3}]", "[unknown-name]"),
        ("values: [{at: {tenor: 1M, level: 9}, count(trades): 3}]", "has no level `9`"),
        ("values: [{1 / 0: 3}]", "zero"),
        ("expect: [{tenor: 1M, printed: 1.330}]", "is printed as 1.33, and 1.330 is"),
        ("expect: [{tenor: 1M, raises: []}]", "raises high, and nothing is"),
        ("expect: [{tenor: 1M, raises: hgih}]", "has no warning `hgih`"),
        (correction("found_at: 13:00", "published: 1.3, outcome: corrected"), "stands (no decision of the board"),
        (correction("found_at: 13:00", "published: 1.3, outcome: stands, material: true"), "is not material"),
        (correction("found_at: 13:00", "published: 1.33, outcome: stands"), "that is no error"),
        (correction("found_at: 13:00", "published: low, outcome: stands"), "`low` is not a value"),
        (correction("found_at: 11:00", "published: 1.3, outcome: stands"), "published first"),
        (correction("found_at: soon", "published: 1.3, outcome: stands"), "`soon` is not a time"),
    ],
)
def test_a_check_that_fails(failures, checks, message):
    [failure] = failures(checks)
    assert message in failure.message
    assert failure.place.line == 9


@pytest.mark.parametrize(
    ("line", "passes"), [("code: '007'", True), ("code: 7", False), ("code: 7e0", False), ("trades: 3.0", True)]
)
def test_a_column_of_text_is_compared_as_text(tmp_path, line, passes):
    columns = """
      columns:
        code: '"007"'
        trades: {value: count(trades), rounding: {unit: number, places: 0, mode: down}}"""
    (tmp_path / "rulebook.yaml").write_text(RULEBOOK.replace("publication:", f"publication:{columns}"))
    (tmp_path / "examples.yaml").write_text(
        f"format: 1\nexamples:\n  One:\n    rows: {{trades: ['date,tenor,bank,rate', '{ROWS}']}}\n"
        f"    expect: [{{tenor: 1M, {line}}}]\n"
    )
    assert bool(rulesdsl.test(tmp_path).passed) == passes
