"""What one cell means in its column. This is the definition that every quicker path is held to."""

import re

from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.problems import suggest
from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.cells.names import Names, Vocabulary, narrowed, trimmed
from rulesdsl.reading.cells.numbers import read_number
from rulesdsl.reading.cells.times import read_day, read_time, read_timestamp
from rulesdsl.reading.options import DATE_ORDERS, DECIMAL_MARKS, Options
from rulesdsl.reading.problem_log import BadCell
from rulesdsl.reading.sheet import NUMERIC
from rulesdsl.spelling import fold

# All as `fold` gives them.
BLANKS = frozenset({"", "-", "--", "−", "‐", "–", "—", "―", "ー", "na", "n/a", "n.a.", "null"})
FAILURES = frozenset(
    {"nan", "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!", "#error"}
)
_INFINITIES = frozenset(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "∞"))
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "はい", "○", "〇", "有", "あり"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "いいえ", "×", "無", "なし"), False),
}


def may_be_blank(column: InputColumn) -> bool:
    return column.optional or column.default is not None or column.blank_means_every


def is_blank(text: str) -> bool:
    return len(text) < 200 and fold(trimmed(text)) in BLANKS


class CellParser:
    def __init__(
        self, spec: Input, column: InputColumn, options: Options, vocabulary: Vocabulary, time_zone: str
    ) -> None:
        self.column = column
        self.vocabulary = vocabulary
        self.first_spellings = vocabulary.first_spellings(spec, column)
        if column.type.kind == Kind.NUMBER:
            self.convention = Convention("decimal", DECIMAL_MARKS, options.decimal)
        else:
            self.convention = Convention("dates", DATE_ORDERS, options.dates)
        self.usual_decimal: str | None = "point"
        self._time_zone = time_zone
        self._choices = Names(column.type.choices or (), column.choice_aliases.items())
        self.dimension = vocabulary.dimension_of(spec, column)
        self._lists_dimension = self.dimension is not None and vocabulary.lists(spec, self.dimension)
        self.is_free_text = not (self.dimension or column.type.choices or column.choice_aliases)
        self._default = column.default
        if isinstance(self._default, str) and self.is_free_text and not column.type.verbatim:
            self._default = self.first_spellings.setdefault(fold(self._default), self._default)

    def parse(self, text: str) -> Scalar:
        """The value of a cell; for a blank, the column's default or None. Raises BadCell."""
        kind = self.column.type.kind
        numeric = text.startswith(NUMERIC)
        text = trimmed(text.removeprefix(NUMERIC))
        if kind == Kind.TEXT and text:
            # Undoes the mark with which a CSV file keeps a spreadsheet from taking text for a formula.
            text = text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text
            if self.column.type.verbatim and self.is_free_text:
                return text
            if not self.is_free_text and (name := self.declared(text)) is not None:
                return name
        if len(text) < 20 and not text[-1:].isdigit():
            folded = fold(text)
            if folded in BLANKS:
                return self._blank(text)
            if folded in FAILURES or (kind == Kind.NUMBER and folded in _INFINITIES):
                remedy = "Correct the cell, or leave it blank if there is no value."
                raise BadCell("not-a-value", "is the result of a failed calculation", remedy)
        match kind:
            case Kind.TEXT:
                return self._name(text)
            case Kind.LIST:
                items = filter(None, map(trimmed, re.split(r"[,;|、，；､\n]", text)))
                return tuple(self.declared(item) or self._name(item) for item in items) or self._blank(text)
            case Kind.NUMBER:
                decimal = None if numeric else self.convention
                return read_number(narrowed(text), self.column.type.unit, decimal, self.usual_decimal)
            case Kind.DATE:
                return read_day(narrowed(text), self.convention)
            case Kind.TIME:
                return read_time(narrowed(text))
            case Kind.TIMESTAMP:
                return read_timestamp(narrowed(text), self.convention, find_zone(self._time_zone))
            case Kind.FLAG if fold(text) in _FLAGS:
                return _FLAGS[fold(text)]
        raise BadCell("bad-flag", "is neither true nor false", "Write true or false, yes or no, or 1 or 0.")

    def declared(self, text: str) -> str | None:
        """The choice or the dimension's value that the text spells, if any."""
        name = self._choices.get(text)
        if self.dimension is None:
            return name
        values = self.vocabulary.values_of(self.dimension)
        if self._lists_dimension:
            return values.add(name, name) if name else name
        return values.get(name or text) or name

    def _name(self, text: str) -> str:
        if self.dimension is None and (choices := self.column.type.choices):
            raise BadCell("unknown-choice", "is not one of the column's choices", suggest(text[:100], choices))
        if self.column.type.verbatim:
            return text
        seen = self.first_spellings.setdefault(fold(text), text)
        if self.dimension and self._lists_dimension:
            return self.vocabulary.values_of(self.dimension).add(text, text)
        return seen

    def _blank(self, text: str) -> Scalar:
        if may_be_blank(self.column):
            return self._default
        remedy = "Fill in the cell, or leave such rows out with the option `drop`."
        raise BadCell("missing-value", "stands for a blank, but a value is required" if text else "", remedy)
