"""What the OpenDocument standard allows in a cell, and only some programs write."""

import zipfile

import pytest

from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.ods import tabs_of
from rulesdsl.reading.sheet import NUMERIC

FAILED = 't:formula="of:=A1/A2" o:value-type="float" o:value="0"'
TEXT = 'o:value-type="string"'


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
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
    table = f"<t:table><t:table-row><t:table-cell {attributes}>{content}</t:table-cell></t:table-row></t:table>"
    linked = f"<t:dde-links><t:dde-link>{table}</t:dde-link></t:dde-links>"
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("content.xml", f"<o:document>{table}{linked}</o:document>")
    ((_, _, contents),) = tabs_of(DataFile.on_disk(tmp_path / "book.ods"))
    assert contents().grid == [[expected]]
