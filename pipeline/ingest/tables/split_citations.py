"""One citation that is typed over several rows, as it was wrapped in print."""

import re
from itertools import groupby

_YEAR = re.compile(r"\b(?:19|20)\d\d[a-z]?\b")
_UNFINISHED = re.compile(r"(?:[;,:&-]| (?:of|and|the|in|for|on|with|at))$")


def with_whole_citations(cells: list[str], liquids: list[str] | None) -> list[str]:
    """The cells, with such a citation whole in its rows and in its liquid's empty ones below."""
    whole = cells.copy()
    for filled, group in groupby(range(len(cells)), lambda row: bool(cells[row])):
        rows = list(group)
        parts = [cells[row] for row in rows]
        if not filled or not _are_one_citation(parts):
            continue
        for row in range(rows[0], len(cells)):
            is_other_liquid = liquids and liquids[row] not in ("", liquids[rows[0]])
            if row > rows[-1] and (cells[row] or is_other_liquid):
                break
            whole[row] = " ".join(parts)
    return whole


def _are_one_citation(parts: list[str]) -> bool:
    """Different lines with one year among them, of which one breaks off in mid-sentence."""
    return (
        len(set(parts)) == len(parts)
        and sum(_YEAR.search(part) is not None for part in parts) == 1
        and any(map(_UNFINISHED.search, parts[:-1]))
    )
