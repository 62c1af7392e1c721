"""What any part of a rulebook can say about itself."""

from datetime import date

from attrs import frozen

from rulesdsl.problems import Place


@frozen
class About:
    place: Place
    description: str = ""
    cite: str = ""
    assumptions: tuple[str, ...] = ()
    called: str = ""  # the author's noun phrase for it, without "the"


@frozen
class Provision:
    """A section of the source document."""

    id: str  # as rules cite it
    title: str
    out_of_scope: str  # why the rulebook leaves it out, or a part of it
    restates: tuple[str, ...]  # the provisions that say the same
    place: Place


@frozen
class Span:
    """The days on which something is in force, both ends included."""

    first: date = date.min
    last: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last


ALWAYS = Span()
