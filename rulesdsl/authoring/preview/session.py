"""What a preview knows: the first good version, the last, and what is wrong with the files now."""

import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import RLock
from typing import Any, NamedTuple, TypeVar

from attrs import evolve, frozen

from rulesdsl.authoring.checks import checked
from rulesdsl.authoring.examples.reading import Example, examples_file, examples_in
from rulesdsl.authoring.examples.running import Tested
from rulesdsl.authoring.preview.snapshot import Snapshot
from rulesdsl.authoring.preview.subject import Subject
from rulesdsl.compiler.files import DiskFiles
from rulesdsl.compiler.stages import compile_rulebook
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.crashes import is_traceback_wanted, unexpected
from rulesdsl.problems import Problem, RulesError

T = TypeVar("T")


@frozen
class State:
    version: int = 0  # goes up with every change to the rest
    first: Snapshot | None = None
    latest: Snapshot | None = None
    errors: tuple[Problem, ...] = ()  # of a save since `latest`
    lints: tuple[Problem, ...] = ()  # of `latest`
    tested: Tested | None = None  # the last time that the examples could be run
    example_errors: tuple[Problem, ...] = ()
    is_testing: bool = False


class Rules(NamedTuple):
    """What one reading of the rulebook's own files gave."""

    rulebook: Rulebook | RulesError
    examples: list[Example] | RulesError


class Session:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.state = State()
        self.rulebook: Rulebook | None = None  # the last that compiled, even if its run stopped
        # With every file that these have ever included, or tried to.
        self.rule_files = {subject.file, examples_file(subject.file)}
        self._lock = RLock()
        # The examples may take longer than the sample, and should not hold up the fixings of this save or the next.
        self._tester = ThreadPoolExecutor(1)

    def read_rules(self) -> Rules:
        """Reads the rulebook and its examples again, and notes their files. The state stays as it is."""
        return Rules(attempt(self._compiled), attempt(self._examples))

    def run(self, rules: Rules) -> None:
        """Reads the data again, and runs these rules on it. A fault leaves the last good version standing."""
        found = attempt(partial(self._results, rules.rulebook))
        if isinstance(found, RulesError):
            self._change(errors=found.problems)
            return
        snapshot, lints = found
        self._change(first=self.state.first or snapshot, latest=snapshot, lints=lints, errors=(), is_testing=True)
        self._tester.submit(self._test, snapshot, rules.examples)

    def close(self) -> None:
        """Returns once the examples that are being run have finished."""
        self._tester.shutdown(cancel_futures=True)

    def _compiled(self) -> Rulebook:
        files = DiskFiles(self.subject.file)
        try:
            # Not through the cache, which would write a file for every save.
            self.rulebook = compile_rulebook(files)
        finally:
            self.rule_files |= files.sought
        return self.rulebook

    def _examples(self) -> list[Example]:
        path = examples_file(self.subject.file)
        if not path.is_file():
            return []
        files = DiskFiles(path)
        try:
            return examples_in(files)
        finally:
            self.rule_files |= files.sought

    def _results(self, rulebook: Rulebook | RulesError) -> tuple[Snapshot, tuple[Problem, ...]]:
        if isinstance(rulebook, RulesError):
            raise rulebook
        return Snapshot(self.subject.job(rulebook), self.state.version + 1), checked(rulebook)

    def _test(self, snapshot: Snapshot, examples: list[Example] | RulesError) -> None:
        if snapshot is not self.state.latest:
            return
        tested: Tested | RulesError | None = None
        if isinstance(examples, RulesError):
            tested = examples
        elif examples:
            tested = attempt(partial(self.subject.test, snapshot.rulebook, examples))
        with self._lock:  # or else these results could be shown as those of a later save
            if snapshot is not self.state.latest:
                return
            if isinstance(tested, RulesError):
                self._change(example_errors=tested.problems, is_testing=False)
            else:
                self._change(tested=tested, example_errors=(), is_testing=False)

    def _change(self, **changes: Any) -> None:
        with self._lock:
            self.state = evolve(self.state, version=self.state.version + 1, **changes)


def attempt(work: Callable[[], T]) -> T | RulesError:
    """The result, or else whatever went wrong, since a preview must outlive any fault."""
    try:
        return work()
    except RulesError as error:
        return error
    except (KeyboardInterrupt, SystemExit):
        raise
    except OSError as error:
        return RulesError(Problem("unreadable-file", f"The system refused: {error}.", None, "Save the file again."))
    except BaseException as error:  # a panic in Polars is no Exception
        if is_traceback_wanted():
            traceback.print_exc()
        return RulesError(unexpected(error))
