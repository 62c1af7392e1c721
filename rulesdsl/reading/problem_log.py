"""What goes wrong while one input is read."""

from rulesdsl.problems import Place, Problem, RulesError, warning
from rulesdsl.reading import limits
from rulesdsl.spelling import printable

SAVE_AS = "Save it as CSV, xlsx, ods, Parquet or JSON."


class BadCell(Exception):
    """A text that does not mean what its column needs. `complaint` continues a sentence that begins with the text."""

    def __init__(self, code: str, complaint: str, remedy: str = "") -> None:
        super().__init__(code, complaint, remedy)
        self.code = code
        self.complaint = complaint
        self.remedy = remedy


class Log:
    """The errors and warnings of one input, gathered so that several can be reported at once."""

    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def error(self, code: str, message: str, place: Place | None, remedy: str = "") -> None:
        self.errors.append(Problem(code, message, place, remedy))

    def warn(self, code: str, message: str, place: Place | None, remedy: str = "") -> None:
        """Only the first warning of each wording is kept, since daily files repeat one another's faults."""
        if all(earlier.message != message for earlier in self.warnings):
            self.warnings.append(warning(code, message, place, remedy))

    @property
    def full(self) -> bool:
        return len(self.errors) >= limits.PROBLEMS_REPORTED

    def raise_errors(self) -> None:
        """Raises RulesError with the first few errors, by file, line and column, if there are any."""
        if not self.errors:
            return
        places = [problem.place or Place("") for problem in self.errors]
        files = list(dict.fromkeys(place.file for place in places))
        order = [(files.index(place.file), place.line, place.column, n) for n, place in enumerate(places)]
        raise RulesError(*(self.errors[n] for *_, n in sorted(order)[: limits.PROBLEMS_REPORTED]))


def quoted(text: str, length: int = 60) -> str:
    """A user's text in backticks, cut short and safe to print."""
    text = text.strip()
    return f"`{printable(text[:length])}{'...' if len(text) > length else ''}`"
