"""What one cell means in its column. This is the definition that every quicker path is held to."""

import re
from copy import copy
from datetime import UTC, date
from fractions import Fraction

from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.types import UNITS, Kind, Scalar
from rulesdsl.problems import suggest
from rulesdsl.reading.cells import times
from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.cells.dates import match_month
from rulesdsl.reading.cells.names import Names, Vocabulary, narrowed, trimmed
from rulesdsl.reading.cells.notation import AS_DECLARED, Notation
from rulesdsl.reading.cells.numbers import find_amount, read_amount, read_number
from rulesdsl.reading.options import DATE_ORDERS, DECIMAL_MARKS, MONTHS, Options
from rulesdsl.reading.problem_log import BadCell, quoted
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
        self._options = options
        self.convention = self._new_convention()
        self.notation = AS_DECLARED
        # By code, the first text that was read with a doubt. Whoever reports one takes it out.
        self.doubts: dict[str, tuple[str, BadCell]] = {}
        self._currency: str | None = None
        self._first_date: tuple[str, bool] | None = None  # its text, and whether it is a month
        self._not_blank = set(map(fold, options.not_blank)) if column.type.kind in (Kind.TEXT, Kind.LIST) else set()
        self.usual_decimal: str | None = "point"
        self._time_zone = time_zone
        self._choices = Names(column.type.choices or (), column.choice_aliases.items())
        self.dimension = vocabulary.dimension_of(spec, column)
        self._lists_dimension = self.dimension is not None and vocabulary.lists(spec, self.dimension)
        self.is_free_text = not (self.dimension or column.type.choices or column.choice_aliases)
        self._default = column.default
        if isinstance(self._default, str) and self.is_free_text and not column.type.verbatim:
            self._default = self.first_spellings.setdefault(fold(self._default), self._default)

    @property
    def worth_of_one(self) -> Fraction:
        """The value of a cell that holds a plain 1."""
        if unit := self.column.type.unit:
            return UNITS[self.notation.unit or unit]
        return self.notation.scale / (self.column.scale or 1) if self.notation.scale else Fraction(1)

    @property
    def notation_by_options(self) -> Notation:
        """For a text that stands under no header, as a constant does. A time of day then has no date to convert by."""
        name, options = self.column.name, self._options
        zone = options.zone if self.column.type.kind == Kind.TIMESTAMP else None
        return Notation(options.unit.get(name), options.scale.get(name), zone)

    def recognises(self, text: str) -> bool:
        """Whether a text that is not blank is of the column's type, however the other cells are written."""
        if self.column.type.kind in (Kind.TEXT, Kind.LIST):
            return not self._lists_dimension and self.declared(trimmed(text.removeprefix(NUMERIC))) is not None
        probe = copy(self)
        probe.convention = self._new_convention()
        probe.notation = AS_DECLARED
        probe.doubts = {}
        try:
            probe.parse(text)
        except BadCell as fault:
            return not fault.code.startswith("bad-")
        return True

    def parse(self, text: str) -> Scalar:
        """The value of a cell; for a blank, the column's default or None. Raises BadCell."""
        kind = self.column.type.kind
        written, numeric = text, text.startswith(NUMERIC)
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
            if folded in BLANKS and folded not in self._not_blank:
                if folded == "na":
                    self._doubt_blank(written)
                return self._blank(text)
            if (folded in FAILURES and folded not in self._not_blank) or (
                kind == Kind.NUMBER and folded in _INFINITIES
            ):
                remedy = "Correct the cell, or leave it blank if there is no value."
                if folded == "#error":
                    remedy += " If its formula has no stored result, open the workbook and save it again."
                raise BadCell("not-a-value", "is the result of a failed calculation", remedy)
        match kind:
            case Kind.TEXT:
                return self._name(text)
            case Kind.LIST:
                items = filter(None, map(trimmed, re.split(r"[,;|、，；､\n]", text)))
                return tuple(self.declared(item) or self._name(item) for item in items) or self._blank(text)
            case Kind.NUMBER:
                return self._number(written, narrowed(text), None if numeric else self.convention)
            case Kind.DATE:
                return self._day(narrowed(text))
            case Kind.TIME:
                return self._time(narrowed(text))
            case Kind.TIMESTAMP:
                return self._timestamp(written, narrowed(text))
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

    def _new_convention(self) -> Convention:
        if self.column.type.kind == Kind.NUMBER:
            return Convention("decimal", DECIMAL_MARKS, self._options.decimal)
        return Convention("dates", DATE_ORDERS, None if self._options.dates == MONTHS else self._options.dates)

    def _number(self, written: str, text: str, decimal: Convention | None) -> Fraction:
        if unit := self.column.type.unit:
            return read_number(text, self.notation.unit or unit, decimal, self.usual_decimal)
        if (amount := find_amount(text)) is None:
            figure = read_number(text, None, decimal, self.usual_decimal)
            return figure * self.worth_of_one if self.notation.scale else figure
        figure = read_amount(amount, decimal, self.usual_decimal)
        self._currency = self._currency or amount.currency
        if amount.currency not in (None, self._currency):
            complaint = "is in another currency than the cells before it, and is not converted"
            self._doubt(written, "mixed-currencies", complaint, "Give the whole column in one currency.")
        name, own_scale = self.column.name, self.column.scale
        if amount.terms[0][1] == 1:
            if own_scale not in (None, 1) and not self.notation.scale:
                remedy = f"If it is in ones, give the option `scale.{name}=1`. If not, `scale.{name}={own_scale}`."
                self._doubt(written, "unstated-scale", f"is read in units of {own_scale:,}", remedy)
            return figure * self.worth_of_one
        if own_scale is None and name not in self._options.scale:
            complaint = "is read in ones, but the rulebook does not say what the column counts in"
            remedy = f"If it counts in ones, give the option `scale.{name}=1`. If not, give it a `scale` there."
            self._doubt(written, "unstated-scale", complaint, remedy)
        return figure / (own_scale or 1)

    def _day(self, text: str) -> date:
        if (count := times.read_epoch(text)) is not None:
            return times.day_of_epoch(count, self._options.zone or find_zone(self._time_zone))
        try:
            day, is_month = times.read_day(text, self.convention), False
        except BadCell:
            if (month := match_month(text.lower(), is_stated=self._options.dates == MONTHS)) is None:
                raise
            day, is_month = month, True
        self._first_date = self._first_date or (text, is_month)
        first, first_is_month = self._first_date
        # A month among days is a date that has lost its end.
        if is_month and not first_is_month:
            raise BadCell("bad-date", "is a month, but the column holds days", "Write the day too.")
        if first_is_month and not is_month:
            complaint = f"is a day, but {quoted(first)} before it is a month"
            raise BadCell("mixed-dates", complaint, "Write the whole column in one way.")
        return day

    def _time(self, text: str) -> int:
        """In another zone, a time comes with the date of its row."""
        if self.notation.zone is None:
            return times.read_time(text)
        moment = times.read_timestamp(text, self.convention, self.notation.zone)
        day, since_midnight = times.on_the_clock(moment, find_zone(self._time_zone))
        if day != times.on_the_clock(moment, self.notation.zone)[0]:
            remedy = f"Write the file's dates and times in {self._time_zone}."
            raise BadCell("bad-time", f"is on {day} in the rulebook's zone, and not on its row's date", remedy)
        return since_midnight

    def _timestamp(self, written: str, text: str) -> int:
        zone = self.notation.zone
        if zone is None and times.is_fix_timestamp(text):
            zone = UTC
            if self._time_zone != "UTC":
                remedy = f"If that is right, give the option `zone=UTC`. For local time, `zone={self._time_zone}`."
                self._doubt(written, "assumed-zone", "is read as UTC, as the FIX protocol has it", remedy)
        return times.read_timestamp(text, self.convention, zone or find_zone(self._time_zone))

    def _doubt_blank(self, written: str) -> None:
        """`NA` is also the code of a country, and of a bank."""
        is_open = self.is_free_text or self._lists_dimension
        if self.column.type.kind in (Kind.TEXT, Kind.LIST) and is_open:
            blanks, names = ("|".join([*each, "NA"]) for each in (self._options.blank, self._options.not_blank))
            remedy = f"If it is a name, give the option `not_blank={names}`. If it is a blank, `blank={blanks}`."
            self._doubt(written, "blanked-text", "is read as a blank", remedy)

    def _doubt(self, written: str, code: str, complaint: str, remedy: str) -> None:
        self.doubts.setdefault(code, (written, BadCell(code, complaint, remedy)))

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
        raise BadCell(
            "missing-value", "stands for a blank, but a value is required" if text else "", "Fill in the cell."
        )
