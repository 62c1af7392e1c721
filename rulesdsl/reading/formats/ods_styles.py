"""What the styles of an OpenDocument spreadsheet add to the values that its cells hold."""

from rulesdsl.reading.formats.typed_cells import clean
from rulesdsl.reading.sheet import Display

_DEEPEST = 10  # of styles that inherit from one another


class Styles:
    """Is told the elements of `styles.xml`, and those that come before the tables of `content.xml`."""

    def __init__(self) -> None:
        self._hidden_tables: set[str] = set()
        self._parents: dict[str, str] = {}
        self._formats: dict[str, str] = {}  # the name of each style's number format
        self._displays: dict[str, Display] = {}
        self._clocks: set[str] = set()
        self._name = ""  # of the style or number format that is open
        self._in_number = self._in_words = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._in_words = self._in_number and tag == "text"
        if tag == "style" or tag.endswith("-style"):
            self._name = attributes.get("name", "")
            self._in_number = tag in ("number-style", "currency-style")
        if tag == "style":
            self._parents[self._name] = attributes.get("parent-style-name", "")
            self._formats[self._name] = attributes.get("data-style-name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_tables.add(self._name)
        elif tag == "hours":
            self._clocks.add(self._name)
        elif tag == "number" and (factor := attributes.get("display-factor", "")).isdecimal():
            self._displays[self._name] = self._open_display()._replace(divisor=max(1, int(factor[:20])))

    def text(self, text: str) -> None:
        if self._in_words and text.strip():
            display = self._open_display()
            self._displays[self._name] = display._replace(words=clean(display.words + text)[:100])

    def end(self) -> None:
        self._in_words = False

    def hides_table(self, style: str) -> bool:
        return style in self._hidden_tables

    def shows_clock(self, style: str) -> bool:
        return self._format_of(style) in self._clocks

    def display(self, style: str) -> Display | None:
        return self._displays.get(self._format_of(style))

    def _open_display(self) -> Display:
        return self._displays.get(self._name, Display("", 1))

    def _format_of(self, style: str) -> str:
        for _ in range(_DEEPEST):
            if not style or self._formats.get(style):
                break
            style = self._parents.get(style, "")
        return self._formats.get(style, "")
