"""A case while it is being written: what is declared so far, and what is known about it."""

from collections import Counter
from datetime import timedelta

from attrs import evolve, frozen

# Stands among the dimensions that something reads, if it reads a fixing or a chain: it cannot be moved to a later day.
PAST = "(past)"


@frozen
class Named:
    """A parameter, value or benchmark."""

    name: str
    kind: str  # a type of the language, or a dimension's name for one of its keys
    reads: frozenset = frozenset()  # the dimensions that it varies by, and perhaps PAST
    is_benchmark: bool = False


@frozen
class Shape:
    """What is known of a set's rows."""

    columns: dict  # kinds by name
    reads: frozenset = frozenset()
    matched: frozenset = frozenset()  # the dimensions whose column is the key being determined
    filled: frozenset = frozenset()  # the columns that are never missing
    dated: bool = False  # whether the rows may differ by day
    added: tuple = ()  # the columns that steps made, which most need observing

    def named(self, *kinds):
        return [name for name, kind in self.columns.items() if kind in kinds]

    def widened(self, reads):
        """The shape after a step that reads these dimensions. A new one is a column too."""
        new = sorted(set(reads) - {PAST} - set(self.columns))
        columns = self.columns | {name: name for name in new}
        return evolve(self, columns=columns, reads=self.reads | reads, matched=self.matched | set(new), dated=True)

    def with_columns(self, columns):
        return evolve(self, columns=self.columns | columns, added=(*self.added, *columns))

    def keeping(self, names):
        kept = {name: kind for name, kind in self.columns.items() if name in names or name in self.matched}
        return evolve(self, columns=kept, filled=self.filled & set(kept), added=())


class Draft:
    def __init__(self, chooser, write_formula):
        self.chooser = chooser
        self.write_formula = write_formula  # given here, since formulas, moves and aggregates hold one another
        self.risky = chooser.chance(15)  # whether what can fail may go unguarded
        self.extreme = chooser.chance(15)  # whether numbers may overflow 64 bits
        self.rulebook = {}
        self.inputs = {}
        self.first = self.last = self.zone = None
        self.times = []  # the few times of day that rows and limits crowd onto
        self.keys = {}  # by dimension
        self.spellings = {}  # by dimension: what a file may hold, aliases and unknown keys too
        self.options = {}  # by the words' name in vocabulary.WORDS: a parameter that has them as choices
        self.named = []
        self.unfinished = []  # chains and benchmarks that can be read on earlier days only
        self.sets = {}  # shapes by name, of inputs too
        self._counts = Counter()

    def new_name(self, stem):
        self._counts[stem] += 1
        return f"{stem}{self._counts[stem]}"

    def declare(self, section, name, body):
        self.rulebook.setdefault(section, {})[name] = body

    def near_day(self, chooser=None, before=2, after=1):
        """A day of the run, or just outside it."""
        chooser = chooser or self.chooser
        offset = chooser.between(-before, (self.last - self.first).days + after)
        return self.first + timedelta(days=offset)

    def span(self):
        """`from`, `until` or both, on days that the run notices."""
        early, late = sorted(str(self.near_day(before=1, after=0)) for _ in range(2))
        return self.chooser.pick([{"from": early}, {"until": late}, {"from": early, "until": late}])
