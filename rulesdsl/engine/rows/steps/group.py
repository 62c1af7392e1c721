"""The `group` step."""

from collections import defaultdict

from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, keeping
from rulesdsl.engine.rows.lineage import Made, ids_of
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.engine.rows.steps.context import StepContext, new_column
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.sets import Group
from rulesdsl.graph.types import Number


def run_group(step: Group, frame: Frame, context: StepContext) -> Frame:
    rows = context.entering(step, frame)
    per = [for_matching(rows.frame.rows[name], step.shape.columns[name]) for name in step.per]
    groups = Ids.by_coordinates(rows.frame).split(per)
    # A group's first row stands for it, and that row's aggregates read the whole group.
    leaders = rows.some(groups.firsts())
    figures = {value.name: new_column(value, leaders) for value in step.columns}
    after = keeping(leaders.frame, step.per, context.space).with_columns(figures)
    if witness := context.witness:
        for value in step.columns:
            after = witness.derived(after, value, leaders)
        return witness.made(after, _made(step, rows, groups))
    return after


def _made(step: Group, rows: ColumnEvaluator, groups: Ids) -> list[Made]:
    members: dict[int, list[int]] = defaultdict(list)
    for position, group in enumerate(groups.series.to_list()):
        members[group].append(position)
    ids, parts = ids_of(rows.frame), _parts_of_totals(step, rows)
    how = f"pooled by {', '.join(step.per)}" if step.per else "pooled"
    made = []
    for group in members.values():
        shares = {name: [own[position] for position in group] for name, own in parts.items()}
        made.append(Made([ids[position] for position in group], how, shares=shares))
    return made


def _parts_of_totals(step: Group, rows: ColumnEvaluator) -> dict[str, list[Number | None]]:
    """For each new column that is a plain sum or count, what each row adds to it."""
    parts: dict[str, list[Number | None]] = {}
    for column in step.columns:
        node = column.formula
        if not isinstance(node, Aggregate) or node.source or node.where or node.others:
            continue
        if node.function == "sum" and node.value:
            parts[column.name] = numbers_in(rows.of(node.value))
        elif node.function == "count" and not node.value:
            parts[column.name] = [1] * rows.frame.height
    return parts
