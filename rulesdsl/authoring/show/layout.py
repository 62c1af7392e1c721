"""A view as headed tables, for a terminal or a page."""

from collections.abc import Iterator
from typing import NamedTuple

from rulesdsl.authoring.show.files import described
from rulesdsl.authoring.show.view import FILE, LINE, REASON, RULE, Grid, StepCount, View
from rulesdsl.functions.showing import show
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.output.listing import Listing, as_table
from rulesdsl.spelling import printable, width
from rulesdsl.wording.voice import counted


class Section(NamedTuple):
    title: str
    listing: Listing  # of texts
    figures: frozenset[str] = frozenset()  # the columns that stand to the right


def title_of(view: View) -> str:
    keys = ", ".join(f"{name} {key}" for name, key in view.question.keys.items())
    title = f"{view.kind.capitalize()} {view.name} on {view.question.day}"
    return f"{title}, for {keys}" if keys else title


def count_of(step: StepCount) -> str:
    if step.rows is None:
        return "error"
    return f"{step.rows:,}" if step.is_dated else f"{step.rows:,} of any day"


def sections_of(view: View) -> Iterator[Section]:
    """The tables below the title, the notes and the list of steps."""
    for title, listing in described(view.readings):
        yield Section(title, listing.without_blank_columns())
    for keys, each in view.rounds:
        title = " ".join(filter(None, ["Rounds", keys, each.group]))
        told = [[str(number), said] for number, said in enumerate(each.told, 1)]
        yield Section(title, Listing(["round", "what happened"], [*told, ["end", each.outcome]]))
    if view.removed.total:
        yield _section(f"Removed by step {view.step}: {counted(view.removed.total, 'row')}", view.removed, view)
    if view.kind == "set":
        yield _section(f"After step {view.step}: {counted(view.rows.total, 'row')}", view.rows, view)
    elif view.kind == "input":
        yield _section(counted(view.rows.total, "row"), view.rows, view)
    else:
        yield _section("", view.rows, view)


def _section(title: str, grid: Grid, view: View) -> Section:
    """A file that all the rows share is named in the title, and not in each."""
    columns = dict(grid.columns)
    if RULE in columns:
        # Why a row went is what is being asked, and must not be lost to the right of a wide table.
        columns = {name: columns[name] for name in (FILE, LINE, RULE, REASON, *columns)}
    files = {row.get(FILE) for row in grid.rows}
    if len(files) == 1 and None not in files:
        title += f" of {files.pop()}"
        del columns[FILE]
    if len(grid.rows) < grid.total:
        title += f" (the first {len(grid.rows):,} of {grid.total:,} are listed)"

    def text(name: str, cell: Scalar) -> str:
        if name in (FILE, LINE, RULE, REASON):
            return "" if cell is None else str(cell)
        return show(cell, columns[name], view.zone)

    rows = [[text(name, row.get(name)) for name in columns] for row in grid.rows]
    figures = frozenset(name for name, type in columns.items() if type.kind == Kind.NUMBER)
    return Section(title.strip(), Listing(list(columns), rows).without_blank_columns(), figures)


def as_text(view: View) -> str:
    blocks = [_lines(title_of(view))]
    notes = list(view.notes)
    if view.step is not None:
        counts = [
            [str(step.number), step.keyword, count_of(step), f"{step.removed:,}" if step.removed else ""]
            for step in view.steps
        ]
        listing = Listing(["step", "does", "rows", "removed"], counts)
        blocks.append(_table(Section("", listing, frozenset({"rows", "removed"}))))
        notes.insert(0, f"Step {view.step}: {view.steps[view.step].english}")
    blocks.append(_lines(*notes))
    blocks += map(_table, sections_of(view))
    return "\n".join(filter(None, blocks))


def _lines(*lines: str) -> str:
    return "".join(f"{printable(line)}\n" for line in lines if line)


def _table(section: Section) -> str:
    columns, rows = section.listing
    if not rows:
        return _lines(section.title)
    padded = [list(map(str, row)) for row in rows]
    for index, name in enumerate(columns):
        if name in section.figures and any(row[index] for row in padded):
            widest = max(width(name), *(len(row[index]) for row in padded))
            for row in padded:
                row[index] = row[index].rjust(widest)
    return _lines(section.title) + as_table(Listing(columns, padded))
