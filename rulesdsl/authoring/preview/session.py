"""What a preview knows: the first good version, the last, and what is wrong with the files now."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

from attrs import evolve, frozen

from rulesdsl.authoring.checks import checked
from rulesdsl.authoring.examples.reading import Example, examples_file, read_examples
from rulesdsl.authoring.examples.running import Tested
from rulesdsl.authoring.preview.snapshot import Snapshot
from rulesdsl.authoring.preview.subject import Subject
from rulesdsl.compiler.files import BUNDLED, DiskFiles
from rulesdsl.compiler.stages import compile_rulebook
from rulesdsl.graph.rulebook import Rulebook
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


class Session:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.state = State()
        self.rulebook: Rulebook | None = None  # the last that compiled, even if its run stopped
        self.rule_folders = {subject.file.parent}  # of every file that the rulebook or its examples have included
        self._lock = Lock()
        # The examples may take longer than the sample, and should not hold up the fixings of this save or the next.
        self._tester = ThreadPoolExecutor(1)

    def refresh(self) -> None:
        """Reads every file again. A fault leaves the last good version standing."""
        found = attempt(self._read)
        if isinstance(found, RulesError):
            self._change(errors=found.problems)
            return
        snapshot, lints = found
        examples = attempt(self._examples)
        self._change(first=self.state.first or snapshot, latest=snapshot, lints=lints, errors=(), is_testing=True)
        self._tester.submit(self._test, snapshot, examples)

    def close(self) -> None:
        self._tester.shutdown(wait=False, cancel_futures=True)

    def _read(self) -> tuple[Snapshot, tuple[Problem, ...]]:
        files = DiskFiles(self.subject.file)
        try:
            # Not through the cache, which would write a file for every save.
            self.rulebook = compile_rulebook(files)
        finally:
            self._follow(files.sources.texts)
        return Snapshot(self.subject.job(self.rulebook), self.state.version + 1), checked(self.rulebook)

    def _examples(self) -> list[Example]:
        path = examples_file(self.subject.file)
        try:
            examples = read_examples(path) if path.is_file() else []
        except RulesError as error:
            self._follow(problem.place.file for problem in error.problems if problem.place)
            raise
        self._follow(example.place.file for example in examples)
        return examples

    def _follow(self, names: Iterable[str]) -> None:
        for name in names:
            # A bundled file is named from the folder above the bundle.
            for path in (Path(name), BUNDLED.parent / name):
                if path.is_file():
                    self.rule_folders.add(path.parent)

    def _test(self, snapshot: Snapshot, examples: list[Example] | RulesError) -> None:
        if snapshot is not self.state.latest:
            return
        tested: Tested | RulesError | None = None
        if isinstance(examples, RulesError):
            tested = examples
        elif examples:
            tested = attempt(partial(self.subject.test, snapshot.rulebook, examples))
        is_overtaken = snapshot is not self.state.latest
        if is_overtaken:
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
        remedy = "This is a fault in rulesdsl. Do the same with a command and RULESDSL_TRACEBACK=1, and report it."
        return RulesError(Problem("internal-error", f"{type(error).__name__}: {str(error)[:300]}", None, remedy))
