"""Made-up data at full size, for the speed benchmark."""

import random
from datetime import date, datetime, time, timedelta
from itertools import count, islice
from pathlib import Path

import holidays
import polars as pl

SWAP_TENORS = ["1Y", "18M", *(f"{years}Y" for years in (*range(2, 11), 12, 15, 20, 25, 30, 40))]
SOURCES = [(f"Dealer {n}", "dealer") for n in range(10)]
SOURCES += [("TRADITION", "broker"), ("TP-ICAP", "broker"), ("TRADEWEB", "composite")]
TIBOR_TENORS = ["ON", "1W", "1M", "3M", "6M", "12M"]
MARKETS = ["call", "offshore", "interbank_ncd", "ncd", "term_deposit", "tbill", "gc_repo", "ois"]
STAMP = "%Y-%m-%dT%H:%M:%S"
PANEL_RULES = """
format: 1
id: panel
title: A large panel
in_force: {{from: 2020-01-01}}
time_zone: Asia/Tokyo
calendar: {{country: JP, closed: [12-31, 01-01, 01-02, 01-03]}}
dimensions: {{bank: {{values: {banks}}}, tenor: {{values: {tenors}}}}}
inputs:
  trades: {{columns: {{date: date, bank: text, tenor: text, rate: percent, amount: number}}}}
benchmarks:
  submission:
    by: [bank, tenor]
    levels:
      - {{id: traded, thresholds: {{enough: count(trades) >= 2}}, value: mean(rate of trades weighted by amount)}}
      - {{id: carried, value: 'submission[date = business_day(-1)]'}}
    rounding: {{unit: percent, places: 3, mode: half_up}}
"""


def tokyo_days(how_many):
    closed = holidays.country_holidays("JP", categories=("public", "bank"))
    every = (date(2023, 1, 4) + timedelta(n) for n in count())
    return list(islice((day for day in every if day.weekday() < 5 and day not in closed), how_many))


def draw(height, seed, below):
    return (pl.int_range(height, eager=True).hash(seed) % below).cast(pl.Int64)


def choose(height, seed, choices):
    return pl.Series(choices).gather(draw(height, seed, len(choices)))


def moments(day, opens, seconds):
    return (seconds * 1000).cast(pl.Duration("ms")) + datetime.combine(day, opens)


def write(path, frames):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        for index, frame in enumerate(frames):
            frame.write_csv(file, include_header=not index, datetime_format=STAMP, float_precision=5)


def swap_quotes(folder: Path, days):
    """17,680 quotes a day: 13 sources and 17 tenors, in 80 periods."""
    cells = [(tenor, *source) for tenor in SWAP_TENORS for source in SOURCES]
    grid = pl.concat([pl.DataFrame(cells, schema=["tenor", "source", "kind"], orient="row")] * 80)
    period, height = pl.int_range(grid.height, eager=True) // len(cells), grid.height

    def day_of_quotes(day):
        seed, rng = 10 * day.toordinal(), random.Random(day.toordinal())
        seconds = period * 30 + (period // 40) * 16_200 + draw(80, seed, 30).gather(period)
        bid = (rng.randrange(1200) + draw(height, seed + 1, 17)) * 125
        offer = bid + (1 + draw(height, seed + 2, rng.choice([17, 17, 49, 89]))) * 125
        firm = pl.when(pl.col("kind") == "dealer")
        sizes = {
            name: firm.then((1 + draw(height, seed + n, 19)) * 500_000_000)
            for n, name in enumerate(["bid_size", "offer_size"], 3)
        }
        return grid.with_columns(
            time=moments(day, time(9, 50), seconds), bid=bid / 1e5, offer=offer / 1e5, **sizes, ccp=pl.lit("JSCC")
        )

    write(folder / "quotes.csv", map(day_of_quotes, days))


def torf_orders(folder: Path, days):
    """5,000 order events a day from three brokers, and no trades, so that every book is needed."""
    spot = tokyo_days(len(days) + 3)

    def day_of_orders(index):
        day, seed, height = days[index], 10 * index, 5000
        seconds = draw(height, seed, 9 * 3600).sort()
        order = pl.int_range(height, eager=True) // 3 + draw(height, seed + 1, 40)
        is_bid = order % 2 == 0
        away = (draw(height, seed + 2, 12) + (index % 3 > 0)) * (1 - 2 * is_bid.cast(pl.Int64))
        return pl.select(
            time=moments(day, time(8), seconds),
            broker=pl.Series(["Aster", "Birch", "Cedar"]).gather(order // 2 % 3),
            order_id=f"{day:%y%m%d}-" + order.cast(pl.String),
            action=choose(height, seed + 3, ["new", "change", "cancel"]),
            tenor=pl.Series(["1M", "3M", "6M"]).gather(order // 6 % 3),
            side=pl.when(is_bid).then(pl.lit("bid")).otherwise(pl.lit("offer")),
            rate=(40 + index % 50 + away) * 125 / 1e5,
            notional=choose(height, seed + 4, [None, None, 5 * 10**9, 10**10, 3 * 10**10]),
            status=choose(height, seed + 5, ["firm"] * 19 + ["refer"]),
            ccp=choose(height, seed + 6, ["JSCC", "LCH", "JSCC, LCH", None]),
            start_date=pl.when(seconds <= 7 * 3600).then(spot[index + 2]).otherwise(spot[index + 3]),
            outright=True,
            day_count=365,
        )

    write(folder / "orders.csv", map(day_of_orders, range(len(days))))
    write(
        folder / "reports.csv", [pl.DataFrame({"date": days, "broker": name}) for name in ("Aster", "Birch", "Cedar")]
    )


def tibor_observations(folder: Path, days):
    """A day, for each of 15 banks: 20 transactions, 2 committed quotes, 30 screens and a judgment a tenor."""
    banks = [f"Bank {n:02}" for n in range(1, 16)]

    def rows(per_bank, seed, opens, seconds):
        height = per_bank * len(banks) * len(days)
        day = pl.Series(days).gather(pl.int_range(height, eager=True) // (per_bank * len(banks)))
        since_midnight = (opens + draw(height, seed, seconds)) * 1000
        return height, pl.select(
            time=day.cast(pl.Datetime("ms")) + since_midnight.cast(pl.Duration("ms")),
            bank=choose(height, seed + 1, banks),
            market=choose(height, seed + 2, MARKETS),
            tenor=choose(height, seed + 3, TIBOR_TENORS),
            rate=(50 + draw(height, seed + 4, 200)) / 1000,
            amount=(1 + draw(height, seed + 5, 40)) * 500_000_000,
        )

    write(folder / "panel.csv", [pl.DataFrame({"bank": banks, "from": days[0]})])
    height, trades = rows(20, 10, 9 * 3600, 8 * 3600)
    parties = {
        "borrower": choose(height, 1, ["prime", "prime", "non_prime"]),
        "lender": choose(height, 2, ["prime", "deposit_taking", "other"]),
    }
    write(folder / "transactions.csv", [trades.with_columns(**parties, tokyo_side=True)])
    height, quotes = rows(2, 20, 37_500, 2400)
    write(
        folder / "committed_quotes.csv",
        [quotes.with_columns(side=choose(height, 3, ["bid", "offer"]), confirmed=True, registered=True)],
    )
    height, screens = rows(30, 30, 37_500, 2400)
    screens = screens.with_columns(
        screen=choose(height, 4, ["A", "B"]), bid="rate", offer=pl.col("rate") + 0.02, registered=True
    )
    write(folder / "indicative_quotes.csv", [screens.drop("rate", "amount")])
    judged = [(day, bank, tenor, "0.15", "Unchanged") for day in days for bank in banks for tenor in TIBOR_TENORS[1:]]
    write(
        folder / "judgments.csv",
        [pl.DataFrame(judged, schema=["date", "bank", "tenor", "rate", "basis"], orient="row")],
    )


def large_panel(folder: Path, days):
    """A rulebook and its data: a mean of three trades, or else yesterday's rate, for 100 banks and 17 tenors."""
    banks, tenors = [f"Bank {n:03}" for n in range(100)], [f"{n}M" for n in range(1, 18)]
    height = 3 * len(banks) * len(tenors) * len(days)
    trades = pl.select(
        date=pl.Series(days).gather(pl.int_range(height, eager=True) // (height // len(days))),
        bank=choose(height, 1, banks),
        tenor=choose(height, 2, tenors),
        rate=(50 + draw(height, 3, 2000)) / 1000,
        amount=(1 + draw(height, 4, 40)) * 1_000_000,
    )
    write(folder / "trades.csv", [trades])
    (folder / "rulebook.yaml").write_text(PANEL_RULES.format(banks=banks, tenors=tenors), encoding="utf-8")
