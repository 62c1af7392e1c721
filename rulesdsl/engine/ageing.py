"""Caches that let go of what a long run has left behind. Whatever is dropped can be worked out again."""

from collections.abc import Hashable
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class AgeingCache(Generic[K, T]):
    """An entry is dropped if it is not asked for between two calls of `age`."""

    def __init__(self) -> None:
        self.recent: dict[K, T] = {}  # callers read and write this directly, since it is asked by the million
        self._older: dict[K, T] = {}

    def revive(self, key: K) -> bool:
        """Puts an older entry back among the recent ones. False if there is none."""
        if key not in self._older:
            return False
        self.recent[key] = self._older.pop(key)
        return True

    def age(self) -> None:
        self._older = dict(self.recent)
        self.recent.clear()
