"""Problems as people and editors read them."""

from rulesdsl.problems import Problem
from rulesdsl.spelling import printable, width

_SHOWN = 110


def problem_text(problem: Problem) -> str:
    """The place and message, the line at fault with a mark under it, and the remedy, safe for a terminal."""
    place = problem.place
    prefix = f"{place}: " if place else ""
    lines = [f"{prefix}{problem.severity} [{problem.code}]: {problem.message[:2000]}"]
    if place and place.excerpt.strip():
        start = max(place.column - _SHOWN * 2 // 3, 0) if len(place.excerpt) > _SHOWN + 10 else 0
        excerpt = printable(place.excerpt[start : start + _SHOWN + 10])
        cut = "..." if start else ""
        lines.append(f"  {place.line} | {cut}{excerpt}")
        if place.column:
            indent = len(cut) + width(excerpt[: place.column - 1 - start])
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
        "line": place.line if place and place.line else None,
        "column": place.column if place and place.column else None,
        "message": problem.message,
        "remedy": problem.remedy,
    }
