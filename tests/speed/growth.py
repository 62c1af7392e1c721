"""The CPU time of each construct at one and at ten times the size: `python -m tests.speed.growth [NAME ...]`.

It times runs in this process, without starting Python or compiling. Exits 1 if a ratio is above `BOUND`.
"""

import random
import sys
import time
from datetime import date, timedelta

import rulesdsl
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.reading.reader import TextSource
from tests.books import book

BOUND = 15  # ten, with room for sorting and for a noisy machine
FIRST = date(2020, 1, 1)
INPUT = """
inputs:
  t: {columns: {date: date, time: timestamp, id: text, desk: text, rate: percent, amount: number}}
formulas:
  cost: {arguments: [r, a], value: r * a / 360}
"""
SOLVE = "for: y, from: 0, to: 100%, places: 8"
STEPS = {
    "window": "window: {on: time, from: today at 06:00, until: today at 18:00, carry: [desk]}",
    "eligible": "eligible: {near: abs(rate - mean(rate)) < 1%}",
    "derive": "derive: {x: amount / sum(amount per desk)}",
    "latest": "latest: {per: [id], by: time}",
    "earliest": "earliest: {per: [id], by: time}",
    "group": "group: {per: [id], x: median(rate)}",
    "join": "join: {set: t, on: [id], as: o}",
    "as_of": "join: {set: t, as: o, as_of: {moment: time, since: time, per: [desk], max_age: 1h}}",
    "join and latest": "join: {set: t, as: o}, eligible: {known: o.time <= time}, latest: {per: [time], by: o.time}",
    "preceding": "preceding: {by: time, as: o, derive: {x: (o.x otherwise 0) + amount}}",
    "following": "following: {by: time, as: o}",
    "rank": "rank: {by: rate, per: [desk], as: x}",
    "repeat": "repeat: {max_rounds: 50, update: {amount: if amount > 10 then amount / 2 else amount}}",
    "solve": f"solve: {{such_that: sum(amount * (y - rate)) = 0, per: [desk], {SOLVE}}}",
    "trim": "trim: {by: rate, weight: amount, lowest: 25% * sum(amount), straddling: pro_rata}",
    "replay": "replay: {time: time, order: id, is_bid: amount > 50, price: rate}",
    "named formula": "eligible: {dear: 'cost(rate, amount) > 0.001'}",
}
ARGUMENTS = {
    "sum_of_largest": "rate of {}, 5",
    "quantile": "rate of {} weighted by amount, 25%",
    "interpolated_quantile": "rate of {}, 25%",
    "stdev": 'rate of {}, "sample"',
    "product": "1 + 0 * rate of {}",
    "any": "rate > 2% of {}",
    "all": "rate > 2% of {}",
    "list": "desk of {}",
    "only": "rate of {} where amount < 0",
    "count_distinct": "desk of {}",
}


def benchmark(value, by=""):
    rounding = "{unit: number, places: 6, mode: half_up}"
    return f"benchmarks:\n  b: {{by: [{by}], levels: [{{id: 1, value: '{value}'}}], rounding: {rounding}}}\n"


def rows(count, days=1):
    chance, lines = random.Random(1), ["date,time,id,desk,rate,amount"]
    for n in range(count):
        day, second = FIRST + timedelta(n % days), chance.randrange(86_400)
        moment = f"{day} {second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
        lines.append(f"{day},{moment},{n // 3},{'abc'[n % 3]},{chance.uniform(1, 5):.4f},{chance.randint(1, 99)}")
    return "\n".join(lines)


def of_step(step):
    body = f"{INPUT}sets:\n  s: {{from: t, steps: [{step}]}}\n{benchmark('count(s)')}"
    return lambda scale: (body, rows(1_000 * scale), 1)


def of_aggregate(call):
    body = INPUT + benchmark(f"if present({call}) then 1 else 0")
    return lambda scale: (body, rows(1_000 * scale), 1)


def of_schedule(scale):
    ticks = f"dimensions:\n  tick: {{schedule: {{from: 00:00, until: 20:00, every: {600 // scale}s}}}}\n"
    chain = "values: {smooth: '((previous(smooth, b) otherwise 0) + count(t)) / 2'}\n"
    return INPUT + ticks + chain + benchmark("smooth + (previous(b) otherwise 0)", "tick"), rows(10), 1


def of_own_fixings(scale):
    body, text, days = of_schedule(scale)
    return body.replace("+ count(t))", "+ (previous(b) otherwise 1))"), text, days


def of_carry(scale):
    window = "window: {on: time, from: today at 06:00, until: today at 18:00, carry: [desk]}"
    body = f"{INPUT.replace('date: date, ', '')}sets:\n  s: {{from: t, steps: [{window}]}}\n{benchmark('count(s)')}"
    return body, rows(6_000 * scale, 300 * scale), 300 * scale


def of_chain(scale):
    chain = "values: {g: '(g[date = today - 1 day] otherwise 1) * (1 + only(rate of t) / 365)'}\n"
    return INPUT + chain + benchmark("g / g[date = today - 30 days]"), rows(300 * scale, 300 * scale), 300 * scale


def cases():
    yield from ((name, of_step(step)) for name, step in STEPS.items())
    for name in REDUCERS:
        call = f"{name}({ARGUMENTS.get(name, 'rate of {}')})"
        yield name, of_aggregate(call.format("t"))
        yield f"{name} of others", of_step(f"eligible: {{there: 'present({call.format('others')})'}}")
    yield "schedule", of_schedule
    yield "schedule of own fixings", of_own_fixings
    yield "carry", of_carry
    yield "chain", of_chain


def seconds(body, text, days):
    path = book(body)
    rulesdsl.check(path)
    start = time.process_time()
    rulesdsl.run(path, {"t": TextSource("t.csv", text)}, start=FIRST, end=FIRST + timedelta(days - 1))
    return time.process_time() - start


def main(names):
    seconds(*of_chain(1))  # so that the first case does not pay for the imports
    worst = 0
    for name, case in cases():
        if not names or name in names:
            small, large = seconds(*case(1)), seconds(*case(10))
            worst = max(worst, large / small)
            print(f"{name:32} {small:6.2f} s {large:6.2f} s {large / small:5.1f} x", flush=True)
    return int(worst > BOUND)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
