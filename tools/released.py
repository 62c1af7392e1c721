"""The two halves of released.sh. It uses rulesdsl's public interface and the ledger's documented format alone.

released.py observe FILES OUT    notes, as JSON, what the rulesdsl on the path does with the release's files
released.py compare OLD NEW      exits 1 if two such notes differ
"""

import contextlib
import difflib
import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rulesdsl

Observations = Iterator[tuple[str, Any]]

BLOCK = re.compile(r'^```(\w+)(?: title="([^",]+)(, continued)?")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# The layout of text is not promised, and a new warning is no break. Decimals and problem codes must stay.
PROMISED = re.compile(r"-?\d+\.\d+|\[[a-z-]+\]")


def tested(rulebook: Path) -> dict[str, list[str]]:
    found = rulesdsl.test(rulebook)
    return {"passed": list(found.passed), "failed": list(found.failed)}


def fingerprint(rulebook: Path, sample: Path, day: object, overrides: dict[str, str] | None = None) -> str:
    return rulesdsl.explain(rulebook, sample, date=day, overrides=overrides).data["rulebook"]["fingerprint"]


def of_rulebooks(files: Path) -> Observations:
    for rulebook in sorted(files.glob("methodologies/**/rulebook.yaml")):
        name, sample = rulebook.parent.name, rulebook.with_name("sample")
        results = rulesdsl.run(rulebook, sample)
        yield f"{name}: examples", tested(rulebook)
        yield f"{name}: sample", results.to_csv().splitlines()
        yield f"{name}: fingerprint", fingerprint(rulebook, sample, results.fixings[0].date)


def of_conformance(files: Path) -> Observations:
    for examples in sorted(files.glob("tests/conformance/*.examples.yaml")):
        rulebook = examples.with_name(examples.name.replace(".examples", ""))
        yield f"conformance: {rulebook.stem}", tested(rulebook)


def of_ledger(files: Path) -> Observations:
    path = shutil.copy(files / "tests/ledger/format-1.ledger", ".")
    ledger = rulesdsl.Ledger(path)
    found = ledger.verify()
    yield "ledger: verify", [found.records, found.replayed, found.head, *map(str, found.faults)]
    with contextlib.closing(sqlite3.connect(path)) as database:
        records = database.execute("SELECT number, rulebook, date, body FROM records ORDER BY number").fetchall()
        blobs = dict(database.execute("SELECT digest, content FROM blobs"))
    for id in sorted({id for _, id, _, _ in records}):
        entries = ledger.revisions(id)
        yield f"ledger: entries of {id}", [f"{e.record} {e.action} {e.fixing.key} {e.fixing.value}" for e in entries]
    for number, id, day, text in records:
        body = json.loads(text)
        if "sources" not in body:
            continue
        sources, folder = json.loads(zlib.decompress(blobs[body["sources"]])), Path(f"record-{number}")
        for name, content in sources["files"].items():
            write(folder / name, content)
        again = fingerprint(folder / sources["root"], files / "methodologies" / id / "sample", day, body["overrides"])
        if again != body["fingerprint"]:
            sys.exit(f"Record {number} has the fingerprint {body['fingerprint']}, and its sources now give {again}.")
        yield f"ledger: fingerprint of record {number}", again


def of_manual(files: Path) -> Observations:
    for page in sorted(files.glob("docs/*.md")):
        folder = Path("manual", page.stem)
        folder.mkdir(parents=True)
        with contextlib.chdir(folder):
            yield from of_page(page)


def of_page(page: Path) -> Observations:
    """Writes the page's titled files, and runs its commands, its programs and its rulebooks' examples."""
    for number, (language, title, continued, content) in enumerate(BLOCK.findall(page.read_text("utf-8")), 1):
        if title:
            write(Path(title), content, "a" if continued else "w")
        elif language == "python":
            exec(content, {})
            yield f"{page.name}, block {number}", "ran"
        elif language == "console":
            for command, shown in COMMAND.findall(content):
                yield f"{page.name}, block {number}: {command}", outcome_of(command, shown)
    # The language reference shows one rulebook, a section at a time.
    if parts := [part for part in sorted(Path().glob("reference/*.yaml")) if part.stem != "examples"]:
        write(Path("reference/rulebook.yaml"), "".join(part.read_text("utf-8") for part in parts))
    for rulebook in sorted(Path().glob("*/rulebook.yaml")):
        errors = [problem.code for problem in rulesdsl.check(rulebook) if problem.severity == "error"]
        yield f"{page.name}: errors of {rulebook.parent}", errors
        if not errors and rulebook.with_name("examples.yaml").exists():
            found = tested(rulebook)
            # `new` writes each version's own examples, and may write more. The release's are among `of_rulebooks`.
            if rulebook.with_name("examples.schema.json").exists():
                del found["passed"]
            yield f"{page.name}: examples of {rulebook.parent}", found


def outcome_of(command: str, shown: str) -> dict[str, object]:
    """A command's exit code, and those of the decimals and problem codes shown on the page that it prints."""
    done = subprocess.run(command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    printed = set(PROMISED.findall(done.stdout))
    return {"exit": done.returncode, "prints": [each for each in PROMISED.findall(shown) if each in printed]}


def write(path: Path, content: str, mode: str = "w") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open(mode, encoding="utf-8") as file:
        file.write(content)


def observe(files: Path, out: Path) -> None:
    if Path(rulesdsl.__file__).parents[1].resolve() != Path(os.environ["PYTHONPATH"]).resolve():
        sys.exit(f"Python imports {rulesdsl.__file__}, and not the code that PYTHONPATH names.")
    found = {}
    for part in (of_rulebooks, of_conformance, of_ledger, of_manual):
        found.update(part(files))
    out.write_text(json.dumps(found), "utf-8")


def compare(old: Path, new: Path) -> None:
    release, today = (json.loads(path.read_text("utf-8")) for path in (old, new))
    differing = [name for name in release if release[name] != today.get(name)]
    for name in differing:
        before, after = (json.dumps(found.get(name), indent=1).splitlines() for found in (release, today))
        print(name, *difflib.unified_diff(before, after, "release", "today", n=1, lineterm=""), sep="\n")
    print(f"released: {len(release) - len(differing)} as in the release, {len(differing)} not")
    if differing:
        sys.exit(1)


if __name__ == "__main__":
    action = {"observe": observe, "compare": compare}[sys.argv[1]]
    action(*map(Path, sys.argv[2:]))
