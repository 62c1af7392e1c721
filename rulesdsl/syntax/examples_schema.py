"""The JSON Schema of a file of examples."""

from rulesdsl.syntax.schema import Schema, choice, keys, listed, named, text, texts

_EXPECTATION = keys(
    "One fixing. Any other key is a dimension, or a further output column.",
    {
        "date": text("Its day, if the example has several."),
        "benchmark": text("Its benchmark, if the keys fit several."),
        "value": text("The published value, in the published unit."),
        "level": text("The level that sets it."),
        "status": choice("no_fix for No Fix.", "fixed", "no_fix"),
    },
) | {"additionalProperties": text("A key, or the text of a further column.")}
_EXAMPLE = keys(
    "Small inputs, and what the rules must make of them.",
    {
        "description": text("The calculation by hand."),
        "date": text("The day to determine."),
        "from": text("The first day of a range."),
        "to": text("The last day of a range."),
        "set": named("Parameters for this example, as NAME or NAME.KEY.", texts("The value.")),
        "inputs": named("Each input as CSV text, after `|`. One that is left out has no rows.", text("CSV text.")),
        "expect": listed("The fixings to check.", _EXPECTATION),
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
    },
    "format",
)
