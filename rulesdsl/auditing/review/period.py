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


def is_confidential(rulebook: Rulebook, name: str) -> bool:
    """Whether a benchmark is private, or has a fixing for each contributor."""
    benchmark = rulebook.benchmarks[name]
    return benchmark.publication.private or not contributor_columns(rulebook).isdisjoint(benchmark.by)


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
        public = [each for each in self.fixings if not self._is_confidential[id(each.version), each.fixing.benchmark]]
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
    def _is_confidential(self) -> dict[tuple[int, str], bool]:
        versions = {id(each.version): each.version.rulebook for each in self.fixings}
        return {(key, name): is_confidential(book, name) for key, book in versions.items() for name in book.benchmarks}
