"""Similar names, to suggest when a name is not known."""

import heapq
from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import pairwise

_SHORTLIST_SIZE = 50
"""Few enough to align in milliseconds."""
_MIN_SIMILARITY = 0.7
"""Stricter than difflib's default of 0.6, because the names of liquids share long parts."""


def suggest(text: str, known: Iterable[str], limit: int = 3) -> list[str]:
    """The known names that are spelled most like the text, nearest first."""
    typed = text.casefold()
    pairs = _bigrams(typed)

    def jaccard(name: str) -> float:
        other = _bigrams(name.casefold())
        return len(pairs & other) / (len(pairs | other) or 1)

    # Aligning two strings is slow, so only those that share the most letter pairs are aligned.
    shortlist = heapq.nlargest(_SHORTLIST_SIZE, sorted(set(known)), key=jaccard)
    similarity = {name: SequenceMatcher(None, typed, name.casefold()).ratio() for name in shortlist}
    near = [name for name in shortlist if similarity[name] >= _MIN_SIMILARITY]
    return sorted(near, key=lambda name: -similarity[name])[:limit]


def _bigrams(text: str) -> set[tuple[str, str]]:
    return set(pairwise(text))
