"""A small rulebook in several files, and an author who types in it. `‸` marks the cursor."""

from rulesdsl.authoring.editor.workspace import Workspace

MAIN, PART, EXAMPLES, VARIANT = "rate/rulebook.yaml", "common/part.yaml", "rate/examples.yaml", "variant/rulebook.yaml"
FILES = {
    MAIN: """\
format: 1
id: rate
title: 𠮷田レート
in_force: {from: 2024-01-01}
time_zone: Asia/Tokyo
calendar: tokyo
include: [../common/part.yaml]
sets:
  large:
    from: trades
    steps:
      - eligible:
          big: {description: 𠮷田の取引, test: amount >= min_amount, cite: §2}
          bought: side = "buy"
      - derive: {cost: rate * amount}
  paired:
    from: large
    steps:
      - join: {set: 'large[date = business_day(-1)]', on: [side], as: old}
      - derive: {change: cost - old.cost}
      - rank: {by: change, as: place}
formulas:
  yearly: {arguments: [x, days], value: x * 365 / days}
values:
  average:
    description: The *plain* mean.
    cite: §3
    value: >-
      sum(cost of large)
      / sum(amount of large)
  drift: mean(change of paired where place > 1)
templates:
  fallback:
    arguments: [id, spread]
    body:
      - id: $id
        value: fixing[date = business_day(-1)] + $spread
benchmarks:
  fixing:
    by: [tenor]
    levels:
      - id: 1
        title: Trades
        values:
          candidate: yearly(average, tenor.days)
        thresholds:
          steady: abs(drift) < 上限
        value: candidate
      - use: fallback
        with: {id: 2, spread: margin}
    rounding: {unit: percent, places: 3, mode: half_up}
""",
    PART: """\
format: 1
dimensions:
  tenor:
    values: {1W: {days: 7}, 1M: {days: 30}}
parameters:
  min_amount: {value: 1_000, cite: §1}
  margin: 5bp
  上限: 1%
inputs:
  trades:
    columns: {date: date, tenor: tenor, side: [buy, sell], rate: percent, amount: number}
""",
    EXAMPLES: """\
format: 1
examples:
  No trades:
    date: 2024-01-04
    set: {min_amount: 5}
    expect:
      - {tenor: 1W, status: no_fix}
""",
    VARIANT: """\
format: 1
extends: ../rate/rulebook.yaml
id: variant
parameters:
  min_amount: 500
""",
}


class Desk:
    def __init__(self, folder):
        self.folder = folder / "books"
        self.workspace = Workspace()
        for name, text in FILES.items():
            self.save(name, text)

    def save(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def text(self, name):
        return self.workspace.text(self.folder / name)

    def type(self, name, old, new):
        """Changes the open file, without saving it. Returns the workspace, the file and the cursor's offset."""
        text = self.text(name)
        assert text.count(old) == 1, old
        text = text.replace(old, new)
        self.workspace.put(self.folder / name, text.replace("‸", ""))
        return self.workspace, self.folder / name, text.find("‸")

    def point(self, name, marked):
        return self.type(name, marked.replace("‸", ""), marked)

    def show(self, spot):
        """The spot's file, and its line with the spot between « and »."""
        text = self.workspace.text(spot.path)
        before = text[: spot.start].rpartition("\n")[2].lstrip()
        after = text[spot.end :].partition("\n")[0].rstrip()
        return spot.path.relative_to(self.folder).as_posix(), f"{before}«{text[spot.start : spot.end]}»{after}"
