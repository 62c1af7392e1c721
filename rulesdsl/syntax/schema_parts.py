"""What the JSON Schemas of rulebooks and examples are built from."""

from typing import Any, TypeAlias

Schema: TypeAlias = dict[str, Any]

# To an editor `3` and `true` are a number and a boolean. To the compiler every scalar is text.
SCALAR = ["string", "number", "boolean"]


def text(description: str) -> Schema:
    return {"description": description, "type": SCALAR}


def texts(description: str) -> Schema:
    return {"description": description, "type": [*SCALAR, "array"], "items": {"type": SCALAR}}


def flag(description: str) -> Schema:
    return {"description": description, "enum": ["true", "false", True, False]}


def choice(description: str, *choices: str) -> Schema:
    return {"description": description, "enum": list(choices)}


def named(description: str, entry: Schema) -> Schema:
    return {"description": description, "type": "object", "additionalProperties": entry}


def listed(description: str, item: Schema) -> Schema:
    return {"description": description, "type": "array", "items": item}


def keys(description: str, properties: Schema, *required: str, short: tuple[str, ...] = ()) -> Schema:
    """A mapping with these keys and no others. `short` lists the types that may abbreviate it."""
    schema: Schema = {
        "description": description,
        "type": [*short, "object"],
        "properties": properties,
        "additionalProperties": False,
    }
    if required:
        schema["required"] = list(required)
    return schema


def ref(name: str, description: str = "") -> Schema:
    return {"$ref": f"#/definitions/{name}"} | ({"description": description} if description else {})


ABOUT = {
    "description": text("What this means, in your own words."),
    "cite": text("The section of the source that says so."),
    "assumption": texts("What you decided where the source is silent or unclear."),
}
