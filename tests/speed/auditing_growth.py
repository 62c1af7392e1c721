"""The CPU time of the auditor's commands at two sizes: `python -m tests.speed.auditing_growth [WORD ...]`.

Words choose the cases whose names have them all. Exits 1 if ten times the size takes more than `BOUND` times as long.
"""

import gc
import random
import sys
import tempfile
import time
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import rulesdsl
from tests.books import book
from tests.speed.growth import BOUND, FIRST, INPUT, STEPS, benchmark, of_schedule, rows

FORMATS = ("text", "json", "html", "xlsx")
PANEL = """
dimensions: {{tenor: [{tenors}]}}
inputs:
  t: {{contributor: bank, columns: {{date: date, tenor: tenor, bank: text, rate: percent, amount: number}}}}
sets:
  s:
    from: t
    steps:
      - eligible: {{large: amount >= 10}}
      - latest: {{per: [bank], by: amount}}
      - trim: {{by: rate, lowest: 1, highest: 1}}
  banks: {{from: s, steps: [group: {{per: [bank], n: count(rows)}}]}}
benchmarks:
  b:
    by: [tenor]
    levels:
      - {{id: 1, thresholds: {{deep: count(banks where n > 1) > 0}}, value: median(rate of s)}}
      - {{id: 2, value: mean(rate of s weighted by amount)}}
    rounding: {{unit: percent, places: 4, mode: half_up}}
"""
GROWTH = "values: {g: '(g[date = today - 1 day] otherwise 1) * (1 + only(rate of t) / 365)'}\n"
# Each day's rows are weighed by the day before, so that no two days can be traced together.
DIVISOR = """
sets:
  s: {from: t, steps: [derive: {x: 'rate * (g[date = today - 1 day] otherwise 1)'}]}
values: {g: 'round_to(1 + sum(x of s), 0.000001)'}
"""
LOOKING_BACK = """
inputs:
  t: {columns: {day: date, rate: percent}}
sets:
  s: {from: t, steps: [window: {on: day, from: today - 20 days, until: today}]}
values: {recent: mean(rate of s)}
"""


class Case(NamedTuple):
    rules: str
    table: str
    days: int


def panel(days=1, keys=1, banks=8):
    chance, tenors = random.Random(1), [f"T{number}" for number in range(keys)]
    lines = [
        f"{FIRST + timedelta(day)},{tenor},B{bank % (banks - 1)},{chance.uniform(1, 5):.4f},{chance.randint(1, 99)}"
        for day in range(days)
        for tenor in tenors
        for bank in range(banks)
    ]
    return Case(PANEL.format(tenors=", ".join(tenors)), "\n".join(["date,tenor,bank,rate,amount", *lines]), days)


def daily(rules, value, days):
    return Case(INPUT + rules + benchmark(value), rows(days, days), days)


def rebased_chain(scale):
    days = 365 * scale
    return daily(GROWTH, f"100 * g / g[date = {FIRST + timedelta(days // 2)}]", days)


def looking_back(scale):
    days = 200 * scale
    lines = [f"{FIRST + timedelta(day)},{day % 7}.{day % 89}" for day in range(days)]
    value = f"median(recent[date = day] of business_days({FIRST}, today))"
    return Case(LOOKING_BACK + benchmark(value), "\n".join(["day,rate", *lines]), days)


def along_a_schedule(scale):
    return Case(*of_schedule(scale))


def many_rules(scale):
    """A set, a value and a benchmark for each of many numbers."""
    numbers = range(1, 10 * scale)
    sets = "".join(f"  s{n}: {{from: t, steps: [eligible: {{large: amount > {n}}}]}}\n" for n in numbers)
    values = "".join(f"  v{n}: count(s{n}) + {n}\n" for n in numbers)
    others = "".join(benchmark(f"b + v{n}").replace("benchmarks:\n  b:", f"  b{n}:") for n in numbers)
    return Case(f"{INPUT}sets:\n{sets}values:\n{values}{benchmark('count(t)')}{others}", rows(10), 1)


def with_step(step, scale):
    sets = f"sets:\n  s: {{from: t, steps: [{step}]}}\n"
    return Case(INPUT + sets + benchmark("count(s)"), rows(1_000 * scale), 1)


SIZES = {
    "rows": lambda scale: panel(banks=1_000 * scale),
    "keys": lambda scale: panel(keys=30 * scale),
    "days": lambda scale: panel(days=100 * scale),
    "chain": rebased_chain,
    "rules": many_rules,
}


def explain(format, path, last, start=FIRST, key=None):
    explanation = rulesdsl.explain(path, sample=True, date=last, start=start, key=key)
    getattr(explanation, f"to_{format}")()


def docs(path, last):
    rulesdsl.docs(path, out=path.with_name("site"))


def review(path, last):
    rulesdsl.review(path, sample=True, out=path.with_name("review"), max_explained=1)


def reconcile(path, last, step_by_step=False):
    rulesdsl.reconcile(path, sample=True, published=path.with_name("published.csv"), step_by_step=step_by_step)


def cases():
    """Each with its name, its size as a function of a scale, and its command."""
    as_text = partial(explain, "text")
    for size, case in SIZES.items():
        for format in FORMATS:
            yield f"explain as {format}, {size}", case, partial(explain, format)
        for command in (docs, review, reconcile):
            yield f"{command.__name__}, {size}", case, command
        yield f"reconcile step by step, {size}", case, partial(reconcile, step_by_step=True)
    yield "explain a chain through a set", lambda scale: daily(DIVISOR, "g", 100 * scale), as_text
    yield "explain a window on many days", looking_back, partial(as_text, start=None)
    yield "explain the end of a schedule", along_a_schedule, partial(as_text, key={"tick": "20:00"})
    for name, step in STEPS.items():
        yield f"explain the step {name}", partial(with_step, step), as_text


def seconds(case, command):
    with tempfile.TemporaryDirectory() as folder:
        path, last = Path(folder, "rulebook.yaml"), FIRST + timedelta(case.days - 1)
        path.write_text(Path(book(case.rules)).read_text(encoding="utf-8"), encoding="utf-8")
        path.with_name("sample").mkdir()
        path.with_name("sample").joinpath("t.csv").write_text(case.table, encoding="utf-8")
        rulesdsl.check(path)
        if getattr(command, "func", command) is reconcile:
            rulesdsl.run(path, sample=True).write(path.with_name("published.csv"))
        gc.collect()  # so that a short case does not pay for the one before
        start = time.process_time()
        command(path, last)
        return time.process_time() - start


def main(words):
    worst, warm = 0, set()
    for name, case, command in cases():
        if all(word in name for word in words):
            if (kind := name.partition(",")[0]) not in warm:  # so that it does not pay for the imports
                warm.add(kind)
                seconds(case(1), command)
            small, large = seconds(case(1), command), seconds(case(10), command)
            worst = max(worst, large / small)
            print(f"{name:36} {small:6.2f} s {large:6.2f} s {large / small:5.1f} x", flush=True)
    return int(worst > BOUND)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
