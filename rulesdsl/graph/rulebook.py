"""A compiled rulebook and its declarations."""

from collections.abc import Iterable, Mapping
from datetime import date
from itertools import product

from attrs import field, frozen

from rulesdsl.graph.formulas import Definition, Formula, Test, Value
from rulesdsl.graph.provenance import About, Provision, Span
from rulesdsl.graph.sets import Pipeline
from rulesdsl.graph.types import Scalar, Type
from rulesdsl.problems import Problem


@frozen(eq=False)
class DayRule:
    """Days that a rulebook opens or closes: one date, a day or weekday of each year, or days from Easter Sunday."""

    text: str
    year: int | None = None
    month: int | None = None
    day: int | None = None
    from_easter: int | None = None
    weekday: int | None = None  # Monday is 0
    nth: int | None = None  # which such weekday of the month; -1 is the last
    or_next_monday: bool = False  # on a Saturday or Sunday, it names the Monday after too
    first_year: int | None = None
    last_year: int | None = None


@frozen(eq=False)
class CalendarRules:
    about: About
    weekend: frozenset[int]  # Monday is 0
    country: str | None = None
    market: str | None = None
    subdivision: str | None = None
    categories: tuple[str, ...] = ()
    closed: tuple[DayRule, ...] = ()
    open: tuple[DayRule, ...] = ()
    based_on: tuple[str, ...] = ()  # names in `Rulebook.calendars`, whose closed days it has too


@frozen(eq=False)
class DimensionValue:
    name: str
    span: Span
    published: bool
    aliases: tuple[str, ...]
    attributes: Mapping[str, Scalar]
    about: About


SCHEDULE_TIME = "time"  # the attribute of a schedule's keys


@frozen(eq=False)
class Schedule:
    """Times of day at even intervals, all in nanoseconds."""

    first: int
    last: int
    every: int


@frozen(eq=False)
class Dimension:
    name: str
    values: tuple[DimensionValue, ...]  # empty if `listed_in` names the input that holds them
    listed_in: str | None
    attributes: Mapping[str, Type]
    varies: bool  # its values depend on the day
    about: About
    schedule: Schedule | None = None  # what `values` were made from


ANY_KEY = "others"
HISTORY = "history"  # the input of earlier fixings, which every rulebook has


@frozen(eq=False)
class Setting:
    """A parameter's values from one day on, by key. A parameter with no dimension has the one key `()`.

    In a dimension that an input lists, `ANY_KEY` stands for the values that are not named.
    """

    first: date
    values: Mapping[tuple[str, ...], Scalar]
    about: About


@frozen(eq=False)
class Parameter:
    name: str
    type: Type
    by: tuple[str, ...]
    settings: tuple[Setting, ...]  # by date, each complete; the first starts at date.min
    placeholder: bool
    about: About
    overridden: frozenset[tuple[str, ...]] = frozenset()  # the keys set for this run
    operating: bool = False  # a limit of the operator's own checks

    @property
    def all_values(self) -> list[Scalar]:
        """Those of every day and key."""
        return [value for setting in self.settings for value in setting.values.values()]


@frozen(eq=False)
class InputColumn:
    """A number column's `type.unit` is the unit that files use; tables hold the plain number."""

    name: str
    type: Type
    about: About
    optional: bool = False  # cells may be blank, and the column absent
    default: Scalar = None  # what a blank cell means
    aliases: tuple[str, ...] = ()  # other headers
    choice_aliases: Mapping[str, str] = field(factory=dict)  # another spelling, to the choice it means
    blank_means_every: bool = False
    keeps_keys_not_in_force: bool = False
    headed: bool = False  # the column must be there, even if its cells may be blank
    scale: int | None = None  # what a plain number counts in, such as 1 or 1,000,000, if the rulebook says


@frozen(eq=False)
class Input:
    name: str
    columns: Mapping[str, InputColumn]
    about: About
    optional: bool = False
    unique: tuple[str, ...] = ()
    requirements: tuple[Test, ...] = ()
    of_fixings: bool = False  # it is a run's output, whose further columns vary
    deadline: Formula | None = None  # a timestamp, until which a day's rows may still arrive
    contributor: str | None = None  # the column that names who supplied each row


@frozen(eq=False)
class Rounding:
    """`step` is in the published unit. Without one, the step is the last place."""

    unit: str
    places: Formula
    mode: Formula
    step: Formula | None
    about: About
    significant: bool = False  # `places` counts significant digits, not decimal places


@frozen(eq=False)
class Level:
    id: str
    title: str
    span: Span
    thresholds: tuple[Test, ...]
    value: Formula | None  # None for a level that is not adopted
    values: tuple[Value, ...]  # its own named formulas, which an explanation shows
    about: About


@frozen(eq=False)
class Corrections:
    """When an error is republished. With `allowed` false, the published value always stands."""

    allowed: bool
    before: Formula | None  # a timestamp; the error must be found before it
    within: Formula | None  # a duration from the first publication, its end included
    threshold: Formula | None  # the least change of the published value, as a plain number
    follows: str | None  # the benchmark whose correction brings this one with it
    about: About
    until: Formula | None = None  # as `before`, with that moment included
    decided_by: str | None = None  # who chooses whether an error within the limits is republished
    decided_until: Formula | None = None  # a timestamp, the last for that decision
    material: Formula | None = None  # the least error that is pointed out although it stands


@frozen(eq=False)
class OutputColumn:
    value: Value
    rounding: Rounding | None


@frozen(eq=False)
class Publication:
    at: Formula | None  # a timestamp, and the embargo until then
    approval: bool
    private: bool
    corrections: Corrections | None  # None: the rulebook says nothing, so the value stands
    columns: tuple[OutputColumn, ...]
    about: About
    timing: str = "at"  # or "by" or "around": how the source states `at`
    grace: Formula | None = None  # a duration after `at`, within which a publication is not late


@frozen(eq=False)
class Benchmark:
    name: str
    title: str
    by: tuple[str, ...]
    span: Span
    when: Formula | None  # a fixing is due only where this holds
    levels: tuple[Level, ...]
    rounding: Rounding
    publication: Publication
    values: tuple[Value, ...]  # its own named formulas, which every explanation shows
    about: About
    calendar: str | None = None  # the days on which it is fixed, if not those of the rulebook's own


@frozen(eq=False)
class Alert:
    """A warning that the rulebook itself raises."""

    name: str
    when: Formula
    message: str
    about: About
    operating: bool = False  # the operator's own check, and no rule of the administrator


@frozen(eq=False)
class Sources:
    """Every file that a rulebook was compiled from: enough to compile it again with the files gone."""

    root: str
    texts: Mapping[str, str]  # by file name, as it appears in places
    links: Mapping[tuple[str, str], str]  # (file, what it includes or extends), to the file meant


@frozen(eq=False)
class Rulebook:
    id: str
    title: str
    source: str
    span: Span
    span_about: About
    time_zone: str
    calendar: CalendarRules
    calendars: Mapping[str, CalendarRules]  # those that it declares, and the bundled ones that it names
    dimensions: Mapping[str, Dimension]
    parameters: Mapping[str, Parameter]
    inputs: Mapping[str, Input]
    sets: Mapping[str, Pipeline]
    values: Mapping[str, Value]
    benchmarks: Mapping[str, Benchmark]
    order: tuple[str, ...]  # the benchmarks, each after those whose fixings of the same day it reads
    alerts: tuple[Alert, ...]
    about: About
    sources: Sources
    lints: tuple[Problem, ...] = ()
    formulas: Mapping[str, Definition] = field(factory=dict)  # those that are used
    provisions: tuple[Provision, ...] = ()


def covering_key(values: Mapping[tuple[str, ...], Scalar], key: tuple[str, ...]) -> tuple[str, ...] | None:
    """The entry of a parameter's setting that holds for a key: its own, or else the nearest with `ANY_KEY` in it."""
    candidates = product(*((part, ANY_KEY) for part in key))
    return next((candidate for candidate in candidates if candidate in values), None)


def schedule_among(names: Iterable[str], dimensions: Mapping[str, Dimension]) -> str | None:
    """The one of a benchmark's dimensions that is a schedule, if any is."""
    return next((name for name in names if dimensions[name].schedule), None)


def output_dimensions(rulebook: Rulebook) -> list[str]:
    """The dimensions that any benchmark is keyed by, in the order of their declaration."""
    return [name for name in rulebook.dimensions if any(name in each.by for each in rulebook.benchmarks.values())]
