"""What differs between two methodologies, in English."""

from collections.abc import Iterator, Mapping

from attrs import frozen

from rulesdsl.facts.fact import Fact, Path, Sort
from rulesdsl.wording.voice import series


@frozen
class Change:
    """`old` is None for something added, and `new` for something removed."""

    subject: str
    old: str | None
    new: str | None

    def __str__(self) -> str:
        subject = self.subject[:1].upper() + self.subject[1:]
        plural = subject.startswith(("The dates", "The choices", "The other spellings"))
        be, change = ("are", "change") if plural else ("is", "changes")
        if self.old is None:
            return f"{subject} {be} added: {self.new}."
        if self.new is None:
            return f"{subject} {be} removed. It was: {self.old}."
        if len(self.old + self.new) < 70:
            return f"{subject} {change} from {self.old} to {self.new}."
        return f"{subject} {change}.\n    was: {self.old}\n    now: {self.new}"


def changes(old: Mapping[Path, Fact], new: Mapping[Path, Fact]) -> Iterator[Change]:
    """One change for each fact that is added, removed or altered."""
    for path in {**new, **old}:
        subject = " of ".join(reversed(path))
        if path in old and path in new:
            if words := _difference(old[path], new[path]):
                yield Change(subject, *words)
        elif not _goes_without_saying(path, old, new):
            if path in old:
                yield Change(subject, old[path].said, None)
            else:
                yield Change(subject, None, new[path].said + _position(path, new))


def _goes_without_saying(path: Path, old: Mapping[Path, Fact], new: Mapping[Path, Fact]) -> bool:
    """For a fact on one side only: whether it comes and goes with another change, which is told."""
    sort = (old.get(path) or new[path]).sort
    if sort == Sort.NOTE:
        return any((path[:n] in old) != (path[:n] in new) for n in range(1, len(path)))
    return sort != Sort.RULE


def _difference(old: Fact, new: Fact) -> tuple[str, str] | None:
    """The words for each side, if they differ."""
    if (old.meaning, old.detail) == (new.meaning, new.detail):
        return None
    if old.sort == Sort.ORDER:
        return _reordered(old, new)
    if old.sort == Sort.PLACE:
        return _repositioned(old, new)
    if old.said != new.said:
        return old.said, new.said
    if old.exactly != new.exactly:
        return old.exactly, new.exactly
    return old.said, f"{new.said}, where a name now stands for something else"


def _reordered(old: Fact, new: Fact) -> tuple[str, str] | None:
    was, now = _shared_order(old, new), _shared_order(new, old)
    if was == now:
        return None
    return _in_order(was), _in_order(now)


def _shared_order(own: Fact, other: Fact) -> list[list[str]]:
    """Without what is added or removed, which is told on its own. A step with no tests has only its place to show."""
    names = {name for group in other.meaning for name in group}
    shared = []
    for group in own.meaning:
        if not group:
            shared.append(["a step with no tests"])
        elif kept := [name for name in group if name in names]:
            shared.append(kept)
    return shared


def _in_order(groups: list[list[str]]) -> str:
    return ", then ".join(" with ".join(group) for group in groups) or "none"


def _repositioned(old: Fact, new: Fact) -> tuple[str, str] | None:
    """The words for each side, if something now stands on the other side of any of its neighbours."""
    (was_earlier, was_later), (now_earlier, now_later) = old.meaning, new.meaning
    was, now = [], []
    if passed := [name for name in was_later if name in now_earlier]:
        was.append(f"before {series(passed)}")
        now.append(f"after {series(passed)}")
    if passed := [name for name in was_earlier if name in now_later]:
        was.append(f"after {series(passed)}")
        now.append(f"before {series(passed)}")
    return (", and ".join(was), ", and ".join(now)) if was else None


def _position(path: Path, facts: Mapping[Path, Fact]) -> str:
    """The words that say what a new fact follows, where its order matters; otherwise blank."""
    for own, fact in facts.items():
        if fact.sort == Sort.ORDER and own[:-1] == path[:-1]:
            for index, group in enumerate(fact.meaning):
                if index and path[-1] in group and fact.meaning[index - 1]:
                    return f" (after {fact.meaning[index - 1][-1]})"
    return ""
