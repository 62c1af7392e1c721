"""Each ledger command's CPU time at one and ten times the size: `python -m tests.speed.ledger_growth [SIZE ...]`.

The sizes are `days` in the ledger, `keys` in a day, `times` of a schedule that each have a record, and the `age` of a
chain. It times calls in this process. Exits 1 if a ratio is above `BOUND`.
"""

import gc
import random
import shutil
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import rulesdsl
from tests.books import book, table
from tests.ledger.files import blob_bytes
from tests.speed.growth import BOUND, FIRST

PUBLISHED = """
    rounding: {unit: percent, places: 6, mode: half_up}
    publication: {at: today at 23:00, corrections: {POLICY}}
"""
PANEL = f"""
dimensions: {{name: {{listed_in: panel}}}}
inputs:
  panel: {{columns: {{name: name}}}}
  t: {{columns: {{date: date, name: name, rate: percent}}}}
benchmarks:
  b:
    by: [name]
    levels: [{{id: 1, value: 'mean(rate of t) + (b[date = today - 1 day] otherwise 0%) / 2'}}]
    {PUBLISHED.replace("POLICY", "within: 1h")}
  doubled:
    by: [name]
    levels: [{{id: 1, value: 2 * b}}]
    {PUBLISHED.replace("POLICY", "follows: b")}
warnings:
  high: {{when: mean(rate of t) > 3%, message: The rate is high.}}
"""
SCHEDULE = f"""
dimensions: {{tick: {{schedule: {{from: 00:00, until: 20:00, every: STEP}}}}}}
inputs: {{t: {{columns: {{time: timestamp, rate: percent}}}}}}
sets:
  recent: {{from: t, steps: [{{window: {{on: time, after: (today at tick.time) - STEP, until: today at tick.time}}}}]}}
benchmarks:
  b:
    by: [tick]
    levels: [{{id: 1, value: '((mean(rate of recent) otherwise 0%) + (previous(b) otherwise 0%)) / 2'}}]
    {PUBLISHED.replace("POLICY", "within: 1h")}
"""
CHAIN = f"""
inputs: {{t: {{columns: {{date: date, rate: percent}}}}}}
values: {{g: '(g[date = today - 1 day] otherwise 1) * (1 + only(rate of t) / 365)'}}
benchmarks:
  b:
    levels: [{{id: 1, value: g * 1%}}]
    {PUBLISHED.replace("POLICY", "within: 1h")}
"""


def rate(*seed):
    return f"{random.Random(str(seed)).uniform(1, 5):.4f}"


def panel_day(number, names, version=0):
    day, members = FIRST + timedelta(number), [f"n{n}" for n in range(names)]
    rates = table("date,name,rate", [(day, name, rate(number, name, version)) for name in members])
    return {"rulebook": book(PANEL), "data": {"panel": table("name", zip(members)), "t": rates}, "date": day}


def of_days(scale):
    count = 20 * scale
    return [panel_day(number, 10) for number in range(count)], panel_day(count, 10), panel_day(count, 10, 1)


def of_keys(scale):
    return [panel_day(0, 150 * scale)], panel_day(1, 150 * scale), panel_day(1, 150 * scale, 1)


def of_times(scale):
    step = 60 // scale
    ticks = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 20 * 60 + 1, step)]

    def at(tick, last_rate="3"):
        rows = [*((f"{FIRST} {each}", rate(each)) for each in ticks[:-1]), (f"{FIRST} {ticks[-1]}", last_rate)]
        rulebook = book(SCHEDULE.replace("STEP", f"{step}min"))
        return {"rulebook": rulebook, "data": {"t": table("time,rate", rows)}, "date": FIRST, "key": {"tick": tick}}

    return list(map(at, ticks[:-1])), at(ticks[-1]), at(ticks[-1], "4")


def of_age(scale):
    age = 200 * scale

    def on(number, last_rate=None):
        rows = [(FIRST + timedelta(n), rate(n)) for n in range(number)]
        rows.append((FIRST + timedelta(number), last_rate or rate(number)))
        return {"rulebook": book(CHAIN), "data": {"t": table("date,rate", rows)}, "date": FIRST + timedelta(number)}

    return [on(age - 2), on(age - 1)], on(age), on(age, "9")


# Each gives the publications that fill the ledger, the next one, and that one with other rates.
SIZES = {"days": of_days, "keys": of_keys, "times": of_times, "age": of_age}


def commands(folder, head, latest, amended):
    """Each command by name, in an order in which they can follow one another."""
    path = folder / "ledger"
    ledger = rulesdsl.Ledger(path)
    day, key = latest["date"], latest.get("key")
    action = {"rulebook": latest["rulebook"], "date": day, "key": key, "reason": "A slip", "now": "22:00"}
    whole_day = {name: latest[name] for name in ("rulebook", "data", "date")}
    yield "run --ledger", lambda: rulesdsl.run(**whole_day, ledger=path)
    yield "publish", lambda: ledger.publish(**latest, now="22:00")
    yield "publish the day again", lambda: ledger.publish(**whole_day, now="22:00")
    yield "withdraw", lambda: ledger.withdraw(**action)
    yield "delay", lambda: ledger.delay(**action, data=latest["data"])
    yield "release", lambda: ledger.release(**action, data=latest["data"])
    yield "correct", lambda: ledger.correct(**action, data=amended["data"])
    yield "values of a day", lambda: ledger.values(date=day)
    yield "revisions of all days", ledger.revisions
    yield "errors", lambda: ledger.errors(quarter=f"{day.year}Q{(day.month + 2) // 3}")
    yield "export a day", lambda: ledger.export(date=day)
    yield "export of nothing", lambda: ledger.export(date=day, now="22:30")
    # Each time lists all the day's rows that miss its window, so the explanation of every time is 100 times as long.
    yield "explain the publication", lambda: ledger.explain(date=day, key=key)
    yield "verify --after", lambda: ledger.verify(after=head)
    yield "verify", ledger.verify
    yield "backup", lambda: ledger.backup(folder / "copy")
    yield "review", lambda: rulesdsl.review(ledger=path, out=folder / "review", max_explained=1)


def costs(size, scale):
    """The seconds of each command, and the kilobytes that the publication's blobs take."""
    earlier, latest, amended = size(scale)
    folder = Path(tempfile.mkdtemp())
    ledger, found = rulesdsl.Ledger(folder / "ledger"), {}
    try:
        for publication in earlier:
            head = ledger.publish(**publication, now="22:00").head
        for name, command in commands(folder, head, latest, amended):
            before, start = blob_bytes(folder / "ledger"), time.process_time()
            command()
            found[name, "s"] = time.process_time() - start
            if name == "publish":
                found["the record's blobs", "KB"] = (blob_bytes(folder / "ledger") - before) / 1000
    finally:
        shutil.rmtree(folder)
    return found


def main(names):
    gc.set_threshold(500_000, 20, 20)  # as the command does
    costs(of_times, 1)  # so that the first case does not pay for the imports
    worst = 0
    for name in names or SIZES:
        small, large = costs(SIZES[name], 1), costs(SIZES[name], 10)
        for (command, unit), first in small.items():
            second = large[command, unit]
            worst = max(worst, second / first)
            print(f"{name:6} {command:24} {first:7.3f} {unit:2} {second:8.3f} {unit:2} {second / first:5.1f} x")
        sys.stdout.flush()
    return int(worst > BOUND)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
