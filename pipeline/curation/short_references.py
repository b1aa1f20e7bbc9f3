"""A short reference joins a full citation where author, year and points match."""

from collections import defaultdict
from collections.abc import Mapping
from difflib import SequenceMatcher

import polars as pl

from pipeline.curation.citations import Citation, letters
from pipeline.curation.matching import Point, match_points, points_by

_PointsBySubject = dict[tuple[str, str], list[Point]]
"""A paper's points, by liquid and property."""
_BLOCKING_LETTERS = 3
"""Two spellings of a surname still share their first or their last few letters."""
_SECOND_AUTHOR_LETTERS = 4
"""Only the start of the second surname must match, which tolerates later misspellings."""
_MIN_SURNAME_SIMILARITY = 0.9
"""Allows one dropped letter in a surname of six or more."""


def join_short_references(
    points: pl.DataFrame, citations: Mapping[int, Citation], identified: set[int]
) -> dict[int, int]:
    """The full citation that each short one joins, by their numbers in the column `paper`.

    The `identified` papers have a key or a DOI, and are never joined to another.
    """
    blocks = defaultdict(set)
    for paper, citation in citations.items():
        if not citation.short:
            for key in _blocking_keys(citation):
                blocks[key].add(paper)
    candidates = [
        (short, full)
        for short, citation in citations.items()
        if citation.short and short not in identified
        for full in set().union(*(blocks[key] for key in _blocking_keys(citation)))
        if _same_authors(citation, citations[full])
    ]
    by_paper = _shared_points(points, candidates)
    ranked = sorted(
        (citations[short].n_authors != citations[full].n_authors, -overlap, short, full)
        for short, full in candidates
        if (overlap := _overlap(by_paper[short], by_paper[full]))
    )

    joined: dict[int, int] = {}
    letter_of: dict[int, str] = {}
    for *_, short, full in ranked:
        # A group may print the same points twice in a year, but 2012a is never 2012b.
        letter = citations[short].letter
        if short not in joined and letter_of.get(full, letter) == letter:
            joined[short] = full
            letter_of[full] = letter
    return joined


def _blocking_keys(citation: Citation) -> list[tuple[int | None, str]]:
    """Only citations that share one of these keys are compared."""
    surname = citation.surname or ""
    return [
        (citation.year, letters(surname)[:_BLOCKING_LETTERS]),
        (citation.year, letters(surname)[-_BLOCKING_LETTERS:]),
    ]


def _same_authors(short: Citation, full: Citation) -> bool:
    if not _same_surname(short.surname or "", full.surname or ""):
        return False
    second = short.second_surname
    return not (second and full.authors) or letters(second)[:_SECOND_AUTHOR_LETTERS] in letters(
        full.authors or ""
    )


def _same_surname(one: str, other: str) -> bool:
    """Equal except for a particle, or for an accented letter that was dropped."""
    if letters(one.split()[-1]) == letters(other.split()[-1]):
        return True
    return SequenceMatcher(None, one, other).ratio() > _MIN_SURNAME_SIMILARITY


def _shared_points(
    points: pl.DataFrame, candidates: list[tuple[int, int]]
) -> dict[int, _PointsBySubject]:
    shorts = points.filter(pl.col("paper").is_in({short for short, _ in candidates}))
    fulls = points.filter(pl.col("paper").is_in({full for _, full in candidates}))
    subject = ["liquid", "property"]
    shared = pl.concat(
        [shorts.join(fulls, on=subject, how="semi"), fulls.join(shorts, on=subject, how="semi")]
    )
    by_paper: dict[int, _PointsBySubject] = defaultdict(dict)
    for (paper, liquid, property_name), found in points_by(shared, ["paper", *subject]).items():
        by_paper[paper][liquid, property_name] = found
    return by_paper


def _overlap(short: _PointsBySubject, full: _PointsBySubject) -> float:
    """0 unless most points that could match do; greater for more matches and fewer left over."""
    subjects = short.keys() & full.keys()
    matched = sum(len(match_points(short[subject], full[subject])) for subject in subjects)
    distinct = [
        [len({point.state for point in side[subject]}) for side in (short, full)]
        for subject in subjects
    ]
    if 2 * matched <= sum(map(min, distinct)):
        return 0
    return matched + matched / (1 + matched + sum(map(max, distinct)))
