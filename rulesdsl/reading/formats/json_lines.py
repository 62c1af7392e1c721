"""JSON Lines as a sheet, whose header is every key in the file."""

import json
from collections.abc import Iterator, Sequence

from rulesdsl.problems import Place
from rulesdsl.reading import limits
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.formats.typed_cells import clean, spell
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import NUMERIC, Block, Footnotes, Heading
from rulesdsl.spelling import printable


class Number(str):
    """A number's digits as they are written."""


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key appears twice")
    return members


DECODER = json.JSONDecoder(parse_float=Number, parse_int=Number, parse_constant=Number, object_pairs_hook=_object)


def json_sheets(file: TextFile, head: str, options: Options) -> list["JsonSheet"]:
    return [JsonSheet(file)]


class JsonSheet:
    tab = separator = ""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._keys: list[str] = []

    def headings(self) -> Iterator[Heading]:
        keys: dict[str, object] = {}
        log = Log()
        for objects, _ in self._objects(log):
            for members in objects.values():
                keys.update(members)
            if len(keys) > limits.COLUMNS:
                break
        log.raise_errors()
        self._keys = list(keys)
        yield Heading(0, list(map(clean, keys)), 0)

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        for objects, share_read in self._objects(log):
            if objects:
                rows = [[text_of(members.get(self._keys[n])) for n in wanted] for members in objects.values()]
                block = Block.of_rows(rows, list(objects), range(len(wanted)), share_read)
                yield block._replace(cells=dict(zip(wanted, block.cells.values(), strict=True)))

    def place(self, line: int, position: int | None = None) -> Place:
        if position is None or not line:
            return Place(self._file.name, line)
        row = self._file.line(line)
        spellings = (json.dumps(self._keys[position], ensure_ascii=escaped) for escaped in (False, True))
        return Place(self._file.name, line, max(map(row.find, spellings)) + 1, printable(row))

    def _objects(self, log: Log) -> Iterator[tuple[dict[int, dict[str, object]], float]]:
        """Each piece's objects, by line."""
        first = 1
        for content, share_read in self._file.pieces():
            objects = {}
            for line, row in enumerate(content.decode().split("\n"), first):
                try:
                    if row.strip():
                        objects[line] = _decode(row)
                except (ValueError, RecursionError) as error:
                    reason = (
                        "it nests too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
                    )
                    place = Place(self._file.name, line, getattr(error, "colno", 0), printable(row))
                    remedy = "Write one whole object on each line."
                    log.error("bad-json", f"This line is not a JSON object: {reason}.", place, remedy)
                    if log.full:
                        return
            first += content.count(b"\n")
            yield objects, share_read


def _decode(row: str) -> dict[str, object]:
    members = DECODER.decode(row.removeprefix("\N{BYTE ORDER MARK}"))
    if not isinstance(members, dict):
        raise ValueError("it does not start with a brace")
    return members


def text_of(value: object) -> str:
    if isinstance(value, Number):
        return NUMERIC + value
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, list | dict) for each in value)):
        return "#error"
    return spell(value)
