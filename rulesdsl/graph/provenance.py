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


@frozen
class Span:
    """The days on which something is in force, both ends included."""

    first: date = date.min
    last: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last


ALWAYS = Span()
