"""Errors and warnings about an input's cells, each with its place and a remedy that fits the options given."""

import re
from fractions import Fraction
from statistics import median

import polars as pl

from rulesdsl.data.column import INDEX, Column
from rulesdsl.data.table import Table
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.reading import limits
from rulesdsl.reading.cells.converter import Converted
from rulesdsl.reading.cells.parser import CellParser, may_be_blank
from rulesdsl.reading.layout.shaping import RowOrigins
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import BadCell, Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Cells
from rulesdsl.spelling import fold, printable

_MAY_BE_A_MARKER = ("bad-number", "bad-date", "bad-time", "bad-timestamp", "bad-flag", "not-a-value")
_SAMPLE = 200


class CellReports:
    def __init__(self, spec: Input, options: Options, log: Log) -> None:
        self._spec = spec
        self._options = options
        self._log = log
        self._reported: set[tuple[str, str]] = set()  # a column and a code
        # By column of rates: each block, with the usual size of its cells that have a `%`, or None if none has.
        self._blocks: dict[str, list[tuple[RowOrigins, Fraction | None]]] = {}

    def of_column(self, parser: CellParser, converted: Converted, origin: RowOrigins, is_wide: bool) -> None:
        """Logs what is wrong or doubtful in one block of a column."""
        name, cells = parser.column.name, converted.cells
        if converted.faults:
            self._report_faults(name, converted, origin, is_wide)
        for text, doubt in parser.doubts.values():
            self._warn(name, text, doubt, cells, origin)
        parser.doubts.clear()
        if parser.column.type.unit and name not in self._options.unit and not converted.faults:
            usual = _usual_percentage(converted)
            self._blocks.setdefault(name, []).append((origin, usual))
            if usual is not None:
                self._check_percentages(parser, converted, origin, usual)

    def of_table(self, table: Table) -> None:
        """Warns of a file or sheet whose rates have all lost the percentage format that the others have."""
        for name, blocks in self._blocks.items():
            usual_sizes = [usual for _, usual in blocks if usual is not None]
            if not 0 < len(usual_sizes) < len(blocks):
                continue
            usual = median(usual_sizes)
            for (origin, own), meanings in zip(blocks, table.distinct(name), strict=True):
                is_suspect = own is None and 0 < 20 * max(_sizes(meanings)) < usual
                if is_suspect and self._is_first(name, "mixed-formats"):
                    message = f"Column `{name}` has plain numbers here, far smaller than its percentages elsewhere."
                    remedy = _format_remedy(name, self._spec.columns[name].type.unit)
                    self._log.warn("mixed-formats", message, origin.place(0, name), remedy)

    def _report_faults(self, name: str, converted: Converted, origin: RowOrigins, is_wide: bool) -> None:
        cells, faults = converted.cells, converted.faults
        at_fault = cells.codes.cast(INDEX).is_in(list(faults)).arg_true()
        for row in at_fault.head(limits.PROBLEMS_REPORTED).to_list():
            fault = faults[cells.codes[row]]
            text = cells.texts[cells.codes[row]].removeprefix(NUMERIC)
            # One remedy mends all of these.
            is_general = fault.code in ("ambiguous-dates", "ambiguous-decimal") or name not in origin.positions
            if is_general and not self._is_first(name, fault.code):
                continue
            message = f"{quoted(text)} in column `{name}` {fault.complaint}."
            if not fault.complaint:
                message = f"Column `{name}` is blank, but a value is required."
            remedy = fault.remedy.replace("column.NAME=", f"column.{name}=")
            if name in origin.positions:
                remedy = self._with_options(name, text.strip(), fault.code, remedy, is_wide)
            self._log.error(fault.code, message, origin.place(row, name), remedy)

    def _with_options(self, name: str, text: str, code: str, remedy: str, is_wide: bool) -> str:
        """The remedy, with the option that reads a text which may stand for a blank."""
        column = self._spec.columns[name]
        drop = _option(f"drop.{name}", self._options.drop.get(name, []), text)
        if code == "missing-value":
            remedy = f"Fill in the cell, or leave such rows out with the option {drop}."
            if column.type.kind == Kind.TEXT and not column.type.choices and fold(text) == "na":
                remedy += f" If it is a name, give {_option('not_blank', self._options.not_blank, text)}."
        elif code in _MAY_BE_A_MARKER and re.fullmatch(r"[^0-9|]{1,40}", text):
            if is_wide or may_be_blank(column):
                remedy += f" If it stands for a blank, give the option {_option('blank', self._options.blank, text)}."
            else:
                remedy += f" If it stands for a blank, leave such rows out with the option {drop}."
        return remedy

    def _check_percentages(self, parser: CellParser, converted: Converted, origin: RowOrigins, usual: Fraction) -> None:
        """A cell that loses its percentage format shows the fraction, which reads as 100 times too small."""
        texts = converted.cells.texts
        is_bare = texts.str.contains(r"[1-9][0-9.,]*\s*$")
        if not is_bare.any():
            return
        sizes = _sizes(converted.meanings)
        for n in is_bare.arg_true():
            # In a text file the sign is only a way of writing, so there the size must be suspect too.
            if texts[n].startswith(NUMERIC) or 20 * sizes[n] < usual:
                name = parser.column.name
                remedy = _format_remedy(name, parser.notation.unit or parser.column.type.unit)
                doubt = BadCell("mixed-formats", "is a plain number among percentages", remedy)
                self._warn(name, texts[n], doubt, converted.cells, origin)
                return

    def _warn(self, name: str, text: str, doubt: BadCell, cells: Cells, origin: RowOrigins) -> None:
        if not self._is_first(name, doubt.code):
            return
        rows: pl.Series = (cells.expanded() == text).arg_true()
        message = f"{quoted(text.removeprefix(NUMERIC))} in column `{name}` {doubt.complaint}."
        self._log.warn(doubt.code, message, origin.place(rows[0] if len(rows) else 0, name), doubt.remedy)

    def _is_first(self, name: str, code: str) -> bool:
        is_new = (name, code) not in self._reported
        self._reported.add((name, code))
        return is_new


def _usual_percentage(converted: Converted) -> Fraction | None:
    """The middle size of some cells that have a `%`; None if no cell has."""
    signed = converted.cells.texts.str.ends_with("%")
    if not signed.any():
        return None
    return median(_sizes(converted.meanings.take(signed.arg_true().head(_SAMPLE))))


def _sizes(numbers: Column) -> list[Fraction]:
    return [abs(Fraction(each)) if isinstance(each, int | Fraction) else Fraction(0) for each in numbers.to_list()]


def _format_remedy(name: str, unit: str | None) -> str:
    return (
        f"If it has lost its format and is a fraction, give the option `unit.{name}=decimal`. "
        f"If it is right as it stands, `unit.{name}={unit}`."
    )


def _option(name: str, given: list[str], text: str) -> str:
    """An option with one more text, since giving it again replaces it."""
    return f"`{name}={printable('|'.join([*given, text]))}`"
