"""Problems as people and editors read them."""

from rulesdsl.problems import Problem
from rulesdsl.spelling import printable, width

_SHOWN = 110


def problem_text(problem: Problem) -> str:
    place = problem.place
    lines = [f"{f'{place}: ' if place else ''}{problem.severity} [{problem.code}]: {problem.message[:2000]}"]
    if place and place.excerpt.strip():
        start = max(place.column - _SHOWN * 2 // 3, 0) if len(place.excerpt) > _SHOWN + 10 else 0
        excerpt = printable(place.excerpt[start : start + _SHOWN + 10])
        lines.append(f"  {place.line} | {'...' * bool(start)}{excerpt}")
        if place.column:
            indent = width(excerpt[: place.column - 1 - start]) + 3 * bool(start)
            lines.append(f"  {' ' * len(str(place.line))} | {' ' * indent}^")
    if problem.remedy:
        lines.append(f"  {problem.remedy[:2000]}")
    return "\n".join(map(printable, lines))


def problem_record(problem: Problem) -> dict[str, str | int | None]:
    place = problem.place
    return {
        "severity": problem.severity,
        "code": problem.code,
        "file": place.file if place else None,
        "line": (place and place.line) or None,
        "column": (place and place.column) or None,
        "message": problem.message,
        "remedy": problem.remedy,
    }
