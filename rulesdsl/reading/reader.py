"""Files and data frames to typed tables."""

import os
from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path

from attrs import frozen

from rulesdsl.data.table import Table
from rulesdsl.graph.rulebook import Dimension, Input
from rulesdsl.problems import Problem
from rulesdsl.reading.cells.conventions import ReadAgain
from rulesdsl.reading.cells.names import Vocabulary
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.files import ARCHIVE, expand, find
from rulesdsl.reading.formats.catalogue import file_sheets, text_sheets
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.data_frames import frame_sheet
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.intake import Intake, Source, Surroundings
from rulesdsl.reading.options import Options, gather_options
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.readings import SheetReading
from rulesdsl.reading.sidecars import find_sidecar
from rulesdsl.reading.spill import SpillStore

__all__ = ["Reader", "TextSource", "find"]


@frozen
class TextSource:
    """CSV text held in memory."""

    name: str
    text: str


class Reader:
    """Reads the inputs of one run, so that they spell each name alike. Read an input that lists a dimension first."""

    def __init__(
        self,
        dimensions: Mapping[str, Dimension],
        time_zone: str,
        progress: Callable[[str, int, int], None] | None = None,
        input_names: Collection[str] = (),
    ) -> None:
        """`progress` is told the input's name, the bytes done and the bytes in all.

        `input_names` are all the rulebook's, since a sheet that is named for one is no part of another.
        """
        self.warnings: list[Problem] = []
        self.readings: dict[str, list[SheetReading]] = {}  # by input
        self._vocabulary = Vocabulary(dimensions)
        self._time_zone = time_zone
        self._progress = progress or (lambda label, done, total: None)
        self._surroundings = Surroundings(time_zone, input_names, SpillStore())

    def read(self, spec: Input, source: object, options: Mapping[str, str] | None = None) -> Table:
        """`source` is a file, folder or glob; a Polars, pandas or Arrow table; a `TextSource`; or None for no rows."""
        log = Log()
        sources, settled = _resolve(spec, source, options or {}, log)
        total = sum(each.size for each in sources)
        parsers = {
            name: CellParser(spec, column, settled, self._vocabulary, self._time_zone)
            for name, column in spec.columns.items()
        }
        # Each further pass rules out a habit of writing, of which there are few.
        while True:
            intake = Intake(spec, settled, parsers, self._surroundings)
            try:
                table = intake.read(sources, lambda done: self._progress(spec.name, done, total))
            except ReadAgain:
                continue
            self.warnings += log.warnings + intake.log.warnings
            self.readings[spec.name] = intake.readings()
            if total:
                self._progress(spec.name, total, total)
            return table


def _resolve(spec: Input, source: object, given: Mapping[str, str], log: Log) -> tuple[list[Source], Options]:
    """The files or tables that `source` stands for, and the options to read them with."""
    if isinstance(source, str | os.PathLike):
        files = expand(Path(source), log)
        options = gather_options(spec, find_sidecar(Path(source), files, spec.name, log), given)
        held = [each for path in files for each in _held_by(path, spec.name, options, log)]
        return [Source(file.name, file.size, partial(file_sheets, file, options)) for file in held], options
    options = gather_options(spec, None, given)
    if source is None or (isinstance(source, TextSource) and not source.text.strip()):
        return [], options
    if isinstance(source, TextSource):
        content = source.text.encode("utf-8", "surrogatepass")
        file = TextFile(source.name, content, "utf-8")
        return [Source(source.name, len(content), partial(text_sheets, file, options))], options
    sheet = frame_sheet(source, f"<{spec.name}>")
    return [Source(f"<{spec.name}>", 0, lambda: [sheet])], options


def _held_by(path: Path, input_name: str, options: Options, log: Log) -> list[DataFile]:
    """The file itself, or the files within it."""
    if path.suffix.lower() != ARCHIVE:
        return [DataFile.on_disk(path)]
    from rulesdsl.reading.archives import members

    return members(path, input_name, options.in_zip, log)
