"""The rows of a workbook that are not what they seem: those that are hidden, and those that go on a merged cell."""

import polars as pl

from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import Block, Cells


def shown_rows(block: Block, layout: SheetLayout, option: str | None, log: Log) -> Block | None:
    """The block as the option `hidden_rows` wants it; None if no row is left."""
    if not block.hidden or option == "read":
        return block
    is_hidden = [line in block.hidden for line in block.lines]
    if option == "skip":
        return _without(block, is_hidden)
    if any(is_hidden):
        remedy = "To leave them out, give the option `hidden_rows=skip`. To keep them, `hidden_rows=read`."
        place = layout.sheet.place(block.lines[is_hidden.index(True)])
        log.warn("hidden-rows", "The sheet has hidden rows, which are read like the others.", place, remedy)
    return block


def merged_once(block: Block, layout: SheetLayout, spec: Input, log: Log) -> Block | None:
    """The block with each merged record or figure counted once. Merged labels stay filled down."""
    if not any(block.merged.values()):
        return block
    columns = {n: spec.columns[name] for name, n in layout.positions.items()}
    if layout.wide_column:
        columns |= dict.fromkeys(layout.wide, spec.columns[layout.wide_column])
    figures = {n for n, column in columns.items() if column.type.kind == Kind.NUMBER}
    coordinates = {n for n, column in columns.items() if column.name == "date" or column.type.dimension}
    texts = {n: cells.expanded().to_list() for n, cells in block.cells.items()}
    is_repeat = []
    for row, line in enumerate(block.lines):
        merged = {n for n in columns if line in block.merged.get(n, ())}
        own = {n for n in columns if n not in merged and texts[n][row].strip()}
        is_repeat.append(bool(merged) and not (own & (figures | coordinates) if merged & figures else own))
        for n in sorted(merged & figures) if own else []:
            if is_repeat[-1]:
                outcome = "It counts once, and the later rows are left out"
            elif columns[n].scale or (n in layout.wide and not own & coordinates):
                texts[n][row] = ""
                outcome = "It counts once, and is blank in the later rows"
            else:
                outcome = "It is read in each of them"
            message = f"A figure is merged over rows that differ. {outcome}."
            log.warn("merged-figure", message, layout.sheet.place(line, n), "Unmerge it, and give each row its own.")
    return _without(block._replace(cells={n: Cells.of_list(column) for n, column in texts.items()}), is_repeat)


def _without(block: Block, unwanted: list[bool]) -> Block | None:
    return None if all(unwanted) else block.take((~pl.Series(unwanted)).arg_true())
