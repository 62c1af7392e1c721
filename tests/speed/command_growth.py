"""The CPU time of `run` and the author's commands at one and ten times the size.

`python -m tests.speed.command_growth [SIZE ...]`. The sizes are `days`, `rows` in a day, `keys`, `rules` in the
rulebook, `examples`, and `files` that the rows come in. It times commands in this process, with no compiled rulebook
kept. Exits 1 if a ratio is above `BOUND`.
"""

import contextlib
import gc
import io
import os
import random
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from rulesdsl.cli.main import execute
from tests.books import HEADER
from tests.speed.growth import BOUND, FIRST

COLUMNS = "date,name,rate"


class Size(NamedTuple):
    days: int = 2
    rows: int = 3  # for each day and key
    keys: int = 2
    rules: int = 1  # each is a parameter, a set, a value and a benchmark
    examples: int = 1
    files: int = 1


def rulebook(size, floor):
    names = ", ".join(f"n{n}" for n in range(size.keys))
    sections = {"parameters": [], "sets": [], "values": [], "benchmarks": []}
    for n in range(size.rules):
        sections["parameters"].append(f"floor{n}: {floor}")
        sections["sets"].append(f"s{n}: {{from: t, steps: [eligible: {{high: rate > floor{n}}}]}}")
        sections["values"].append(f"v{n}: mean(rate of s{n})")
        levels = f"[{{id: 1, value: v{n}}}, {{id: 2, value: 'b{n}[date = today - 1 day]'}}]"
        rounding = "{unit: percent, places: 4, mode: half_up}"
        sections["benchmarks"].append(f"b{n}: {{by: [name], levels: {levels}, rounding: {rounding}}}")
    text = f"{HEADER}dimensions: {{name: {{values: [{names}]}}}}\n"
    text += "inputs: {t: {columns: {date: date, name: name, rate: percent}}}\n"
    return text + "".join(f"{name}:\n  " + "\n  ".join(lines) + "\n" for name, lines in sections.items())


def examples(size):
    text = "format: 1\nexamples:\n"
    for n in range(size.examples):
        text += f"  Example {n}:\n    date: {FIRST}\n    inputs:\n      t: |\n        {COLUMNS}\n"
        text += f"        {FIRST},n0,{n + 3}\n    expect: [{{benchmark: b0, name: n0, value: {n + 3}.0000}}]\n"
    return text


def write(size, folder):
    chance = random.Random(1)
    lines = [
        f"{FIRST + timedelta(day)},n{key},{chance.uniform(1, 5):.4f}"
        for day in range(size.days)
        for key in range(size.keys)
        for _ in range(size.rows)
    ]
    (folder / "t").mkdir()
    for n in range(size.files):
        (folder / "t" / f"{n}.csv").write_text("\n".join([COLUMNS, *lines[n :: size.files], ""]), encoding="utf-8")
    texts = {"rulebook": rulebook(size, "2%"), "other": rulebook(size, "3%"), "examples": examples(size)}
    for name, text in texts.items():
        (folder / f"{name}.yaml").write_text(text, encoding="utf-8")


def commands(size, folder):
    own, other, last = folder / "rulebook.yaml", folder / "other.yaml", FIRST + timedelta(size.days - 1)
    data = ["--input", f"t={folder / 't'}"]
    return {
        "run": ["run", own, *data],
        **{f"run, {kind}": ["run", own, *data, "--out", folder / f"out.{kind}"] for kind in ("csv", "json", "xlsx")},
        "impact": ["impact", own, other, *data],
        "impact --sweep": ["impact", own, *data, "--sweep", "floor0=1%,3%"],
        "show an input": ["show", own, "t", *data, "--date", last],
        "show a set": ["show", own, "s0", *data, "--date", last],
        "show a value": ["show", own, "v0", *data, "--date", last],
        "calendar": ["calendar", "london", "--from", FIRST, "--to", FIRST + timedelta(7 * size.days)],
        "check": ["check", own],
        "diff": ["diff", own, other],
        "test": ["test", own],
        "test --slips": ["test", own, "--slips"],
    }


ON_DATA = ("run", "impact", "show")
ON_RULES = ("check", "diff", "test")
# Each has the size at a given scale, and the commands that it bears on.
SIZES = {
    "days": (lambda scale: Size(days=300 * scale), (*ON_DATA, "calendar")),
    "rows": (lambda scale: Size(rows=1_000 * scale), ON_DATA),
    "keys": (lambda scale: Size(keys=200 * scale), ON_DATA + ON_RULES),
    "rules": (lambda scale: Size(rules=4 * scale), ON_DATA + ON_RULES),
    "examples": (lambda scale: Size(examples=10 * scale), ("test",)),
    "files": (lambda scale: Size(rows=10 * scale, files=30 * scale), ("run",)),
}


def costs(size, wanted):
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        write(size, Path(folder))
        for name, words in commands(size, Path(folder)).items():
            if name.startswith(wanted):
                gc.collect()
                said, start = io.StringIO(), time.process_time()
                with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(said):
                    code = execute(list(map(str, words)))
                found[name] = time.process_time() - start
                assert code < 2, said.getvalue()
    return found


def main(names):
    os.environ["RULESDSL_CACHE"] = "off"
    gc.set_threshold(500_000, 20, 20)  # as the command does
    costs(Size(), ("",))  # so that the first case does not pay for the imports
    worst = 0
    for name in names or SIZES:
        size, wanted = SIZES[name]
        small, large = costs(size(1), wanted), costs(size(10), wanted)
        for command, first in small.items():
            # Ten times the rules have ten times the slips, and each slip is a run of all the rules.
            expected = 10 if (name, command) == ("rules", "test --slips") else 1
            worst = max(worst, large[command] / first / expected)
            print(f"{name:9} {command:16} {first:6.2f} s {large[command]:6.2f} s {large[command] / first:5.1f} x")
        sys.stdout.flush()
    return int(worst > BOUND)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
