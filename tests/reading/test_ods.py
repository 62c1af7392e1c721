"""What the OpenDocument standard allows in a cell, and only some programs write."""

import zipfile

import pytest

from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.ods import tabs_of
from rulesdsl.reading.sheet import NUMERIC

FAILED = 't:formula="of:=A1/A2" o:value-type="float" o:value="0"'
WITH_HOURS = (
    '<n:date-style s:name="N1"><n:hours/></n:date-style><s:style s:name="stamp" s:data-style-name="N1"/>'
    '<s:style s:name="own" s:parent-style-name="stamp"/>'
)
TEXT = 'o:value-type="string"'


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
        ('o:value-type="time" o:time-value="PT10H59M59.999999999S"', "", "11:00:00.000"),
        ('o:value-type="date" o:date-value="2024-04-01T23:59:59.9999712"', "", "2024-04-02T00:00:00.000"),
        ('o:value-type="date" o:date-value="2024-04-01"', "", "2024-04-01T00:00:00"),
        ('o:value-type="date" o:date-value="2024-04-01" t:style-name="Default"', "", "2024-04-01"),
        (FAILED, "<x:p>#DIV/0!</x:p>", "#error"),
        (FAILED, "<x:p>#WERT!</x:p>", "#error"),
        (FAILED, "<x:p>Err:502</x:p>", "#error"),
        (FAILED, "<x:p>#N/A</x:p>", "#N/A"),
        (FAILED, "<x:p>0.00</x:p>", f"{NUMERIC}0"),
        (FAILED, "<x:p>###</x:p>", f"{NUMERIC}0"),
        (f'{TEXT} o:string-value="3M"', "", "3M"),
        (f'{TEXT} o:string-value="3M"', "<x:p>Tenor 3M</x:p>", "3M"),
        (TEXT, "<x:p><x:ruby><x:ruby-base>売</x:ruby-base><x:ruby-text>ウリ</x:ruby-text></x:ruby></x:p>", "売"),
        (TEXT, "<x:list><x:list-item><x:p>A</x:p></x:list-item></x:list>", "A"),
        (TEXT, "<d:custom-shape><x:p>Check this</x:p></d:custom-shape><x:p>A<x:span>B</x:span></x:p>", "AB"),
    ],
)
def test_a_cell(tmp_path, attributes, content, expected):
    row = f"<t:table-row><t:table-cell {attributes}>{content}</t:table-cell></t:table-row>"
    table = f'<t:table><t:table-column t:default-cell-style-name="own"/>{row}</t:table>'
    linked = f"<t:dde-links><t:dde-link>{table}</t:dde-link></t:dde-links>"
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("content.xml", f"<o:document>{WITH_HOURS}{table}{linked}</o:document>")
    ((_, _, contents),) = tabs_of(DataFile.on_disk(tmp_path / "book.ods"))
    assert contents().grid == [[expected]]
