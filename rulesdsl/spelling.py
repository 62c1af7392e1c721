"""When two texts count as the same."""

import unicodedata
from functools import lru_cache


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """The text without its letter case, character width and spacing."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())
