"""Times whole processes on made-up data for docs/performance.md. Add `--decade` for ten years."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 3
RULESDSL = [sys.executable, "-m", "rulesdsl"]
SAMPLE_DAYS = {
    "usd-libor": "2006-03-01",
    "sofr-compounded": "2018-05-09",
    "estr-compounded": "2019-11-06",
    "tiie-compounded": "2006-02-10",
}


def make(folder, maker, days):
    # In another process, since a child's peak memory starts at its parent's.
    program = f"from make_data import *; {maker}(Path({str(folder)!r}), tokyo_days({days}))"
    subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parent, check=True)
    return ["--data", folder, "--format", "csv"]


def timed(command):
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {command}")
    return time.perf_counter() - started, usage.ru_maxrss // 1024


def workloads(folder):
    ids = [
        line.partition(",")[0]
        for line in subprocess.check_output([*RULESDSL, "list", "--format", "csv"], text=True).splitlines()[1:]
    ]
    yield "a year of swap quotes", [*RULESDSL, "run", "tokyo-swap-rate", *make(folder / "swap", "swap_quotes", 245)]
    yield (
        "reading that file with Polars",
        [sys.executable, "-c", f"import polars; polars.read_csv({str(folder / 'swap/quotes.csv')!r})"],
    )
    if "--decade" in sys.argv:
        yield (
            "ten years of swap quotes",
            [*RULESDSL, "run", "tokyo-swap-rate", *make(folder / "decade", "swap_quotes", 2450)],
        )
    yield "a year of TORF", [*RULESDSL, "run", "torf", *make(folder / "torf", "torf_orders", 245)]
    yield (
        "a year of the TIBOR waterfall",
        [*RULESDSL, "run", "jpy-tibor-submission", *make(folder / "tibor", "tibor_observations", 245)],
    )
    panel = make(folder / "panel", "large_panel", 245)
    yield "a year of a large panel", [*RULESDSL, "run", folder / "panel", *panel]
    yield "`import polars`", [sys.executable, "-c", "import polars"]
    one_day = [
        *RULESDSL,
        "explain",
        "tokyo-swap-rate",
        *make(folder / "day", "swap_quotes", 1)[:2],
        "--date",
        "2023-01-04",
    ]
    yield "explain one tenor of a day of swap quotes", [*one_day, "--key", "tenor=10Y"]
    yield "explain all of that day", one_day
    for command in ("run", "explain"):
        for id in ids:
            yield f"{command} {id}", [*RULESDSL, command, id, "--sample", "--date", SAMPLE_DAYS.get(id, "2024-04-01")]


def main():
    with tempfile.TemporaryDirectory() as folder:
        commands = dict(workloads(Path(folder)))
        # Taken in turn, so that a slow spell of the machine falls on all alike.
        rounds = [{name: timed(command) for name, command in commands.items()} for _ in range(ROUNDS)]
    print("| Workload | Seconds | MiB |\n|---|---|---|")
    for name in commands:
        seconds, memory = zip(*(each[name] for each in rounds), strict=True)
        print(f"| {name} | {sorted(seconds)[ROUNDS // 2]:.2f} | {max(memory):,} |")


if __name__ == "__main__":
    main()
