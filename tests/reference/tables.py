"""The inputs' rows, and the keys of each dimension."""

import csv
import io
import re
from datetime import date
from fractions import Fraction

from tests.reference.clock import listed, moment, zone_named
from tests.reference.document import in_force, long_form
from tests.reference.scalars import SECOND, Stop, Timestamp, folded, literal

UNITS = {"number": Fraction(1), "percent": Fraction(1, 100), "bp": Fraction(1, 10_000)}
_NOT_ATTRIBUTES = {"aliases", "published", "from", "until", "description", "cite", "assumption"}
_TIMESTAMP = re.compile(r"(.{10})[T ]([0-9:.]+)(Z|[+-][0-9:]{5})?")


def column_type(name, column, dimensions):
    written = {} if isinstance(column, list) else long_form(column, "type")
    return name if name in dimensions else written.get("type", "text").removeprefix("optional ")


def _times(schedule):
    first, last, every = (literal(schedule[key]) // SECOND for key in ("from", "until", "every"))
    values = {}
    for time in range(first, last + 1, every):
        full = f"{time // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"
        spellings = [full, full[:5]] if time % 60 == 0 else [full]
        name = full if first % 60 or every % 60 else full[:5]
        values[name] = {"time": full, "aliases": spellings + [each.removeprefix("0") for each in spellings]}
    return values


class Dimension:
    def __init__(self, declaration):
        declaration = long_form(declaration, "values")
        self.listed_in = declaration.get("listed_in")
        values = declaration.get("values", {})
        self.is_schedule = "schedule" in declaration
        if self.is_schedule:
            values = _times(declaration["schedule"])
        pairs = values.items() if isinstance(values, dict) else [(name, {}) for name in values]
        self.details = {name: detail or {} for name, detail in pairs}
        self.spans = {name: [detail] for name, detail in self.details.items()}

    def key_named(self, text):
        """The text itself if it names no key."""
        for key in self.spans:
            if folded(text) in map(folded, [key, *listed(self.details.get(key, {}).get("aliases"))]):
                return key
        return text

    def keys(self, day):
        """With no day, those of any."""
        return [key for key, spans in self.spans.items() if day is None or any(in_force(each, day) for each in spans)]

    def published(self, day):
        return [key for key in self.keys(day) if self.details.get(key, {}).get("published") != "false"]

    def position(self, key):
        return list(self.spans).index(key) if key in self.spans else len(self.spans)

    def attribute(self, key, name):
        if key not in self.details or self.details[key][name] == "missing":
            return None
        is_text = any(isinstance(literal(detail[name]), str) for detail in self.details.values())
        return self.details[key][name] if is_text else literal(self.details[key][name])

    def attribute_names(self):
        return {name for detail in self.details.values() for name in detail} - _NOT_ATTRIBUTES


class Tables:
    def __init__(self, document, texts, zone):
        """`texts` has each input's CSV."""
        self.dimensions = {name: Dimension(entry) for name, entry in document.get("dimensions", {}).items()}
        self.rows = {}
        self._zone = zone
        inputs = document.get("inputs", {})
        for name in sorted(inputs, key=lambda name: not self.lists_keys(name)):
            self.rows[name] = self._read(name, inputs[name], texts.get(name, ""))
        self.history = list(csv.DictReader(io.StringIO(texts.get("history", ""))))

    def lists_keys(self, name):
        return any(dimension.listed_in == name for dimension in self.dimensions.values())

    def _read(self, name, declaration, text):
        rows, spellings = [], {}
        for line in csv.DictReader(io.StringIO(text)):
            row = {
                column: self._cell(line.get(column) or "", column, entry, spellings.setdefault(column, {}))
                for column, entry in declaration["columns"].items()
            }
            rows.append(row)
            for key, dimension in self.dimensions.items():
                if dimension.listed_in == name:
                    span = span_of(row)
                    if span.get("until", "9999") < span.get("from", ""):
                        raise Stop("a member leaves before joining")
                    dimension.spans.setdefault(row[key], []).append(span)
        unique = [
            tuple(row[column] for column in listed(declaration["unique"])) for row in rows if "unique" in declaration
        ]
        if len(set(unique)) < len(unique):
            raise Stop("rows are not unique")
        return rows

    def _cell(self, text, name, column, spellings):
        type = column_type(name, column, self.dimensions)
        column = {"choices": column} if isinstance(column, list) else long_form(column, "type")
        if type == "text" and "default" in column:
            spellings.setdefault(folded(column["default"]), column["default"])
        text = text.strip() or column.get("default", "")
        if text == "":
            return None
        if type in self.dimensions:
            return self.dimensions[type].key_named(text)
        if "choices" in column:
            choices = column["choices"] if isinstance(column["choices"], dict) else dict.fromkeys(column["choices"])
            return next(key for key, others in choices.items() if folded(text) in map(folded, [key, *listed(others)]))
        if type == "text":
            return spellings.setdefault(folded(text), text)
        if type == "list":
            items = text if isinstance(text, list) else [item.strip() for item in text.split(",")]
            return tuple(spellings.setdefault(folded(item), item) for item in items)
        if type in UNITS:
            return literal(text) * (1 if text.endswith(("%", "bp")) else UNITS[type])
        if type == "timestamp":
            return self._timestamp(*_TIMESTAMP.fullmatch(text).groups())
        return text if type == "verbatim" else literal(text)

    def _timestamp(self, day, time, offset):
        if offset is None:
            return moment(date.fromisoformat(day), literal(time), self._zone)
        ahead = 0 if offset == "Z" else int(f"{offset[0]}1") * (int(offset[1:3]) * 60 + int(offset[4:])) * 60 * SECOND
        return Timestamp(moment(date.fromisoformat(day), literal(time), zone_named("UTC")) - ahead)


def span_of(row):
    """The dates in force of a row that lists a key, as a declaration would write them."""
    return {end: row[end].isoformat() for end in ("from", "until") if row.get(end)}
