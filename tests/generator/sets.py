"""Named sets: a source, or a union of them, and steps."""

from attrs import evolve

from tests.generator import steps
from tests.generator.drafts import Shape
from tests.generator.moves import earlier_reading, moved_set, pick_set
from tests.generator.scopes import anywhere

_STEPS = {
    "eligible": steps.eligible,
    "derive": steps.derive,
    "window": steps.window,
    "latest": steps.latest,
    "earliest": steps.latest,
    "group": steps.group,
    "join": steps.join,
    "preceding": steps.preceding,
    "following": steps.preceding,
    "rank": steps.rank,
    "repeat": steps.repeat,
    "solve": steps.solve,
    "trim": steps.trim,
    "replay": steps.replay,
}
_WEIGHTS = {"eligible": 4, "derive": 5, "window": 2, "latest": 2, "earliest": 1, "group": 2, "preceding": 2, "trim": 3}


def write_set(draft, chain=None):
    """Declares a set, and gives its name. With `chain`, its last column reads that value on an earlier day."""
    chooser, scope = draft.chooser, anywhere(draft)
    sources = [moved_set(scope, pick_set(scope), 45) for _ in range(chooser.pick([1, 1, 1, 1, 1, 2]))]
    texts = [text for text, _ in sources]
    shape = sources[0][1] if len(sources) == 1 else _united([shape for _, shape in sources])
    written = []
    if step := _opening_step(draft, texts, shape):
        written.append(step[0])
        shape = step[1]
    for _ in range(chooser.pick([1, 1, 2, 2, 3, 0]) - len(written) // 2):
        step, shape = _step(draft, shape)
        written.append(step)
        if "join" in step and "as_of" not in step["join"] and draft.chooser.chance(30):
            scope = _in_step(draft, shape)
            written += steps.latest_of_partners(scope, step["join"]["as"])
            shape = shape.widened(scope.reads)
    if chain:
        row, column = _in_step(draft, shape), draft.new_name("column")
        formula = f"({earlier_reading(row, target=chain)}) / 2 + ({row.operand('number')} otherwise 1)"
        written.append({"derive": {column: formula}})
        shape = shape.widened(row.reads).with_columns({column: "number"})
    name = draft.new_name("set")
    body = {"from": texts[0] if len(texts) == 1 else texts}
    if written:
        body["steps"] = written
    draft.declare("sets", name, body)
    draft.sets[name] = shape
    return name


def _in_step(draft, shape):
    return evolve(anywhere(draft, draft.chooser.pick([1, 2, 2])), rows=shape, in_step=True)


def _opening_step(draft, sources, shape):
    """Perhaps a step that places rows on their days or keys, with the shape that it leaves."""
    chooser, scope = draft.chooser, _in_step(draft, shape)
    days = shape.named("date", "timestamp")
    if days and not shape.dated and chooser.chance(25):
        step, shape = steps.derive_coordinate(scope, "date")
        return {"derive": step}, shape
    is_input = len(sources) == 1 and sources[0] in draft.rulebook["inputs"]
    if days and is_input and chooser.chance(40 if shape.dated else 75):
        on = chooser.pick(days)
        step = steps.window_on(scope, on, shape.columns[on])
        return {"window": step}, shape.widened(scope.reads)
    lacking = [name for name in draft.keys if name not in shape.columns]
    if lacking and chooser.chance(30):
        step, shape = steps.derive_coordinate(scope, chooser.pick(lacking))
        return {"derive": step}, shape.widened(scope.reads)
    return None


def _step(draft, shape):
    weights = _WEIGHTS | {"following": 1, "rank": 1, "solve": 1}
    if shape.named("number"):
        weights["repeat"] = 2
    # A join can multiply the rows, so there is one on the way to any set.
    if not any(name.startswith("partner") for name in shape.columns):
        weights["join"] = 4
    if steps.can_replay(shape):
        weights["replay"] = 5
    keyword, scope = draft.chooser.weighted(weights), _in_step(draft, shape)
    step, left = _STEPS[keyword](scope)
    return {keyword: step}, left.widened(scope.reads)


def _united(shapes):
    reads = frozenset().union(*(shape.reads for shape in shapes))
    dated = any(shape.dated for shape in shapes)
    first, second = (shape.widened(reads) for shape in shapes)
    columns = first.columns | second.columns
    return Shape(columns, reads, first.matched & second.matched, first.filled & second.filled, dated)
