"""The JSON Schema of a file of examples."""

from rulesdsl.syntax.schema_parts import Schema, choice, flag, keys, listed, named, text, texts

_EXPECTATION = keys(
    "One fixing. Any other key is a dimension, or a further output column.",
    {
        "date": text("Its day, if the example has several."),
        "benchmark": text("Its benchmark, if the keys fit several."),
        "value": text("The published value, in the published unit."),
        "printed": text("The published value exactly as it is printed, with every place."),
        "level": text("The level that sets it."),
        "raises": texts("All of the rulebook's own warnings that bear on it; [] for none."),
        "status": choice("no_fix for No Fix.", "fixed", "no_fix"),
    },
) | {"additionalProperties": text("A key, or the text of a further column.")}
_VALUES = keys(
    "Any other key is a formula, with the value that it must have.",
    {"at": named("The keys. If needed, a `date`, and a `benchmark` and `level` for their own values.", text("One."))},
) | {"additionalProperties": texts("The value, as a literal. A rate has its unit.")}
_ERROR = keys(
    "A fixing that was published wrongly. Any other key is a dimension.",
    {
        "date": text("Its day, if the example has several."),
        "benchmark": text("Its benchmark, if the keys fit several."),
        "published": text("The wrong value, in the published unit, or no_fix."),
        "published_level": text("The wrong level, for an error that leaves the value as it is."),
        "outcome": choice("What the policy must make of it.", "corrected", "stands"),
        "material": flag("Whether it must reach the policy's `material`."),
    },
    "published",
    "outcome",
) | {"additionalProperties": text("A key.")}
_CORRECTION = keys(
    "Errors that are found together. The example's inputs give the right values.",
    {
        "found_at": text("When they are found: a time on the fixing's day, or 2024-04-01 11:30:00."),
        "decided_at": text("When a decision to revise is recorded, if one is."),
        "published_at": text("When the wrong values were published, if not on schedule."),
        "errors": listed("The fixings.", _ERROR) | {"minItems": 1},
    },
    "found_at",
    "errors",
)
_WAIVER = keys(
    "Slips that can change nothing.",
    {
        "rule": text("The rule, as `test --slips` names it."),
        "slips": texts("Its slips, as `test --slips` names them."),
        "reason": text("Why no example could notice them."),
    },
    "rule",
    "slips",
    "reason",
)
_EXAMPLE = keys(
    "Small inputs, and what the rules must make of them.",
    {
        "description": text("The calculation by hand."),
        "date": text("The day to determine."),
        "from": text("The first day of a range."),
        "to": text("The last day of a range."),
        "set": named("Parameters for this example, as NAME or NAME.KEY.", texts("The value.")),
        "inputs": named("Each input as CSV text, after `|`. One that is left out has no rows.", text("CSV text.")),
        "rows": named(
            "As `inputs`, with patterns such as {A|B} and {1..20} written out. A list of texts is joined.",
            texts("CSV text."),
        ),
        "expect": listed("The fixings to check.", _EXPECTATION),
        "values": listed("The intermediate values and counts to check.", _VALUES),
        "corrections": listed("The outcomes of corrections to check.", _CORRECTION),
        "warnings": texts("The codes of warnings that the run must give."),
        "error": text("The code of the error that must stop the run."),
    },
)
EXAMPLES_SCHEMA: Schema = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "rulesdsl examples"} | keys(
    "A rulebook's examples.",
    {
        "format": {"description": "The version of the language.", "enum": ["1", 1]},
        "include": texts("Files with more examples."),
        "examples": named("The examples by name.", _EXAMPLE),
        "edge_cases": named("More examples, which the methodology pages do not show.", _EXAMPLE),
        "waivers": listed("Slips that no example needs to notice.", _WAIVER),
    },
    "format",
)
