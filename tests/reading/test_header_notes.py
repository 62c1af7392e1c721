"""Units, scales and zones, as headers, titles, options and cells state them."""

from fractions import Fraction

import polars as pl
import pytest

from tests.reading.inputs import column, declare, faults, offered, outcome, percent, refusals, utc, warnings

RATE = declare(name_="text", rate="percent")
YEN = declare(id="text", amount=column("amount", "number", scale=1, aliases=("金額",)))
MILLIONS = declare(id="text", amount=column("amount", "number", scale=10**6))
UNSTATED = declare(id="text", amount="number")
STAMPED = declare(id="text", time="timestamp")


@pytest.mark.parametrize(
    "header",
    ["Rate (bp)", "RATE [bps]", "rate_bp", "rateBps", "Rate in basis points", "Rate, bp", "rate（ベーシスポイント）"],
)
def test_a_rate_in_basis_points(header):
    text = f'name,"{header}"\nA,31.5\nB,0.4%\n'
    expected = [("A", percent("0.315")), ("B", percent("0.4"))], []
    assert outcome(RATE, text) == outcome(RATE, text, {"column.rate": "2"}) == expected
    assert outcome(RATE, pl.DataFrame({"name": ["A", "B"], header: ["31.5", "0.4%"]})) == expected


@pytest.mark.parametrize("header", ["75th Percentile", "Mean of the middle 50%", "Rate plus 25 bp", "金利（％）"])
def test_words_that_change_no_unit(header):
    assert outcome(RATE, f"name,{header}\nA,2\n", {"column.rate": "2"}) == ([("A", percent(2))], [])


def test_a_unit_in_a_title_a_further_row_or_an_option():
    expected = [("A", percent("0.2"))]
    assert outcome(RATE, "金利,(単位:bp)\nname,rate\nA,20\n") == (expected, [])
    assert outcome(RATE, "Unit:,Basis points\nname,rate\nA,20\n") == (expected, [])
    assert outcome(RATE, "name,rate\n,bp\nA,20\n") == (expected, ["skipped-notes"])
    assert outcome(RATE, "name,Rate (%)\nA,0.002\n", {"unit.rate": "decimal"}) == (expected, [])
    assert faults(RATE, "name,rate\nA,1\n", {"scale.rate": "100"}) == [("bad-option", None)]


@pytest.mark.parametrize("text", ["name,bp over the floor\nA,20\n", "Spreads (bp)\nname,x\nA,20\n"])
def test_a_unit_that_is_only_hinted_at_is_asked_about(text):
    options = {"column.rate": "2", "header": str(text.count("\n") - 1)}
    assert outcome(RATE, text, options) == ([("A", percent(20))], ["unclear-unit"])
    assert outcome(RATE, text, options | {"unit.rate": "bp"}) == ([("A", percent("0.2"))], [])


def test_each_wide_header_has_its_own_unit():
    spec = declare(id="text", tenor="tenor", rate="percent")
    rows, codes = outcome(spec, "id,1M (%),3M (bp),6M\nA,5,5,7\n")
    assert (rows, codes) == ([("A", "1M", percent(5)), ("A", "3M", percent("0.05")), ("A", "6M", percent(7))], [])
    assert [row[2] for row in outcome(spec, ",Rate (bp),\nid,1M,3M\nA,5,7\n")[0]] == [percent("0.05"), percent("0.07")]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("金額(億円)", 10**8),
        ("金額（百万円）", 10**6),
        ("金額(単位:千円)", 10**3),
        ("金額 10億円", 10**9),
        ("金額(百万円単位)", 10**6),
        ("金額(円)", 1),
        ("Amount ($Billions)", 10**9),
        ("Amount (JPY mn)", 10**6),
        ("Amount (100 million yen)", 10**8),
        ("amountInMillions", 10**6),
        ("Amount ('000)", 10**3),
        ("Amount (£m)", 10**6),
        ("Amount (1,000 yen)", 10**3),
        ("Amount (1e6)", 10**6),
        ("Amount (A$ million)", 10**6),
        ("Amount (billions of Canadian dollars)", 10**9),
    ],
)
def test_a_scale_is_converted_to_the_rulebooks(header, scale):
    text = f'id,"{header}"\nA,2.5\n'
    assert outcome(YEN, text, {"column.amount": "2"}) == ([("A", Fraction(5 * scale, 2))], [])
    if scale > 1:
        assert outcome(MILLIONS, text, {"column.amount": "2"}) == ([("A", Fraction(5 * scale, 2 * 10**6))], [])


def test_a_long_column_is_scaled_exactly():
    text = "id,金額(億円)\n" + "".join(f"A,{n}.25\n" for n in range(1000)) + "A,123456789012.5\n"
    expected = [n * 10**8 + 25 * 10**6 for n in range(1000)] + [1234567890125 * 10**7]
    assert [amount for _, amount in outcome(YEN, text)[0]] == expected
    assert [amount for _, amount in outcome(YEN, text.rpartition("A,")[0])[0]] == expected[:-1]


def test_a_scale_that_the_rulebook_does_not_state_is_asked_about():
    text = "id,Amount (millions)\nA,3\n"
    (warning,) = warnings(UNSTATED, text)
    assert warning.code == "unstated-scale"
    assert [outcome(UNSTATED, text, each) for each in offered(warning)] == [([("A", 3 * 10**6)], []), ([("A", 3)], [])]
    assert outcome(declare(id="text", amount_mn="number"), "id,amount_mn\nA,3\n") == ([("A", 3)], [])


@pytest.mark.parametrize("header", ["amount_k", "Amount (B)", "金額(万元)", "Millions traded"])
def test_a_scale_that_is_only_hinted_at_is_asked_about(header):
    assert outcome(YEN, f"id,{header}\nA,3\n", {"column.amount": "2"}) == ([("A", 3)], ["unclear-scale"])


def test_a_row_of_multipliers():
    assert outcome(YEN, "Multiplier:,1000\nid,amount\nA,3\n") == ([("A", 3000)], [])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("10億", 10**9),
        ("1億5,000万円", 15 * 10**7),
        ("3千万", 3 * 10**7),
        ("1.5bn", 15 * 10**8),
        ("372.96K", 372_960),
        ("¥1,000", 1000),
        ("-$2.5 million", -2_500_000),
        ("(JPY 5mm)", -5_000_000),
        ("▲2兆", -2 * 10**12),
    ],
)
def test_an_amount_in_a_cell(cell, value):
    assert outcome(YEN, f'id,amount\nA,"{cell}"\n') == ([("A", value)], [])


def test_a_cells_own_scale_is_not_multiplied_again():
    assert outcome(MILLIONS, "id,Amount (thousands)\nA,1.5bn\nB,4000\n") == ([("A", 1500), ("B", 4)], [])
    assert outcome(UNSTATED, "id,amount\nA,2k\n") == ([("A", 2000)], ["unstated-scale"])
    assert outcome(YEN, "id,amount\nA,¥2\nB,$2\n")[1] == ["mixed-currencies"]
    assert refusals("percent", "5bn") == refusals("number", "1千500万") == ["bad-number"]


@pytest.mark.parametrize(
    ("header", "moment"),
    [
        ("Time (UTC)", "12:00"),
        ("time_gmt", "12:00"),
        ("Time (UTC+8)", "04:00"),
        ("time(日本時間)", "03:00"),
        ("Time (London time)", "11:00"),
        ("Time [America/New_York]", "16:00"),
        ("Time (CET)", "10:00"),
    ],
)
def test_a_zone_in_a_header(header, moment):
    rows = [("A", utc(f"2024-07-01T{moment}")), ("B", utc("2024-07-01T12:00"))]
    assert outcome(STAMPED, f"id,{header}\nA,2024-07-01 12:00\nB,2024-07-01 12:00Z\n") == (rows, [])


def test_a_zone_with_several_meanings_is_asked_about():
    text, options = "id,Time (CST)\nA,2024-07-01 12:00\n", {"column.time": "2"}
    assert outcome(STAMPED, text, options)[1] == ["unclear-zone"]
    assert outcome(STAMPED, text, options | {"zone": "Asia/Shanghai"}) == ([("A", utc("2024-07-01T04:00"))], [])


def test_a_time_of_day_is_converted_by_its_date():
    spec = declare(date="date", time="time")
    assert outcome(spec, "date,Time (UTC)\n2024-07-01,02:00\n")[0][0][1] == 11 * 3600 * 10**9
    assert outcome(declare(id="text", time="time"), "id,Time (JST)\nA,02:00\n") == ([("A", 2 * 3600 * 10**9)], [])
    assert faults(spec, "date,Time (UTC)\n2024-07-01,22:00\n") == [("bad-time", 2)]
    assert outcome(declare(id="text", time="time"), "id,Time (UTC)\nA,02:00\n")[1] == ["unclear-zone"]
