"""What a user is told of an exception that the program did not expect."""

import os
import sys

from rulesdsl.engine.rows.memory import process_limits
from rulesdsl.problems import Problem

OUT_OF_MEMORY = Problem(
    "too-large", "The memory ran out.", None, "Allow more, run a shorter range, or put each set's window first."
)


def is_traceback_wanted() -> bool:
    return bool(os.environ.get("RULESDSL_TRACEBACK"))


def is_memory_limited() -> bool:
    """Whether an allocation can fail, as after `ulimit -v` or `ulimit -d`. Otherwise the system pages or kills."""
    return sys.platform == "linux" and bool(process_limits())


def unexpected(error: BaseException) -> Problem:
    """A lack of memory if that is the likely cause, and otherwise an internal error."""
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    remedy = "Run again with RULESDSL_TRACEBACK=1, and report what it prints."
    # A thread that cannot start, or a library that cannot be loaded, does not say that it lacked memory.
    may_lack_memory = isinstance(error, RuntimeError | ImportError) or not isinstance(error, Exception)
    if may_lack_memory and is_memory_limited():
        message = "The command failed under a limit on memory, which is most likely too low."
        return Problem("too-large", message, None, f"Allow more. If that does not help: {remedy}")
    message = f"{type(error).__name__}: {str(error)[:300]}"
    return Problem("internal-error", message, None, f"This is a fault in rulesdsl. {remedy}")
