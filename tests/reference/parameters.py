"""The value of a parameter on a day and for a key."""

from datetime import date

from tests.reference.clock import listed
from tests.reference.document import long_form
from tests.reference.scalars import Stop, folded, literal

_NOT_GIVEN = object()


def parameter_value(declaration, day, keys, dimensions):
    """The latest change that speaks of the key holds. With no `value`, the first change holds from the start."""
    declaration = long_form(declaration, "value")
    if "until" in declaration and day > date.fromisoformat(declaration["until"]):
        return None
    by = [(dimensions[name], keys[name]) for name in listed(declaration.get("by"))]
    changes = [entry for _, entry in sorted(declaration.get("changes", {}).items())]
    days = [date.fromisoformat(text) for text in sorted(declaration.get("changes", {}))]
    if "value" in declaration:
        changes, days = [{"value": declaration["value"]}, *changes], [date.min, *days]
    current = [changes[0], *(change for first, change in zip(days[1:], changes[1:], strict=True) if first <= day)]
    for change in reversed(current):
        written = change["value"] if isinstance(change, dict) and "value" in change else change
        if (found := _entry_for(written, by)) is not _NOT_GIVEN:
            return found if "choices" in declaration and isinstance(found, str) else literal(found)
    if any(dimension.listed_in for dimension, _ in by):
        raise Stop("a parameter has no value for a key")
    return None


def _entry_for(written, by):
    if not by:
        return written
    (dimension, key), written = by[0], long_form(written, "others")
    if not dimension.listed_in and key not in dimension.spans:
        return _NOT_GIVEN
    for text, entry in written.items():
        if text != "others" and _covers(text, key, dimension):
            return _entry_for(entry, by[1:])
    return _entry_for(written["others"], by[1:]) if "others" in written else _NOT_GIVEN


def _covers(text, key, dimension):
    if dimension.listed_in or ".." not in text:
        return folded(dimension.key_named(text)) == folded(key)
    first, last = (dimension.position(dimension.key_named(end)) for end in text.split(".."))
    return first <= dimension.position(key) <= last
