"""Operators and functions: choosing the entry that fits the arguments."""

from collections.abc import Sequence

from attrs import evolve

from rulesdsl.compiler.calendars import naming_a_calendar
from rulesdsl.compiler.context import BROKEN, Scope, combined, conversion, described
from rulesdsl.functions.logic import COMPARISONS, ORDERED_KINDS, ORDERED_ONLY
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, REQUIRED, TODAY, Argument, Function
from rulesdsl.graph.formulas import Call, Constant, Formula, Move, Needs, ParameterRef, Today
from rulesdsl.graph.types import DATE, Kind, Type
from rulesdsl.problems import Place, suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.formulas import Syntax

_OTHER_NAMES = {"round": "round_to", "avg": "mean", "average": "mean", "coalesce": "otherwise", "log": "ln"}


def compile_call(syntax: Syntax, scope: Scope) -> Formula:
    name = syntax.parts[0]
    if name not in FUNCTIONS and name != "each":
        known = [known for known in (*FUNCTIONS, *REDUCERS, "each", "next", "previous") if known.isidentifier()]
        if name in scope.book.spoilt:
            return BROKEN
        remedy = suggest(_OTHER_NAMES.get(name, name), [*known, *scope.book.root.section("formulas").keys])
        return scope.book.report("unknown-name", f"There is no function `{name}`.", syntax.place, remedy)
    if name == "each" or FUNCTIONS[name][0].column:
        remedy = f"Aggregate it, as in `count({syntax.text})`."
        return scope.book.report("needs-aggregate", f"`{name}` gives a set of rows.", syntax.place, remedy)
    # `outer` is out of sight of the row at hand, and so of its keys.
    return operation(name, plain_arguments(syntax, scope.over(None) if name == "outer" else scope), syntax, scope)


def plain_arguments(syntax: Syntax, scope: Scope) -> list[Formula]:
    """The compiled arguments of a call that is no aggregate, and so may have no clause."""
    name, *written = syntax.parts
    if written and (clause := next((part for part in written[0].parts if part.form == "clause"), None)):
        message = f"`{name}` is not an aggregate, so it takes no `{clause.parts[0]}`."
        return [scope.book.report("bad-arguments", message, clause.place, f"Put `{name}(...)` inside an aggregate.")]
    return [scope.compile(part.parts[0] if part.form == "subject" else part) for part in written]


def operation(name: str, arguments: Sequence[Formula], syntax: Syntax, scope: Scope) -> Formula:
    """A call of the first overload of `name` that fits the arguments, or BROKEN after a report."""
    if any(argument is BROKEN for argument in arguments):
        return BROKEN
    for overload, entry in enumerate(FUNCTIONS[name]):
        if _fits(entry, [argument.type for argument in arguments]):
            complete = filled(entry.arguments, arguments, syntax, scope)
            if any(argument is BROKEN for argument in complete):
                return BROKEN
            _check_comparison(name, complete, scope)
            type = entry.result if isinstance(entry.result, Type) else entry.result(*(a.type for a in complete))
            if _awaits_a_type(name, arguments, scope):
                type = Type(Kind.MISSING)
            if name in ("+", "-") and any(_is_one(argument) for argument in complete):
                type = evolve(type, unit=None)  # a growth factor, not a rate
            is_safe = entry.cannot_fail or _is_safe_division(name, complete)
            needs = combined(*complete) | Needs(may_fail=not is_safe)
            return Call(type, needs, syntax.place, syntax.text, function=name, overload=overload, arguments=complete)
    return _mismatch(name, arguments, syntax, scope)


def _awaits_a_type(name: str, arguments: Sequence[Formula], scope: Scope) -> bool:
    """Whether the result's kind hangs on a value of the past whose own is not yet known, as in `before.end + 1h`."""
    if not any(scope.is_unsettled(argument) for argument in arguments):
        return False
    types = [argument.type for argument in arguments]
    results = [entry.result for entry in FUNCTIONS[name] if _fits(entry, types)]
    # Where an operator's result takes its type from the arguments, those are numbers.
    return len({result.kind if isinstance(result, Type) else Kind.NUMBER for result in results}) > 1


def filled(wanted: Sequence[Argument], given: Sequence[Formula], syntax: Syntax, scope: Scope) -> tuple[Formula, ...]:
    """The arguments with their defaults added, and held to their choices."""
    checked = [_checked(formula, argument, scope) for argument, formula in zip(wanted, given, strict=False)]
    defaults = [_default(argument, syntax.place) for argument in wanted[len(given) :]]
    return (*checked, *given[len(wanted) :], *defaults)


def _checked(formula: Formula, argument: Argument, scope: Scope) -> Formula:
    if argument.names_calendar:
        return naming_a_calendar(scope.book, formula)
    return one_of(formula, argument.choices, scope)


def _default(argument: Argument, place: Place) -> Formula:
    default = argument.default
    assert default is not REQUIRED  # the arguments have been counted
    if default is TODAY:
        return Today(DATE, Needs(date=True), place, "today")
    return Constant(Type(Kind.TEXT, choices=(default,)), Needs(), place, f'"{default}"', default)


def one_of(formula: Formula, choices: Sequence[str], scope: Scope) -> Formula:
    """The formula, or BROKEN after a report if it could give a text that is not among the choices."""
    if not choices or formula is BROKEN or scope.book.is_unsettled(formula):
        return formula
    if formula.type.choices is None:
        message = f"`{formula.text}` must be one of: {', '.join(choices)}."
        return scope.book.report("bad-value", message, formula.place, "Write one, or a parameter that has `choices`.")
    for choice in formula.type.choices:
        if choice not in choices:
            return scope.book.report(
                "bad-value", f"`{choice}` is not allowed here.", formula.place, suggest(choice, choices)
            )
    return formula


def signature(name: str, arguments: Sequence[Argument], repeats: bool = False, subject: str = "") -> str:
    """How a call is written, as in `round_to(x, step, [mode])`. An aggregate's `subject` stands first."""
    words = [subject] if subject else []
    words += [argument.name if argument.default is REQUIRED else f"[{argument.name}]" for argument in arguments]
    if repeats:
        words.append("...")
    return f"{name}({', '.join(words)})"


def _takes(entry: Function, count: int) -> bool:
    required = sum(argument.default is REQUIRED for argument in entry.arguments)
    return required <= count and (entry.repeats or count <= len(entry.arguments))


def _fits(entry: Function, types: Sequence[Type]) -> bool:
    if not _takes(entry, len(types)) or (entry.folds and any(type.verbatim for type in types)):
        return False
    free = set()
    for index, type in enumerate(types):
        wanted = entry.arguments[min(index, len(entry.arguments) - 1)].kind
        if type.kind != Kind.MISSING and wanted is None:
            free.add(type.kind)
        elif type.kind not in (wanted, Kind.MISSING):
            return False
    return len(free) <= 1 and (entry.name not in ORDERED_ONLY or free <= set(ORDERED_KINDS))


def _mismatch(name: str, arguments: Sequence[Formula], syntax: Syntax, scope: Scope) -> Formula:
    """Reports why no overload fits, and returns BROKEN."""
    entries = [entry for entry in FUNCTIONS[name] if _takes(entry, len(arguments))]
    if not entries:
        entry = FUNCTIONS[name][0]
        remedy = f"Write it as `{signature(name, entry.arguments, entry.repeats)}`."
        return scope.book.report(
            "bad-arguments", f"`{name}` does not take {len(arguments)} arguments.", syntax.place, remedy
        )
    if len(entries) == 1:
        for argument, formula in zip(entries[0].arguments, arguments, strict=False):
            if argument.kind is not None and scope.expect(formula, argument.kind) is BROKEN:
                return BROKEN
    culprits = arguments[1:] if name == "if" else arguments
    found = " and ".join(f"{described(each.type.kind)} (`{each.text}`)" for each in culprits)
    remedy = conversion(culprits[0].type.kind, culprits[-1].type.kind)
    return scope.book.report("type-mismatch", f"`{name}` does not work on {found}.", syntax.place, remedy)


def _is_one(formula: Formula) -> bool:
    return isinstance(formula, Constant) and formula.value == 1 and not formula.type.unit


def _is_safe_division(name: str, arguments: Sequence[Formula]) -> bool:
    return name == "/" and isinstance(arguments[1], Constant) and bool(arguments[1].value)


def _check_comparison(name: str, arguments: Sequence[Formula], scope: Scope) -> None:
    """Reports a comparison that can never hold, and warns of one that is probably out by a unit."""
    if name not in COMPARISONS and name != "in":
        return
    for subject, other in (arguments, arguments[::-1]):
        if subject.type.unit in ("percent", "bp") and _is_bare_number(other, scope):
            message = f"`{subject.text}` is a rate, and `{other.text}` has no unit: 0.02 means 2%."
            scope.book.warn("bare-number", message, other.place, "Write it with `%` or `bp`.")
        if isinstance(other, Constant) and other.value is None and name != "differs":
            remedy = "Ask `present(...)` or `not present(...)`."
            scope.book.warn("always-missing", "A comparison with `missing` is always missing.", other.place, remedy)
        possible = _possible(subject, scope)
        if possible and not isinstance(subject, Constant | ParameterRef):
            _check_parameter(subject, other, possible, scope)
        if possible and isinstance(other, Constant) and not isinstance(subject, Constant):
            for text in other.type.choices or ():
                if fold(text) not in map(fold, possible):
                    message = f"`{subject.text}` is never `{text}`."
                    scope.book.report("unknown-name", message, other.place, suggest(text, possible))
                    return


def _check_parameter(subject: Formula, other: Formula, possible: Sequence[str], scope: Scope) -> None:
    """Warns if `other` is a parameter that holds a text which `subject` can never be."""
    while isinstance(other, Move):
        other = other.target
    if not isinstance(other, ParameterRef):
        return
    parameter, folded = scope.book.parameters[other.name], set(map(fold, possible))
    for value in parameter.all_values:
        for text in value if isinstance(value, tuple) else (value,):
            if isinstance(text, str) and fold(text) not in folded:
                message = f"`{parameter.name}` holds `{text}`, and `{subject.text}` is never that."
                scope.book.warn("unknown-name", message, parameter.about.place, suggest(text, possible))


def _possible(formula: Formula, scope: Scope) -> Sequence[str]:
    """The only texts that the formula can give; none if it can give any."""
    if formula.type.dimension is not None:
        return [value.name for value in scope.book.dimensions[formula.type.dimension].values]
    return formula.type.choices or ()


def _is_bare_number(formula: Formula, scope: Scope) -> bool:
    """Whether this is a written number, other than zero, that has no unit."""
    if formula.type.kind != Kind.NUMBER or formula.type.unit is not None:
        return False
    if isinstance(formula, Call) and formula.function == "-" and len(formula.arguments) == 1:
        return _is_bare_number(formula.arguments[0], scope)
    if isinstance(formula, ParameterRef):
        return any(scope.book.parameters[formula.name].all_values)
    return isinstance(formula, Constant) and bool(formula.value)
