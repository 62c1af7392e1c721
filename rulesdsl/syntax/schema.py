"""The JSON Schema of rulebook format 1. The compiler validates with it, and editors complete from it."""

from rulesdsl.syntax.schema_parts import ABOUT, SCALAR, Schema, choice, flag, keys, listed, named, ref, text, texts
from rulesdsl.syntax.steps_schema import STEPS

_CALLED = {"called": text("The noun phrase for it on the pages, if its name reads badly.")}
_SPAN = {"from": text("The first day in force, as 2024-04-01."), "until": text("The last day in force.")}
_USE = {"use": text("The template to put here."), "with": {"description": "Its arguments.", "type": "object"}}
_SHORT, _SHORT_OR_LIST = tuple(SCALAR), (*SCALAR, "array")

_VALUE = keys("A formula.", {"value": text("The formula."), **_CALLED, **ABOUT}, "value", short=_SHORT)
_TEST = keys("A condition.", {"test": text("The condition."), **_SPAN, **ABOUT}, "test", short=_SHORT)
_TESTS = named("Conditions by name. One that comes out missing fails.", _TEST) | {"properties": _USE}

_CALENDAR = keys(
    "The business days, or the names of the calendars that must all be open.",
    {
        "based_on": texts("Calendars, declared or bundled. A day is closed if it is closed in any of them."),
        "country": text("A country code of the `holidays` package."),
        "subdivision": text("A region of that country."),
        "market": text("A financial calendar of the `holidays` package."),
        "categories": texts("The package's holiday categories, if not its default."),
        "weekend": texts("The days closed each week. Saturday and Sunday if left out; [] for none."),
        "closed": texts("More closed days: 2024-05-07, 12-31, `easter - 2` or `first Monday of August`."),
        "open": texts("Days that are open in spite of the rest."),
        **ABOUT,
    },
    short=_SHORT_OR_LIST,
) | {"items": text("A calendar's name.")}
_DIMENSION_VALUE = keys(
    "One value. Any other key is an attribute.",
    {"aliases": texts("Other spellings in files."), "published": flag("False: no fixing for it."), **_SPAN, **ABOUT},
    short=(*_SHORT, "null"),
) | {"additionalProperties": text("An attribute, read as dimension.name.")}
_DIMENSION = keys(
    "The values in order, or where they are listed.",
    {
        "values": named("The values in order.", _DIMENSION_VALUE) | {"type": ["array", "object"], "items": text("")},
        "listed_in": text("The input that lists the values, with optional `from` and `until` columns."),
        "schedule": keys(
            "Times of day at even intervals. Each is a key, such as 08:30, with the attribute `time`.",
            {"from": text("The first."), "until": text("The last."), "every": text("The interval, such as 3min.")},
            "from",
            "until",
            "every",
        ),
        **ABOUT,
    },
    short=("array",),
) | {"items": text("A value.")}
_PARAMETER = keys(
    "A figure, time, choice or list.",
    {
        "value": {"description": "The value from the start. With `by`, one for all keys or a mapping by key."},
        "until": text("The last day on which it has a value. After that it is missing."),
        "changes": {"description": "New values by the date from which they apply.", "type": "object"},
        "by": texts("The dimensions that the value depends on."),
        "choices": texts("The texts that it may be."),
        "placeholder": flag("True if the administrator does not disclose the figure."),
        "operating": flag("True for a limit of the operator's own checks, which is no rule of the administrator."),
        **_CALLED,
        **ABOUT,
    },
    short=_SHORT_OR_LIST,
) | {"items": text("An item.")}
_COLUMN = keys(
    "A type, or a list of the texts allowed.",
    {
        "type": text(
            "text, verbatim, number, percent, bp, flag, date, time, timestamp, list or a dimension; "
            "after `optional` if it may be blank."
        ),
        "choices": named("The texts allowed, or each with its other spellings.", texts("Other spellings."))
        | {"type": ["array", "object"], "items": text("A choice.")},
        "default": texts("What a blank cell means, written as in a file."),
        "aliases": texts("Other headers."),
        "scale": text("What a `number` column counts in: 1 for ones, 1_000_000 for millions."),
        "not_in_force": choice("Rows can be read on days when their key is not in force.", "keep"),
        "blank": choice("A blank key means every key.", "every"),
        **_CALLED,
        **ABOUT,
    },
    short=_SHORT_OR_LIST,
) | {"items": text("A choice.")}
_INPUT = keys(
    "A table that the operator supplies.",
    {
        "columns": named("The columns by name.", _COLUMN) | {"minProperties": 1},
        "optional": flag("True if the file may be absent."),
        "unique": texts("Columns that no two rows may share."),
        "require": ref("tests", "Conditions on each row. A breach is an error."),
        "deadline": text("The moment until which a day's rows may still arrive. Publishing before it is too early."),
        "contributor": text("The column that names who supplied each row. Only a review reads it."),
        **ABOUT,
    },
    "columns",
)

_SET = keys(
    "Rows, and the steps that they pass.",
    {
        "from": texts("An input or set, which may be moved; or a list of them, to be put end to end."),
        "steps": listed("The steps in order.", keys("One step.", {**STEPS, **_USE, **ABOUT})),
        **_CALLED,
        **ABOUT,
    },
    "from",
)
_ROUNDING = keys(
    "How the exact value is published.",
    {
        "unit": choice("The unit of the published figure.", "percent", "bp", "number"),
        "places": text("The decimal places printed."),
        "significant_digits": text("The significant digits printed, in place of `places`."),
        "mode": text("half_up, half_down, half_even, half_ceiling, half_floor, up, down, ceiling or floor."),
        "step": text("Round to a multiple of this, such as 1 / 16, in the published unit."),
        **ABOUT,
    },
    "unit",
    "mode",
)
_LEVEL = keys(
    "One way to set the fixing.",
    {
        "id": text("The name printed in the `level` column."),
        "title": text("A heading for the level."),
        "values": named("Formulas for this level alone. An explanation shows them.", ref("value")),
        "thresholds": ref("tests", "What must hold for the level to apply."),
        "value": text("The unrounded fixing. If it is missing, the level does not apply."),
        "adopted": flag("False for a level that the source describes but does not use."),
        **_SPAN,
        **_USE,
        **ABOUT,
    },
)
_CORRECTIONS = keys(
    "When an error is republished. With none of `before`, `until`, `within` and `follows`, the value stands.",
    {
        "before": text("The moment before which the error must be found."),
        "until": text("The last moment at which the error may be found."),
        "within": text("How long after the first publication it may be found."),
        "threshold": text("The least change of the published value that is republished."),
        "follows": text("The benchmark whose correction brings this one with it."),
        "decided_by": text("Who chooses whether to republish, such as: the board. Their decision must be recorded."),
        "decided_until": text("The last moment for that decision."),
        "material": text("The least error that is pointed out although it stands."),
        **ABOUT,
    },
)
_PUBLICATION = keys(
    "When and how the fixings are published.",
    {
        "at": text("The moment of publication, and so the end of the embargo."),
        "timing": choice("Whether the source says at, by or around that moment.", "at", "by", "around"),
        "grace": text("How long after that moment a publication is still punctual. `around` needs it."),
        "approval": flag("True if someone must approve each publication."),
        "private": flag("True if the fixings are kept in the ledger, and never put in a release file."),
        "corrections": _CORRECTIONS,
        "columns": named(
            "Further output columns.",
            _VALUE | {"properties": _VALUE["properties"] | {"rounding": ref("rounding")}},
        ),
        **ABOUT,
    },
)
_BENCHMARK = keys(
    "Something that is published.",
    {
        "title": text("Its full name."),
        "by": texts("The dimensions that it has a fixing for."),
        "calendar": text("The calendar on whose business days it is fixed, if not the rulebook's own."),
        "when": text("A condition on the day and key. Where it does not hold, no fixing is due."),
        "values": named("Formulas for this benchmark alone. Every explanation shows them.", ref("value")),
        "levels": listed("The waterfall, tried in order.", _LEVEL) | {"minItems": 1},
        "rounding": ref("rounding"),
        "publication": _PUBLICATION,
        **_SPAN,
        **ABOUT,
    },
    "levels",
    "rounding",
)
_WARNING = keys(
    "A warning that does not stop a run.",
    {
        "when": text("The condition."),
        "message": text("What to tell the operator."),
        "operating": flag("True for the operator's own check, which is no rule of the administrator."),
        **ABOUT,
    },
    "when",
    "message",
)
_TEMPLATE = keys(
    "Text to use more than once.",
    {"arguments": texts("Names, written $name in the body."), "body": {"type": ["array", "object"]}, **ABOUT},
    "body",
)
_PROVISION = keys(
    "A section of the source: its title, or a mapping.",
    {
        "title": text("What it is about."),
        "out_of_scope": text("Why no rule implements it. If rules cite it, the part that they leave out."),
        "restates": texts("The provisions that say the same, and are cited in its place."),
    },
    "title",
    short=_SHORT,
)

_DEFINITION = keys(
    "A formula that is used like a function.",
    {"arguments": texts("Their names, in order."), "value": text("The formula."), **ABOUT},
    "arguments",
    "value",
)

SECTIONS = {
    "dimensions": named("What fixings and rows are keyed by, besides the date.", _DIMENSION),
    "parameters": named("The figures of the methodology.", _PARAMETER),
    "inputs": named("The tables that it reads.", _INPUT),
    "sets": named("Selections of rows.", _SET),
    "values": named("Figures and conditions, each given by a formula.", ref("value")),
    "formulas": named("Named formulas with arguments, which are used like functions.", _DEFINITION),
    "benchmarks": named("What it publishes.", _BENCHMARK),
    "warnings": named("Conditions that earn a warning.", _WARNING),
}
SCHEMA: Schema = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "rulesdsl rulebook"} | keys(
    "A benchmark methodology, or a part of one.",
    {
        "format": {"description": "The version of the language.", "enum": ["1", 1]},
        "id": text("A short name."),
        "title": text("The full name."),
        "source": text("The document that it follows, with its edition."),
        "in_force": keys("The rulebook's life.", {**_SPAN, **ABOUT}),
        "extends": text("A rulebook to start from: a bundled id, or a path from this file."),
        "include": texts("Files whose declarations join these."),
        "time_zone": text("The zone of every time with no offset, such as Europe/London."),
        "calendar": _CALENDAR,
        "calendars": named("Further calendars, for benchmarks and date functions to name.", _CALENDAR),
        "templates": named("Levels, steps or tests to use more than once.", _TEMPLATE),
        "provisions": named("The sections of the source, each under the words that cite it.", _PROVISION),
        **SECTIONS,
        **ABOUT,
    },
    "format",
)
SCHEMA["definitions"] = {"value": _VALUE, "tests": _TESTS, "rounding": _ROUNDING}
