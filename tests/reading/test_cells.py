from datetime import date
from fractions import Fraction

import pytest

from tests.reading.inputs import declare, outcome, refusals, utc, values

APRIL = date(2024, 4, 1)
MINUTE = 60 * 10**9


@pytest.mark.parametrize(
    ("written", "texts", "expected"),
    [
        ("percent", ["0.125", "0.125%", "12.5bp", "1.25e-1", "０．１２５", " .125 "], Fraction(1, 800)),
        ("percent", ["-0.05", "▲0.05", "−0.05", "△0.05", "(0.05)"], Fraction(-1, 2000)),
        ("percent", ["0,125", "0,125 %"], Fraction(1, 800)),
        ("number", ["1,000,000", "1 000 000", "1e6", "1'000'000", "1,000,000.00"], 10**6),
        ("number", ["1.000.000,5", "1000000,50"], Fraction(2_000_001, 2)),
        ("number", ["0.1234567890123456789012345678901"], Fraction(1234567890123456789012345678901, 10**31)),
        ("optional number", ["", "-", "NA", "n/a", " N/A "], None),
        ("flag", ["true", "YES", "1", "Y", "○"], True),
        ("flag", ["False", "no", "0"], False),
        ("tenor", ["3m", "3 months", "3ヶ月", "３Ｍ", "3-Month", "3か月"], "3M"),
        ("tenor", ["1Y", "12m", "1年"], "12M"),
        ("tenor", ["sw", "1 week"], "1W"),
        (["bid", "offer"], ["BID", " Bid", "ｂｉｄ"], "bid"),
        ("text", ["Bank A", "BANK  A", "banka"], "Bank A"),
        ("text", ["'=A", "=A"], "=A"),
        ("list", ["A, B", "a;b", "A、B"], ("A", "B")),
        (
            "date",
            [
                "2024/4/1",
                "20240401",
                "2024年4月1日",
                "R6.4.1",
                "令和6年4月1日",
                "1 Apr 2024",
                "April 1, 2024",
                "2024-04-01 00:00:00",
            ],
            APRIL,
        ),
        ("time", ["11:45", "11:45:00", "11:45 AM", "11時45分"], 705 * MINUTE),
        ("time", ["12:20 PM", "午後0時20分"], 740 * MINUTE),
        (
            "timestamp",
            ["2024-04-01 11:45", "2024-04-01T02:45:00Z", "2024/4/1 11:45 AM", "2024-04-01T03:45:00+01:00"],
            utc("2024-04-01T02:45:00"),
        ),
        ("timestamp", ["2024-04-01T02:45:00.000000001Z"], utc("2024-04-01T02:45:00", 1)),
    ],
)
def test_spellings(written, texts, expected):
    assert values(written, *texts) == [expected] * len(texts)


@pytest.mark.parametrize(
    ("written", "texts", "code"),
    [
        ("number", ["NaN"], "not-a-value"),
        ("optional number", ["inf"], "not-a-value"),
        ("optional text", ["#N/A"], "not-a-value"),
        ("number", ["1.2.3"], "bad-number"),
        ("number", ["5%"], "unexpected-unit"),
        ("number", ["1,234"], "ambiguous-decimal"),
        ("number", ["0.5", "0,5"], "mixed-decimal"),
        ("number", ["N/A"], "missing-value"),
        ("flag", ["maybe"], "bad-flag"),
        (["bid", "offer"], ["bud"], "unknown-choice"),
        ("date", ["2024-02-30"], "bad-date"),
        ("date", ["01/04/2024", "02/04/2024"], "ambiguous-dates"),
        ("date", ["13/04/2024", "04/13/2024"], "mixed-dates"),
        ("time", ["25:00"], "bad-time"),
        ("timestamp", ["2024-04-01"], "bad-timestamp"),
    ],
)
def test_refusals(written, texts, code):
    assert refusals(written, *texts) == [code]


def test_the_whole_column_decides_the_order_of_day_and_month():
    assert values("date", "01/04/2024", "13/04/2024")[0] == values("date", "04/01/2024", "04/13/2024")[0] == APRIL
    assert values("date", "04/01/2024", options={"dates": "month-first"}) == [APRIL]


def test_daylight_saving_is_never_guessed():
    texts = "2024-03-31 01:30", "2024-10-27 01:30"
    assert refusals("timestamp", *texts, time_zone="Europe/London") == ["skipped-time", "ambiguous-time"]


@pytest.mark.parametrize(
    ("rate", "amounts", "options", "last", "warned"),
    [
        ("7,5", ["4000", "9,000"], {}, 9, ["ambiguous-decimal"]),
        ("7.5", ["4000", "9.000"], {}, 9, ["ambiguous-decimal"]),
        ("7,5", ["4000", "9,000"], {"decimal": "comma"}, 9, []),
        ("7,5", ["40", "9,000"], {}, 9, []),
        ("7,5", ["4000", "9.000"], {}, 9000, []),
        ("7,5", ["4000,5", "9,000"], {}, 9, []),
    ],
)
def test_a_decimal_mark_that_only_other_columns_settle(rate, amounts, options, last, warned):
    text = "rate;amount\n" + "".join(f"{rate};{amount}\n" for amount in amounts)
    rows, codes = outcome(declare(rate="percent", amount="number"), text, options)
    assert (rows[-1][1], codes) == (last, warned)
