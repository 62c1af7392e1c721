"""What a formula may read where it stands."""

from attrs import evolve, field, frozen

from tests.generator.drafts import PAST, Draft, Shape


@frozen
class Scope:
    draft: Draft
    free: frozenset  # the dimensions that the formula may vary by, and PAST if it may read fixings and chains
    depth: int = 2
    rows: Shape | None = None
    in_step: bool = False  # whether an aggregate may read the step's own rows
    only: tuple | None = None  # where one figure is needed for a group: the columns that its rows share
    local: tuple = ()  # the values of the benchmark and level
    reads: set = field(factory=set)  # collects what the formulas written here vary by

    @property
    def chooser(self):
        return self.draft.chooser

    @property
    def row_keys(self):
        """The dimensions for which the row at hand has its own key."""
        if self.rows is None:
            return frozenset()
        return frozenset(name for name in self.draft.keys if name in self.rows.columns) - self.rows.matched

    @property
    def readable(self):
        if self.only is None:
            return self.free | self.row_keys
        return (self.free - self.row_keys) | (self.row_keys & set(self.only))

    def note(self, reads):
        self.reads.update(set(reads) - self.row_keys)

    def columns(self, *kinds):
        if self.rows is None:
            return []
        return [name for name in self.rows.named(*kinds) if self.only is None or name in self.only]

    def may_read(self, reads):
        """Whether something can be read here, once it is moved or pooled along the dimensions that are not."""
        return PAST in self.free or PAST not in reads

    def formula(self, kind):
        return self.draft.write_formula(self, kind)

    def operand(self, kind):
        return bracketed(self.formula(kind))

    def deeper(self):
        return evolve(self, depth=self.depth - 1)

    def apart(self, free, rows=None):
        """A scope out of sight of the row at hand, which collects its own reads."""
        return Scope(self.draft, frozenset(free), self.depth - 1, rows, local=self.local)


def anywhere(draft, depth=2):
    """The scope of a declaration, which may vary by anything."""
    return Scope(draft, frozenset({*draft.keys, PAST}), depth)


def bracketed(formula):
    """The formula, in brackets unless it is one term."""
    depth = 0
    for character in formula:
        if character in "([":
            depth += 1
        elif character in ")]":
            depth -= 1
        elif character in " -" and depth == 0:
            return f"({formula})"
    return formula
