"""The period under review, whether a ledger or a back-test tells of it."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, define

from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.auditing.review.parts import Page
from rulesdsl.auditing.review.survey.findings import Series, Survey, contributor_columns
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem


class Version(NamedTuple):
    """A rulebook as it ran."""

    rulebook: Rulebook
    fingerprint: str
    overrides: Mapping[str, str]


class Reviewed(NamedTuple):
    """A fixing, with the rules that it was made under."""

    fixing: Fixing
    version: Version

    @property
    def benchmark(self) -> Benchmark:
        return self.version.rulebook.benchmarks[self.fixing.benchmark]

    @property
    def series(self) -> Series:
        return self.fixing.benchmark, tuple(self.fixing.key.values())

    @property
    def is_fallback(self) -> bool:
        """Whether it was set by another level than the first that was in force."""
        in_force = (level for level in self.benchmark.levels if level.value and self.fixing.date in level.span)
        return self.fixing.level not in (None, next((level.id for level in in_force), None))


def confidential_benchmarks(rulebook: Rulebook, with_contributors: bool) -> set[str]:
    """Those that are private, or have a fixing for each contributor.

    If contributors are to be left out and the rulebook marks none, the keys that an input lists may be they.
    """
    dimensions = contributor_columns(rulebook)
    if not dimensions and not with_contributors:
        dimensions = frozenset(name for name, dimension in rulebook.dimensions.items() if dimension.listed_in)
    return {
        name
        for name, benchmark in rulebook.benchmarks.items()
        if benchmark.publication.private or not dimensions.isdisjoint(benchmark.by)
    }


@define(slots=False)
class Period:
    title: str
    source: str  # in words
    first: date | None
    last: date | None
    with_contributors: bool
    is_ledger: bool = False
    fixings: list[Reviewed] = Factory(list)  # by date
    survey: Survey = Factory(Survey)
    explain: Callable[[date], Explanation] | None = None
    own_pages: list[Page] = Factory(list)  # those that only this source has
    alarms: list[str] = Factory(list)  # what the first page says before all else
    warnings: tuple[Problem, ...] = ()
    verified: bool | None = None
    head: str = ""

    @cached_property
    def days(self) -> list[date]:
        return sorted({each.fixing.date for each in self.fixings})

    @cached_property
    def headline(self) -> list[Reviewed]:
        """The fixings that are charted. Confidential benchmarks are among them only if there is no other."""
        books = [version.rulebook for version in self.versions]
        hidden = {name for book in books for name in confidential_benchmarks(book, self.with_contributors)}
        public = [each for each in self.fixings if each.fixing.benchmark not in hidden]
        if public or not self.with_contributors:
            return public
        return self.fixings

    @cached_property
    def by_benchmark(self) -> dict[str, dict[str, list[Reviewed]]]:
        """The headline fixings by benchmark and by the words of their key, in order of date."""
        found: dict[str, dict[str, list[Reviewed]]] = {}
        for each in self.headline:
            name, key = each.series
            found.setdefault(name, {}).setdefault(" ".join(key), []).append(each)
        return found

    @cached_property
    def versions(self) -> list[Version]:
        """In the order of their first use."""
        return list({each.version.fingerprint: each.version for each in self.fixings}.values())

    @cached_property
    def names_contributors(self) -> bool:
        """Whether the review has the part about contributors."""
        return self.with_contributors and any(contributor_columns(version.rulebook) for version in self.versions)
