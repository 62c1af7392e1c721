"""What differs between two methodologies, in English."""

from collections.abc import Iterator, Mapping

from attrs import frozen

from rulesdsl.reports.facts import Fact, Path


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
    for path in {**new, **old}:
        before, after = old.get(path), new.get(path)
        subject = " of ".join(reversed(path))
        if before is None or after is None:
            known = before or after
            assert known is not None
            # Notes and orders come and go with what they belong to.
            with_owner = any((path[:n] in old) != (path[:n] in new) for n in range(1, len(path)))
            if not (with_owner and (known.is_order or known.said.startswith("“"))):
                said = known.said + (_position(path, new) if after else "")
                yield Change(subject, None if after else said, said if after else None)
        elif before.is_order:
            was, now = _shared_order(before, after), _shared_order(after, before)
            if was != now:
                yield Change(subject, was, now)
        elif before.meaning != after.meaning:
            yield Change(subject, before.said, after.said)


def _shared_order(own: Fact, other: Fact) -> str:
    names = {name for group in other.meaning for name in group}
    return ", then ".join(
        filter(None, (" with ".join(name for name in group if name in names) for group in own.meaning))
    )


def _position(path: Path, facts: Mapping[Path, Fact]) -> str:
    for own, fact in facts.items():
        if fact.is_order and own[:-1] == path[:-1]:
            for index, group in enumerate(fact.meaning):
                if index and path[-1] in group and fact.meaning[index - 1]:
                    return f" (after {fact.meaning[index - 1][-1]})"
    return ""
