"""Warnings of texts that should name a key and name none: in rows, in parameters and in formulas."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from rulesdsl.data.rows import ROW
from rulesdsl.data.table import Table
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import complete, values_in
from rulesdsl.engine.notes import Notes
from rulesdsl.functions.logic import COMPARISONS
from rulesdsl.graph.formulas import Call, Constant, Formula
from rulesdsl.graph.rulebook import ANY_KEY, Input, Parameter, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, suggest, warning
from rulesdsl.spelling import fold

_MOST_LISTED = 5


def unknown_keys(rulebook: Rulebook, tables: Mapping[str, Table], space: KeySpace, notes: Notes) -> Iterator[Problem]:
    for spec in rulebook.inputs.values():
        yield from _in_rows(spec, tables[spec.name], space)
    for parameter in rulebook.parameters.values():
        yield from _in_parameter(parameter, space)
    yield from _in_comparisons(rulebook, space)
    yield from _worked_out(notes, space)


def _in_rows(spec: Input, table: Table, space: KeySpace) -> Iterator[Problem]:
    for name in space.dimensions:
        if name not in spec.columns or not table.height:
            continue
        known = space.keys(name)
        strange = [code for code, text in enumerate(table.texts(name)) if space.canonical(name, text) not in known]
        if not strange:
            continue
        counts: Counter[str] = Counter()
        first = None
        for rows in table.parts():
            if (found := rows.filter(rows[name].series.is_in(strange))).height:
                counts.update(complete(values_in(found[name], str)))
                first = first or table.place(found[ROW].series[0], name)
        if counts:
            commonest = counts.most_common(_MOST_LISTED)
            listed = ", ".join(f"`{text[:40]}` ({count:,})" for text, count in commonest)
            rows_word = "row names" if counts.total() == 1 else "rows name"
            message = f"{counts.total():,} {rows_word} an unknown {name} in `{spec.name}`, and cannot count: {listed}."
            yield warning("unknown-key", message, first, suggest(commonest[0][0][:100], known))


def _in_parameter(parameter: Parameter, space: KeySpace) -> Iterator[Problem]:
    """The compiler has checked the keys of the dimensions that the rulebook lists itself."""
    for depth, name in enumerate(parameter.by):
        if listing := space.dimensions[name].listed_in:
            named = [key[depth] for setting in parameter.settings for key in setting.values]
            if texts := _unlisted([text for text in named if text != ANY_KEY], name, space):
                message = f"`{parameter.name}` is given a value for {_listed(texts)}, which `{listing}` does not list."
                yield warning("unknown-key", message, parameter.about.place, suggest(texts[0], space.keys(name)))


def _in_comparisons(rulebook: Rulebook, space: KeySpace) -> Iterator[Problem]:
    if not any(dimension.listed_in for dimension in rulebook.dimensions.values()):
        return
    problems = {}  # by place, since the graph holds a level's own values twice
    for call in descendants(rulebook):
        if not (isinstance(call, Call) and call.function in (*COMPARISONS, "in")):
            continue
        for subject, other in (call.arguments, call.arguments[::-1]):
            name = subject.type.dimension
            if not (name and isinstance(other, Constant) and (listing := space.dimensions[name].listed_in)):
                continue
            if texts := _unlisted(list(other.type.choices or ()), name, space):
                message = f"`{subject.text}` is compared with {_listed(texts)}, which `{listing}` does not list."
                problems[other.place] = warning(
                    "unknown-key", message, other.place, suggest(texts[0], space.keys(name))
                )
    yield from problems.values()


def _worked_out(notes: Notes, space: KeySpace) -> Iterator[Problem]:
    found: dict[tuple[Formula, str], list[str]] = defaultdict(list)
    for formula, name, text in sorted(notes.unknown_keys, key=lambda note: (str(note[0].place), *note[1:])):
        found[formula, name].append(text)
    for (formula, name), texts in found.items():
        message = f"`{formula.text[:120]}` gives an unknown {name}, which has no rows or figures: {_listed(texts)}."
        yield warning("unknown-key", message, formula.place, suggest(texts[0][:100], space.keys(name)))


def _unlisted(texts: list[str], dimension: str, space: KeySpace) -> list[str]:
    known = set(map(fold, space.keys(dimension)))
    return [text for text in dict.fromkeys(texts) if fold(text) not in known]


def _listed(texts: list[str]) -> str:
    shown = ", ".join(f"`{text[:40]}`" for text in texts[:_MOST_LISTED])
    return f"{shown} and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else shown
