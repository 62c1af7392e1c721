"""Schedules: a dimension of times of day, and the way back to a benchmark's previous fixing."""

from attrs import evolve

from rulesdsl.compiler.context import BROKEN, Compilation, Scope, about, described
from rulesdsl.compiler.moves import Destination
from rulesdsl.compiler.row_keys import wholly_at_row_keys
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Formula, Move, Needs, PreviousDue
from rulesdsl.graph.provenance import ALWAYS, About
from rulesdsl.graph.rulebook import SCHEDULE_TIME, Dimension, DimensionValue, Schedule, schedule_among
from rulesdsl.graph.types import DATE, SECOND, Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax import limits
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Entries, Text

_TIME = Type(Kind.TIME)
_MINUTE = 60 * SECOND


def compile_schedule(book: Compilation, key: Text, entries: Entries) -> Dimension | None:
    """The dimension that has `schedule` among its entries, or None after a report."""
    written: Entries = entries["schedule"]
    if "values" in entries or "listed_in" in entries:
        book.report(
            "bad-shape", f"`{key.text}` has a `schedule`, which gives its values.", key.place, "Remove the rest."
        )
        return None
    first, last = _seconds(book, written["from"], Kind.TIME), _seconds(book, written["until"], Kind.TIME)
    every = _seconds(book, written["every"], Kind.DURATION)
    if first is None or last is None or every is None:
        return None
    if every <= 0 or last < first or (last - first) % every:
        message = "Steps of `every` do not lead from `from` to `until`."
        book.report("bad-value", message, written.place, "Make `until` the last time of the day's schedule.")
        return None
    times = range(first, last + 1, every)
    if len(times) > limits.SCHEDULE_TIMES:
        message = f"This schedule has more than {limits.SCHEDULE_TIMES:,} times."
        book.report("too-large", message, written.place, "Lengthen `every`.")
        return None
    has_seconds = bool(first % _MINUTE or every % _MINUTE)
    return Dimension(
        key.text,
        values=tuple(_value(time, has_seconds, About(written.place)) for time in times),
        listed_in=None,
        attributes={SCHEDULE_TIME: _TIME},
        varies=False,
        about=about(entries, key.place),
        schedule=Schedule(first, last, every),
    )


def _seconds(book: Compilation, node: Text, kind: Kind) -> int | None:
    """In nanoseconds, a time or duration that is a whole number of seconds. None after a report."""
    value, type = book.literal(node) or (node.text, Type(Kind.TEXT))
    if type.kind == kind and isinstance(value, int) and value % SECOND == 0:
        return value
    if type is not BROKEN.type:
        message = f"`{node.text}` is not {described(kind)} in whole seconds."
        book.report("bad-literal", message, node.place, f"Write it as {'08:30' if kind == Kind.TIME else '3min'}.")
    return None


def _value(time: int, has_seconds: bool, said: About) -> DimensionValue:
    """Files may leave out the first zero, and seconds that are zero, as spreadsheets do."""
    full = show(time, _TIME)
    spellings = [full]
    if time % _MINUTE == 0:
        spellings.append(full.removesuffix(":00"))
    name = full if has_seconds else spellings[-1]
    spellings += [spelling[1:] for spelling in spellings if spelling.startswith("0")]
    aliases = tuple(spelling for spelling in spellings if spelling != name)
    return DimensionValue(name, ALWAYS, published=True, aliases=aliases, attributes={SCHEDULE_TIME: time}, about=said)


def is_of_a_benchmark(arguments: list[Syntax], scope: Scope) -> bool:
    """Whether these arguments of `previous` go back to a fixing, and not to a neighbouring key."""
    if len(arguments) != 1:
        return len(arguments) == 2
    name = arguments[0].text
    is_column = scope.shape is not None and name in scope.shape.columns
    return name in scope.book.outlines and not is_column and not scope.is_argument(name)


def compile_previous(arguments: list[Syntax], syntax: Syntax, scope: Scope) -> Formula:
    """`previous(x, benchmark)`, which moves `x` to where the benchmark's last fixing was due. `x` may be left out."""
    book, named = scope.book, arguments[-1]
    if (outline := book.outlines.get(named.text)) is None:
        if named.text in {name.replace("-", "_") for name in book.spoilt}:
            return BROKEN
        message = f"`previous` goes back to a benchmark's last fixing, and `{named.text}` is no benchmark."
        return book.report("unknown-name", message, named.place, suggest(named.text, book.outlines))
    # It counts as reading a fixing, so that no `when` can depend on it and so on itself.
    needs = Needs(date=True, dimensions=frozenset(outline.by), fixings=True, may_fail=True)
    move = Destination(date=PreviousDue(DATE, needs, syntax.place, syntax.text, outline.name, None))
    if (schedule := schedule_among(outline.by, book.dimensions)) is not None:
        type = Type(Kind.TEXT, dimension=schedule)
        move.keys[schedule] = PreviousDue(type, needs, syntax.place, syntax.text, outline.name, schedule)
    with move.entered(scope):
        target = scope.over(None).compile(arguments[0])
    if target is BROKEN:
        return BROKEN
    needs = move.needs_of(target.needs)
    if schedule is not None:
        needs = evolve(needs, same_day=target.needs.same_day)
    return wholly_at_row_keys(Move(target.type, needs, syntax.place, syntax.text, target, move.date, move.keys), scope)
