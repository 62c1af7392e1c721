"""What a workbook shows, in each kind of workbook."""

import zipfile
from datetime import date

import pytest
import xlsxwriter
import xlwt

from tests.reading.inputs import column, declare, faults, offered, outcome, percent, problems, utc, warnings

DAY, NEXT = date(2024, 4, 12), date(2024, 4, 15)
RATES = declare(date="date", rate="percent")
PANEL = declare(date="date", name_="text", tenor="tenor", rate="percent")
DOWN = object()  # this cell is merged with the one above


class Percent(float):
    """A fraction that is formatted as a percentage."""


class Millions(float):
    """A number that is shown in millions."""


class WithBp(float):
    """A number that is shown with `bp` after it."""


class WithOku(float):
    """A number that is shown with `億円` after it."""


def cells_of(rows):
    """Each cell's row, column, value and last row."""
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            last = r
            while last + 1 < len(rows) and rows[last + 1][c : c + 1] == [DOWN]:
                last += 1
            if value is not DOWN:
                yield r, c, value, last


def format_of(value):
    formats = {date: "yyyy-mm-dd", Percent: "0.00%", Millions: "#,##0,,", WithBp: '0.0" bp"', WithOku: '0"億円"'}
    return formats.get(type(value), "General")


def write_xlsx(path, sheets, hidden):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, c, value, last in cells_of(rows):
                style = book.add_format({"num_format": format_of(value)})
                if last > r:
                    sheet.merge_range(r, c, last, c, "", style)
                sheet.write(r, c, value, style)
            for r in hidden:
                sheet.set_row(r, options={"hidden": True})


def write_xls(path, sheets, hidden):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, value, last in cells_of(rows):
            sheet.write_merge(r, last, c, c, value, xlwt.easyxf(num_format_str=format_of(value)))
        for r in hidden:
            sheet.row(r).hidden = True
    book.save(path)


ODS_FORMATS = {
    "Millions": '<n:number n:display-factor="1000000"/>',
    "WithBp": "<n:number/><n:text> bp</n:text>",
    "WithOku": "<n:number/><n:text>億円</n:text>",
}
ODS_STYLES = "".join(
    f'<n:number-style s:name="N{name}">{parts}</n:number-style><s:style s:name="{name}" s:data-style-name="N{name}"/>'
    for name, parts in ODS_FORMATS.items()
)


def write_ods(path, sheets, hidden):
    xml = ""
    for name, rows in sheets.items():
        written = [["<t:covered-table-cell/>"] * len(row) for row in rows]
        for r, c, value, last in cells_of(rows):
            kind = {str: "string", date: "date", Percent: "percentage"}.get(type(value), "float")
            written[r][c] = (
                f'<t:table-cell o:value-type="{kind}" o:value="{value}" o:date-value="{value}" '
                f't:style-name="{type(value).__name__}" '
                f't:number-rows-spanned="{last - r + 1}"><o:annotation><x:p>Hm</x:p></o:annotation>'
                f"<x:p>{value}</x:p></t:table-cell>"
            )
        xml += f'<t:table t:name="{name}">'
        for r, cells in enumerate(written):
            xml += f'<t:table-row t:visibility="{"collapse" if r in hidden else "visible"}">{"".join(cells)}'
            xml += '<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
        xml += '<t:table-row t:number-rows-repeated="1000000"><t:table-cell/></t:table-row></t:table>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("styles.xml", f"<o:styles>{ODS_STYLES}</o:styles>")
        archive.writestr("content.xml", f'<o:document xmlns:o="o" xmlns:t="t" xmlns:x="x">{xml}</o:document>')


@pytest.fixture(params=[write_xlsx, write_xls, write_ods])
def save(request, tmp_path):
    def saved(sheets, hidden=(), name="book"):
        path = tmp_path / f"{name}.{request.param.__name__.removeprefix('write_')}"
        request.param(path, sheets if isinstance(sheets, dict) else {"Sheet": sheets}, hidden)
        return path

    return saved


def test_merged_cells(save):
    spec = declare(date="date", id="text", rate="percent", amount=column("amount", "optional number", scale=1))
    top = [["date", "id", "rate", "amount"], [DAY, "A", 1, 10]]
    first = (DAY, "A", percent(1), 10)
    assert outcome(spec, save([*top, [DOWN] * 4, [DOWN, "B", 2, 20]])) == ([first, (DAY, "B", percent(2), 20)], [])
    assert outcome(spec, save([*top, [DOWN, "B", DOWN, DOWN]])) == ([first], ["merged-figure"])
    assert outcome(spec, save([*top, [DOWN, "B", 2, DOWN]])) == (
        [first, (DAY, "B", percent(2), None)],
        ["merged-figure"],
    )
    assert outcome(spec, save([*top, [DOWN, "B", DOWN, 5]])) == ([first, (DAY, "B", percent(1), 5)], ["merged-figure"])


def test_hidden_rows_and_footnotes(save):
    path = save([["date", "rate"], [DAY, 1], [NEXT, 2]], hidden=[2])
    (warning,) = warnings(RATES, path)
    rows = [(DAY, percent(1)), (NEXT, percent(2))]
    assert (warning.code, warning.place.line) == ("hidden-rows", 3)
    assert [outcome(RATES, path, each) for each in offered(warning)] == [(rows[:1], []), (rows, [])]
    assert outcome(RATES, save([["date", "rate"], [DAY, 1], ["Source: none"]])) == (rows[:1], ["skipped-notes"])


def test_a_cell_that_has_lost_its_percentage_format(save):
    for source in (save([["date", "rate"], [DAY, Percent(0.04)], [NEXT, 0.05]]), f"date,rate\n{DAY},4%\n{NEXT},0.05\n"):
        (warning,) = warnings(RATES, source)
        assert (warning.code, warning.place.line) == ("mixed-formats", 3)
        assert outcome(RATES, source, offered(warning)[0]) == ([(DAY, percent(4)), (NEXT, percent(5))], [])


def test_a_second_sheet_that_fits(save):
    path = save({"rates": [["date", "rate"], [DAY, 1]], "more": [["date", "rate"], [NEXT, 2]], "About": [["Hello"]]})
    (warning,) = warnings(RATES, path)
    rows = [(DAY, percent(1)), (NEXT, percent(2))]
    assert [outcome(RATES, path, each) for each in offered(warning)] == [(rows, []), (rows[:1], [])]
    assert outcome(RATES, path, {"sheet": "all"}) == (rows, ["unread-sheet"])


@pytest.mark.parametrize(
    ("names", "titles", "options"),
    [
        (["x", "y"], [DAY, NEXT], {}),
        (["1204", "1504"], ["Rates of 12 April 2024", "Rates of 15 April 2024"], {}),
        (["2024-04-12", "20240415"], ["Rates", "Rates"], {}),
        (["1204", "1504"], ["Rates", "Rates"], {"sheet_year": "2024"}),
        (["4月12日", "15 Apr"], ["Rates", "Rates"], {"sheet_year": "2024"}),
        (["12.04.2024", "15.04.2024"], ["Printed 2024-05-01"] * 2, {"sheet_date": "name"}),
    ],
)
def test_a_sheet_a_day(save, names, titles, options):
    path = save({name: [[title], ["name", "1M"], ["A", 1]] for name, title in zip(names, titles, strict=True)})
    rows = [(day, "A", "1M", percent(1)) for day in (DAY, NEXT)]
    assert outcome(PANEL, path, {"sheet": "all"} | options) == (rows, [])


def test_a_sheets_day_is_never_guessed_in_silence(save):
    table, every = [["name", "1M"], ["A", 1]], {"sheet": "all"}
    assert faults(PANEL, save({"1204": table, "1504": table}), every)[0][0] == "missing-date"
    assert outcome(PANEL, save({"1204": table, "1504": table}, name="2024-04"), every)[1] == ["assumed-year"]
    assert outcome(PANEL, save({"2912": table, "0201": table}), every | {"sheet_year": "2024"})[1] == ["assumed-year"]
    assert (
        faults(PANEL, save({"0204": table, "0304": table}), every | {"sheet_year": "2024"})[0][0] == "ambiguous-dates"
    )
    assert "repeated-date" in outcome(PANEL, save({"x": [[DAY], *table], "y": [[DAY], *table]}), every)[1]
    path = save({"2024-04-15": [[DAY], *table]})
    (problem,) = problems(PANEL, path, every)
    assert [outcome(PANEL, path, every | each)[0][0][0] for each in offered(problem)] == [DAY, NEXT]
    assert faults(PANEL, save({"2024-04-15": [*table, ["B", "ND"]]}), every) == [("bad-number", 3)]


def test_times_of_day_on_a_dated_sheet(save):
    path = save({"2024-04-12": [["time", "rate"], ["11:00", 1]]})
    rows = [(utc("2024-04-12T02:00"), percent(1))]
    assert outcome(declare(time="timestamp", rate="percent"), path, {"sheet": "all"}) == (rows, [])


def test_an_unavailable_value_may_be_called_blank(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "rate"])
        sheet.write(1, 0, 1)
        sheet.write_formula(1, 1, "=NA()", None, "#N/A")
    spec = declare(id="number", rate="optional percent")
    assert outcome(spec, path, offered(problems(spec, path)[0])[0]) == ([(1, None)], [])


def test_a_scale_in_a_header_describes_the_figure_that_is_shown(save):
    path = save([["id", "amount (百万円)"], ["A", Millions(1_500_000_000)]])
    in_millions = declare(id="text", amount=column("amount", "number", scale=10**6))
    assert outcome(in_millions, path) == ([("A", 1500)], ["unclear-scale"])
    assert outcome(in_millions, path, offered(warnings(in_millions, path)[0])[0]) == ([("A", 1500)], [])
    assert outcome(declare(id="text", amount="number"), path) == ([("A", 1_500_000_000)], [])


def test_a_format_that_shows_a_unit_or_scale(save):
    path = save([["rate", "amount"], [WithBp(12.5), WithOku(3)]])
    otherwise = declare(rate="percent", amount=column("amount", "number", scale=1))
    assert outcome(otherwise, path) == ([(percent("12.5"), 3)], ["unclear-unit", "unclear-scale"])
    remedies = {name: text for each in warnings(otherwise, path) for name, text in offered(each)[0].items()}
    assert outcome(otherwise, path, remedies) == ([(percent("0.125"), 300_000_000)], [])
    alike = declare(rate="bp", amount=column("amount", "number", scale=10**8))
    assert outcome(alike, path) == ([(percent("0.125"), 3)], [])


def test_headers_that_are_numbers(save):
    path = save([["date", 1, 3, 30], [DAY, 0.1, 0.2, 0.3]])
    assert outcome(RATES, path, {"column.rate": "30"}) == ([(DAY, percent("0.3"))], [])
    assert outcome(RATES, path, {"column.rate": "3"}) == ([(DAY, percent("0.2"))], [])
    path = save([["date", 1, 2, 3], [DAY, 0.1, 0.2, 0.3]])
    assert outcome(RATES, path, {"column.rate": "3"}) == ([(DAY, percent("0.2"))], ["unread-column"])


@pytest.mark.parametrize(
    ("name", "title"),
    [("1204", "Rates of 12 April 11:00"), ("2024-04-12", "12/04/2024"), ("Apr 24", "April 12th, 2024")],
)
def test_a_sheets_name_and_title_together(tmp_path, name, title):
    write_xlsx(tmp_path / "book.xlsx", {name: [[title], ["rate"], [1]]}, ())
    options = {"sheet": "all", "sheet_year": "2024"} | ({"dates": "day-first"} if name.isdigit() else {})
    assert outcome(RATES, tmp_path / "book.xlsx", options) == ([(DAY, percent(1))], [])


@pytest.mark.parametrize("name", ["4月15日", "15 Apr"])
def test_a_title_that_was_copied_from_another_day(tmp_path, name):
    write_xlsx(tmp_path / "book.xlsx", {name: [[DAY], ["rate"], [1]]}, ())
    assert [code for code, _ in faults(RATES, tmp_path / "book.xlsx", {"sheet": "all"})] == ["ambiguous-sheet"]


@pytest.mark.parametrize(("kind", "is_refused"), [("", True), (' t="str"', False)])
def test_a_formula_whose_result_is_empty(tmp_path, kind, is_refused):
    write_xlsx(tmp_path / "full.xlsx", {"Sheet": [["date", "rate"], [DAY, "=1+1"]]}, ())
    with zipfile.ZipFile(tmp_path / "full.xlsx") as full, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as book:
        for name in full.namelist():
            book.writestr(name, full.read(name).decode().replace("><f>1+1</f><v>0</v>", f"{kind}><f>1+1</f><v/>"))
    spec = declare(date="date", rate="optional percent")
    if is_refused:
        assert faults(spec, tmp_path / "book.xlsx") == [("not-a-value", 2)]
    else:
        assert outcome(spec, tmp_path / "book.xlsx") == ([(DAY, None)], [])
