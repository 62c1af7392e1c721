"""Benchmarks that publish every declared set and value, so that a wrong one cannot go unseen."""

from tests.generator.benchmarks import FINE
from tests.generator.drafts import PAST

# How a cell of each kind becomes a number.
_AS_NUMBER = {
    "number": "{}",
    "flag": "(if {} then 2 else 1)",
    "date": "days_between(2024-01-01, {})",
    "time": "({} - 00:00) / 1min",
    "timestamp": "({} - (2024-01-01 at 00:00)) / 1h",
    "duration": "{} / 1min",
}


def write_observers(draft):
    """One benchmark for each combination of dimensions that something varies by."""
    shown = {}
    for name in draft.rulebook.get("sets", {}):
        shape = draft.sets[name]
        shown.setdefault(shape.reads - {PAST}, []).extend(_of_set(draft, name, shape))
    for value in draft.named:
        if value.name in draft.rulebook.get("values", {}):
            figure = ("number", f"{value.name} / 1s") if value.kind == "duration" else (value.kind, value.name)
            shown.setdefault(value.reads - {PAST}, []).append(figure)
    for by, figures in shown.items():
        body = {"by": sorted(by)} if by else {}
        value = figures.pop(0)[1] if figures[0][0] == "number" else "1"
        body |= {"levels": [{"id": "seen", "value": value}], "rounding": dict(FINE)}
        columns = {}
        for kind, formula in figures:
            columns[draft.new_name("shown")] = (
                {"value": formula, "rounding": dict(FINE)} if kind == "number" else formula
            )
        if columns:
            body["publication"] = {"columns": columns}
        draft.declare("benchmarks", draft.new_name("observer"), body)


def _of_set(draft, name, shape):
    """Kinds and formulas that change with the set's rows, their order, and the columns that its steps made."""
    chooser = draft.chooser.fork()
    added = [column for column in shape.added if column in shape.columns]
    chosen = [column for column in added if "." not in column][-3:]
    chosen += chooser.shuffled(column for column in added if "." in column)[:2]
    chosen += [column for column in ("rate", "amount") if column in shape.columns]
    terms, figures = ["1000"], []
    for column in dict.fromkeys(chosen):
        kind = shape.columns[column]
        if kind in _AS_NUMBER:
            terms.append(f"{2 * len(terms) - 1} * ({_AS_NUMBER[kind].format(column)} otherwise 0.37)")
        elif kind == "list":
            figures.append(("list", f"last({column} of {name})"))
        else:
            figures.append(("list", f"list({column} of {name})"))
    row = " + ".join(terms)
    end = chooser.pick(["first", "last"])
    single = f"if count({name}) = 1 then only({row} of {name}) else {end}({row} of {name})"
    one_row = single if chooser.chance(15) else f"{end}({row} of {name})"
    return [("number", f"sum({row} of {name}) + (({one_row}) otherwise 0) / 7"), *figures]
