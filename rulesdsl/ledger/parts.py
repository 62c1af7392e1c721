"""A record's sources, evidence and explanation. Each is a blob that holds it whole, or as a patch of an earlier one."""

import json
from collections.abc import Mapping
from typing import Any

from rulesdsl.ledger.patches import Columns, columns_of, content_of, patch_between, patched
from rulesdsl.ledger.store import Store, canonical

_BASE = "patch_of"
_START_OF_A_PATCH = f'{{"{_BASE}":'


class Parts:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._intact: set[str] = set()

    def read(self, digest: str) -> Any:
        """A part's content. None if it, or a blob that it builds on, is altered or gone."""
        if (line := self._line(digest)) is None:
            return None
        blobs = list(line.values())
        return blobs[0] if len(blobs) == 1 else content_of(_columns(blobs))

    def is_intact(self, digest: str) -> bool:
        """Whether `read` would find every blob. One that many parts build on is checked once."""
        if digest not in self._intact:
            if (text := self._store.text(digest)) is None:
                return False
            if text.startswith(_START_OF_A_PATCH) and not self.is_intact(json.loads(text)[_BASE]):
                return False
            self._intact.add(digest)
        return True

    def as_patch(self, text: str, before: str) -> str | None:
        """A patch that stands for this JSON, given the digest of the part that the record before it has.

        None unless it halves the text and gives it back to the letter, or if the earlier part is damaged.
        """
        if (line := self._line(before)) is None:
            return None
        generation = line[before].get("generation", 0) + 1
        # Generation 12 builds on 8, 13 on 12, and 16 on 0. So reading any takes few patches, and most are short.
        sought = generation - _largest_power_of_two_in(generation)
        kept = {digest: blob for digest, blob in line.items() if blob.get("generation", 0) <= sought}
        earlier = _columns(list(kept.values()))
        columns = patch_between(earlier, columns_of(json.loads(text)))
        patch = canonical({_BASE: next(iter(kept)), "generation": generation, "columns": columns})
        if 2 * len(patch) > len(text) or canonical(content_of(patched(earlier, json.loads(patch)["columns"]))) != text:
            return None
        return patch

    def _line(self, digest: str) -> dict[str, Any] | None:
        """By digest, this blob and all that it builds on. The last is whole."""
        line = {}
        while (text := self._store.text(digest)) is not None:
            blob = line[digest] = json.loads(text)
            if not text.startswith(_START_OF_A_PATCH):
                return line
            digest = blob[_BASE]
        return None


def _columns(line: list[Mapping[str, Any]]) -> Columns:
    *patches, whole = line
    columns = columns_of(whole)
    for patch in reversed(patches):
        columns = patched(columns, patch["columns"])
    return columns


def _largest_power_of_two_in(number: int) -> int:
    """Of those that divide it."""
    return number & -number
