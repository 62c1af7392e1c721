"""Where each input comes from, and which days are asked for."""

import datetime
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from attrs import evolve, frozen

from rulesdsl.api.rulebooks import PathLike, load
from rulesdsl.compiler.files import locate
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.problems import Place, Problem, RulesError, refusal, suggest, warning
from rulesdsl.spelling import fold

if TYPE_CHECKING:
    from rulesdsl.engine.jobs import Inputs, Progress

Day: TypeAlias = datetime.date | str
Tables: TypeAlias = Mapping[str, object]
ReadOptions: TypeAlias = Mapping[str, str]
Key: TypeAlias = Mapping[str, str]
PUBLISHED = "published"


@frozen
class Supply:
    """The data that a caller gave: a folder, tables or files by input, and the options for reading them."""

    folder: Path | None
    given: Tables
    options: ReadOptions

    @classmethod
    def of(
        cls,
        rulebook: PathLike,
        data: PathLike | Tables | None,
        sample: bool,
        inputs: Tables | None,
        read: ReadOptions | None,
    ) -> "Supply":
        if sample and data is not None:
            raise refusal("bad-usage", "Both data and the sample are asked for.", None, "Give --data or --sample.")
        if sample and not (data := locate(rulebook).parent / "sample").is_dir():
            raise refusal("missing-folder", "This rulebook has no sample.", Place(str(data)), "Give --data DIR.")
        if data is None and not inputs and load(rulebook).inputs:
            raise refusal("bad-usage", "No data is given.", None, "Give --data DIR, --sample or --input NAME=FILE.")
        if isinstance(data, Mapping):
            return cls(None, {**data, **(inputs or {})}, read or {})
        return cls(None if data is None else Path(data), inputs or {}, read or {})

    def read(
        self,
        rulebook: Rulebook,
        progress: "Progress | None" = None,
        also: tuple[str, ...] = (),
        only: set[str] | None = None,
    ) -> "Inputs":
        """Reads the rulebook's inputs.

        `also` names what the options and the given tables may speak of besides those.
        With `only`, the other inputs are left unread.
        """
        from rulesdsl.engine.jobs import read_inputs
        from rulesdsl.reading.reader import find

        names = [*rulebook.inputs, HISTORY]
        for name in (*self.given, *(option.partition(".")[0] for option in self.options)):
            if name not in (*names, *also):
                raise refusal("unknown-input", f"`{rulebook.id}` has no input `{name}`.", None, suggest(name, names))
        wanted = [name for name in names if only is None or name in only]
        sources: dict[str, object] = {}
        for name in wanted:
            if name in self.given:
                sources[name] = self.given[name]
            else:
                sources[name] = find(self.folder, name) if self.folder else None
        absent = [name for name, source in sources.items() if source is None]
        if required := [name for name in absent if name != HISTORY and not rulebook.inputs[name].optional]:
            raise RulesError(*(self._missing(rulebook, name) for name in required))
        inputs = read_inputs(rulebook, sources, {name: self.options_for(name) for name in names}, progress)
        return evolve(inputs, warnings=(*islice(self._near_misses(absent, names), 5), *inputs.warnings))

    def options_for(self, name: str) -> dict[str, str]:
        return {
            option.partition(".")[2]: text for option, text in self.options.items() if option.partition(".")[0] == name
        }

    def _missing(self, rulebook: Rulebook, name: str) -> Problem:
        columns = ", ".join(rulebook.inputs[name].columns)
        remedy = f"Add {name}.csv with the columns {columns}; or give --input {name}=FILE."
        return Problem(
            "missing-file", f"Input `{name}` is missing.", Place(str(self.folder)) if self.folder else None, remedy
        )

    def _near_misses(self, absent: list[str], names: list[str]) -> Iterator[Problem]:
        """An optional input under another name would otherwise be empty without a word."""
        from rulesdsl.reading.files import unclaimed

        if not (self.folder and absent and self.folder.is_dir()):
            return
        given = [Path(source).resolve() for source in self.given.values() if isinstance(source, str | Path)]
        declared = [name for name in absent if name != HISTORY]
        for entry in unclaimed(self.folder, names):
            stem = fold(entry.name.partition(".")[0])
            meant = get_close_matches(stem, absent, 1, 0.8) or [name for name in absent if stem.startswith(name)]
            if not meant and entry.is_file():
                meant = declared
            if meant and entry.resolve() not in given:
                message = f"This file is not read, and there is none for input {' or '.join(f'`{m}`' for m in meant)}."
                remedy = f"If it is that input, give --input {meant[0]}=FILE."
                yield warning("file-not-read", message, Place(str(entry)), remedy)


def as_day(day: Day | None) -> datetime.date | None:
    if isinstance(day, datetime.datetime):
        return day.date()
    try:
        return day if day is None or isinstance(day, datetime.date) else datetime.date.fromisoformat(day)
    except (ValueError, TypeError):
        raise refusal("bad-usage", f"`{day}` is not a date.", None, "Write it as 2024-04-01.") from None


def day_range(
    date: Day | None, start: Day | None, end: Day | None
) -> tuple[datetime.date | None, datetime.date | None]:
    """The first and last day that are asked for, either of which may be left open."""
    if date is not None and (start, end) != (None, None):
        raise refusal("bad-usage", "Both one day and a range are asked for.", None, "Give --date, or --from and --to.")
    return as_day(date or start), as_day(date or end)
