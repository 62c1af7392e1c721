"""Measures what generated cases do: `python -m tests.generator.survey [COUNT [FIRST_SEED]]`."""

import os
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from attrs import evolve

import rulesdsl
from tests.generator import case_from_seed


def survey(seeds, folder):
    ends, fixings, seconds = defaultdict(list), Counter(), []
    for seed in seeds:
        case = case_from_seed(seed)
        path = case.write(folder / str(seed))
        if errors := [problem for problem in rulesdsl.check(path) if problem.severity == "error"]:
            ends[f"refused: {errors[0].code}: {errors[0].message[-60:]}"].append(seed)
            continue
        start = time.process_time()
        try:
            results = _run(case, path)
        except rulesdsl.RulesError as error:
            ends[f"stopped: {error.problems[0].code}: {error.problems[0].message[:50]}"].append(seed)
            continue
        except Exception as error:
            ends[f"crashed: {error!r:.90}"].append(seed)
            continue
        seconds.append(time.process_time() - start)
        ends["finished"].append(seed)
        fixings.update(fixing.status for fixing in results)
        if len(seconds) % 5 == 0:
            fixings.update(_dependence_on_rows(case, results, folder / f"{seed}-empty"))
    for end, found in sorted(ends.items()):
        print(f"{len(found):6} {end} {found[:4]}")
    print(dict(fixings), f"{sum(seconds) / len(seconds):.3f} s of CPU a run, at most {max(seconds):.1f}")


def _run(case, path):
    return rulesdsl.run(path, path.parent / "data", start=case.first, end=case.last)


def _dependence_on_rows(case, results, folder):
    """Says of each fixing whether it differs when the inputs have no rows."""
    kept = {name: text for name, text in case.inputs.items() if name in ("panel", "history")}
    headers = {name: text.partition("\n")[0] + "\n" for name, text in case.inputs.items()}
    try:
        without = list(_run(case, evolve(case, inputs=headers | kept).write(folder)))
    except Exception:
        return []
    return ["same with no rows" if fixing in without else "depends on rows" for fixing in results]


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["XDG_CACHE_HOME"] = temporary
        survey(range(first, first + count), Path(temporary))
