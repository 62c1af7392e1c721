"""How many rows this process has room for. It is asked first, since Polars ends a process that cannot allocate."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_BYTES_A_ROW = 128  # at the peak of a join that a test and a weighted mean follow
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def process_limits() -> list[int]:
    """In bytes, those that `ulimit -v` and `ulimit -d` have set."""
    found: list[int] = []
    if sys.platform != "win32":
        import resource

        limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        found += [limit for limit in limits if limit != resource.RLIM_INFINITY]
    return found


@cache
def room_in_rows() -> int | None:
    """None where the system states no limit. Windows pages instead."""
    limits = process_limits()
    if sys.platform != "win32":
        with suppress(ValueError, OSError):
            limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        with suppress(ValueError, OSError):
            limits.append(int(_CONTAINER_LIMIT.read_text("ascii")))
    return min((limit // _BYTES_A_ROW for limit in limits if limit > 0), default=None)
