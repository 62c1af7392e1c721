"""An explanation as a workbook: a sheet for each fixing, whose formulas lead from its rows to its value."""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from rulesdsl.auditing.explanation import sections as s
from rulesdsl.auditing.explanation import shown_working as w
from rulesdsl.auditing.explanation import spreadsheet as x
from rulesdsl.auditing.explanation.shown_rounds import round_sections
from rulesdsl.graph.types import UNITS
from rulesdsl.output.listing import text_of
from rulesdsl.problems import refusal
from rulesdsl.spelling import printable

_NUMBER = re.compile(r"(-?[0-9][0-9,]*(?:\.([0-9]+))?)…?(%|bp)?")
_SCALES = {"%": -2, "bp": -4, None: 0}
_MOST_ROWS = 1_048_576
_MOST_PLACES = 12
_FIRST_STEP = 8  # the row of it, from 0
_RESULT = 1  # the column of each step's
_NO_WORKING = "This explanation was stored without its working, so the sheet has the terms and rows but no formulas."


def as_workbook(document: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        summary = _Sheet(book.add_worksheet("Fixings"), style)
        summary.title(f"{document['rulebook']['title']}, {document['date']}")
        for warning in document["warnings"]:
            summary.line([warning["message"]])
        summary.header(["fixing", "published", "worked out here", "check", "level", "unit"])
        for number, fixing in enumerate(document["fixings"], 1):
            name = f"{number} {re.sub(r'[^0-9A-Za-z_. -]', '_', s.label(fixing))}"[:31].strip()
            _FixingSheet(_Sheet(book.add_worksheet(name), style), fixing, document["date"]).write()
            _summarise(summary, fixing, name)
        summary.row += 1
        for fact in s.provenance(document):
            summary.line(fact)
    return buffer.getvalue()


def _summarise(summary: "_Sheet", fixing: s.Fixing, sheet: str) -> None:
    row = summary.line([None, None, None, None, fixing["level"], fixing["unit"]])
    summary.cells.write_url(row, 0, f"internal:'{sheet}'!A1")
    summary.text(row, 0, s.label(fixing), font_color="blue", underline=1)
    summary.figure(row, 1, fixing["value"] or "No Fix")
    if fixing.get("working"):
        summary.formula(row, 2, f"'{sheet}'!B4", fixing["value"])
        summary.cells.write_formula(row, 3, f"='{sheet}'!B6", None, "agrees")


def _number(shown: str | None) -> tuple[Decimal, str] | None:
    """The plain number that a text shows, and the format that shows it so. None if it is no number."""
    if shown is None or not (found := _NUMBER.fullmatch(shown)):
        return None
    places = min(len(found[2] or "") + (2 if found[3] == "bp" else 0), _MOST_PLACES)
    decimals = "." + "0" * places if places else ""
    code = f"0{decimals}%" if found[3] else f"{'#,##' if ',' in shown else ''}0{decimals}"
    return Decimal(found[1].replace(",", "")).scaleb(_SCALES[found[3]]), code


class _Sheet:
    """Writes from the top down. Text is only ever written as a string, so it cannot become a formula."""

    def __init__(self, cells: Any, style: Callable[..., Any]) -> None:
        self.cells = cells
        self.row = 0
        self._style = style
        cells.set_column(0, 0, 44)
        cells.set_column(1, 40, 21)
        cells.set_landscape()
        cells.fit_to_pages(1, 0)

    def text(self, row: int, column: int, text: object, **style: object) -> None:
        if text not in (None, ""):
            self.cells.write_string(row, column, printable(str(text)), self._style(**style))

    def figure(self, row: int, column: int, shown: str | None, digits: str | None = None) -> None:
        if (number := _number(shown)) is None or not -300 < number[0].adjusted() < 300:
            self.text(row, column, shown)
        else:
            value = Decimal(digits) if digits else number[0]
            self.cells.write_number(row, column, value, self._style(num_format=number[1], align="left"))

    def formula(self, row: int, column: int, formula: str, shown: str | None, is_array: bool = False) -> None:
        """`shown` is the engine's result, which a viewer shows until it recalculates."""
        value, code = _number(shown) or ("", "General")
        style = self._style(num_format=code, align="left", bg_color="#E8F0F8")
        self.cells.write_formula(row, column, f"{{={formula}}}" if is_array else f"={formula}", style, value)

    def line(self, texts: Sequence[object], **style: object) -> int:
        """Gives the row that it wrote."""
        for column, text in enumerate(texts):
            self.text(self.row, column, text, **style)
        return self.reserve(1)

    def reserve(self, count: int) -> int:
        """Gives the first of that many rows."""
        self.row += count
        if self.row > _MOST_ROWS:
            raise refusal("too-large", f"A sheet holds {_MOST_ROWS:,} rows at most.", None, "Write JSON instead.")
        return self.row - count

    def title(self, text: str, remarks: Sequence[str] = ()) -> None:
        self.row += 1 if self.row else 0
        self.line([text.replace("`", "")], bold=True, font_size=12)
        for remark in remarks:
            self.line([remark.replace("`", "")])

    def header(self, names: Sequence[str]) -> None:
        self.line(names, bold=True, bottom=1, text_wrap=True)

    def section(self, section: s.Section) -> None:
        self.title(section.title, section.remarks)
        if section.listing.rows:
            self.header(section.listing.columns)
        for cells in section.listing.rows:
            self.line(list(map(text_of, cells)))


class _FixingSheet:
    def __init__(self, sheet: _Sheet, fixing: s.Fixing, day: str) -> None:
        self._sheet = sheet
        self._fixing = fixing
        self._day = day
        self._steps = (fixing.get("working") or {}).get("steps", [])
        self._lines = w.Lines(fixing)
        # By row and column, the figures of terms that are simply an input's cell, to be linked to it.
        self._links: dict[tuple[str, str], list[tuple[int, int, str]]] = {}

    def write(self) -> None:
        sheet, fixing, day = self._sheet, self._fixing, self._day
        sheet.title(f"{s.label(fixing)}, {day}: {s.outcome(fixing)}")
        if self._steps:
            self._outcome()
            self._working()
        else:
            sheet.line([fixing["reason"] if fixing["value"] is None else _NO_WORKING])
        if "working" not in fixing:
            for section in w.stored_terms(fixing, day, self._lines):
                sheet.section(section)
        for section in (*w.correction_sections(fixing), *w.cut_sections(fixing, day, self._lines)):
            sheet.section(section)
        sheet.title("Levels")
        for level in fixing["levels"]:
            sheet.line([f"{level['id']} {level['title']}", level["result"], "; ".join(s.level_details(level))])
        for section in (*w.tally_sections(fixing, day), *round_sections(fixing, day)):
            sheet.section(section)
        for name in dict.fromkeys(row["input"] for row in fixing["rows"]):
            self._rows(name, [row for row in fixing["rows"] if row["input"] == name])

    def _outcome(self) -> None:
        sheet, fixing = self._sheet, self._fixing
        working, unit = fixing["working"], fixing["unit"]
        step = x.literal(working["rounding_step"])
        sheet.line(["Shaded cells are live formulas. The rules chose the rows and the level, and no formula does."])
        unrounded = f"{_step_cell(len(self._steps) - 1)}*{UNITS[unit].denominator}"
        sheet.formula(sheet.line([f"unrounded ({unit})"]), 1, unrounded, fixing["unrounded"].rstrip("%bp"))
        row = sheet.line([f"rounded ({unit})", None, fixing["rounding"].replace("`", "")])
        sheet.formula(row, 1, x.rounded("B3", step, working["rounding_mode"]), fixing["value"])
        sheet.figure(sheet.line([f"published ({unit})"]), 1, fixing["value"])
        check = f'=IF(ABS(B4-B5)<=MAX({step}/2,ABS(B5)*1E-13),"agrees","differs")'
        sheet.cells.write_formula(sheet.line(["check"]), 1, check, None, "agrees")

    def _working(self) -> None:
        sheet = self._sheet
        sheet.row = _FIRST_STEP - 1
        sheet.header(["step", "result", "the engine's result", "how"])
        sheet.reserve(len(self._steps))
        lines = w.step_lines(self._fixing, self._day)
        for row, (step, line) in enumerate(zip(self._steps, lines, strict=True), _FIRST_STEP):
            how = [*(f"= {part}." for part in line.sums[:-1]), *line.remarks]
            try:
                self._result(row, step, line.name)
            except x.NoForm as lacking:
                sheet.figure(row, _RESULT, step["result"], step["digits"])
                how.insert(0, _no_form(lacking))
            sheet.text(row, 0, line.name, text_wrap=True)
            sheet.text(row, 2, step["result"])
            sheet.text(row, 3, " ".join(how).replace("`", ""))

    def _result(self, row: int, step: Mapping[str, Any], name: str) -> None:
        if step["terms"] and step["terms"]["rows"]:
            formula, is_array = self._terms(step["terms"], name)
            self._sheet.formula(row, _RESULT, formula, step["result"], is_array)
        elif step["expression"]:
            self._sheet.formula(row, _RESULT, x.formula_of(step["expression"], partial(_cell, row)), step["result"])
        else:
            self._sheet.figure(row, _RESULT, step["result"], step["digits"])

    def _terms(self, terms: Mapping[str, Any], name: str) -> tuple[str, bool]:
        """Writes their table. Gives the aggregate's formula, and whether that is an array formula."""
        sheet, columns, count = self._sheet, terms["columns"], len(terms["rows"])
        is_ranked = x.needs_running_weight(terms["function"], terms["options"], terms["weight"] is not None)
        sheet.title(f"The terms of {name}", w.term_remarks(terms))
        sheet.header([*(each["name"] for each in columns), "lines", *(["share at or below"] if is_ranked else [])])
        first = sheet.reserve(count)

        def whole(column: int | None) -> str | None:
            return None if column is None else str(xl_range_abs(first, column, first + count - 1, column))

        values, weights = whole(terms["value"]), whole(terms["weight"])
        lacking: dict[str, None] = {}
        for index, behind in enumerate(terms["rows"]):
            row = first + index
            for number, column in enumerate(columns):
                if column.get("is_share"):
                    share = f"{xl_rowcol_to_cell(row, terms['weight'])}/SUM({weights})"
                    sheet.formula(row, number, share, column["cells"][index])
                elif remark := self._term_cell(row, number, column, index, behind):
                    lacking[remark] = None
            sheet.text(row, len(columns), self._lines.of(behind))
            if is_ranked and values:
                own = xl_rowcol_to_cell(row, terms["value"])
                sheet.formula(row, len(columns) + 1, x.running_weight(values, own, weights), None)
        for remark in lacking:
            sheet.line([remark.replace("`", "")])
        running, any_column = whole(len(columns) + 1) if is_ranked else None, whole(len(columns)) or ""
        return x.aggregate_formula(terms["function"], terms["options"], values, weights, running, any_column), is_ranked

    def _term_cell(self, row: int, number: int, column: Mapping[str, Any], index: int, behind: Sequence[str]) -> str:
        """Gives a remark if the cell was worked out, but has no formula."""
        sheet, shown = self._sheet, column["cells"][index]
        if shown is None or not column["is_number"]:
            sheet.text(row, number, shown)
            return ""
        expression = column["expressions"][index] if "expressions" in column else column.get("expression")
        sheet.figure(row, number, shown, column["digits"][index] if "digits" in column else None)
        if expression is None and "formula" in column:
            return _no_form(x.NoForm(f"`{column['formula']}`"))
        if expression is None:
            if len(behind) == 1:
                self._links.setdefault((behind[0], column["name"]), []).append((row, number, shown))
            return ""
        try:
            sheet.formula(row, number, x.formula_of(expression, partial(_cell, row)), shown)
        except x.NoForm as lacking:
            return _no_form(lacking)
        return ""

    def _rows(self, name: str, rows: Sequence[Mapping[str, Any]]) -> None:
        sheet, labels = self._sheet, s.figure_labels(self._fixing, self._day)
        columns = list(dict.fromkeys(column for row in rows for column in row["cells"]))
        numbers = self._fixing.get("number_columns", {}).get(name, ())
        sheet.title(f"Rows of {name}")
        sheet.header(["file", "line", "fate", *columns, "why"])
        for each in rows:
            why = "; ".join(map(s.why_of, s.fates_told(each, labels))).replace("`", "")
            row = sheet.line([each["file"], each["line"], each["fate"], *[None] * len(columns), why])
            for place, column in enumerate(columns, 3):
                shown = each["cells"].get(column)
                if column not in numbers:
                    sheet.text(row, place, shown)
                    continue
                sheet.figure(row, place, shown)
                for term_row, term_column, same in self._links.get((each["id"], column), ()):
                    if same == shown and "…" not in same:
                        sheet.formula(term_row, term_column, xl_rowcol_to_cell(row, place), shown)


def _step_cell(number: int) -> str:
    return str(xl_rowcol_to_cell(_FIRST_STEP + number, _RESULT, row_abs=True, col_abs=True))


def _cell(row: int, kind: str, number: int) -> str:
    return _step_cell(number) if kind == "step" else str(xl_rowcol_to_cell(row, number))


def _no_form(lacking: x.NoForm) -> str:
    return f"{lacking.args[0]} has no spreadsheet form, so the engine's figure is given."
