"""Grouping the citations of each paper, under a key that is independent of the input order."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

import polars as pl
from scipy.cluster.hierarchy import DisjointSet

from pipeline.curation.citations import Citation, find_doi, letters, parse_citation
from pipeline.curation.errata import merge_errata
from pipeline.curation.short_references import join_short_references
from pipeline.curation.wide_frames import with_looked_up
from schemas.curated import Sources
from schemas.offsets import CONSENSUS

_REFERENCE_COLUMNS = ["source_key", "citation", "doi", "title", "record"]
_MAX_KEY_LENGTH = 60
"""Keeps a key that is made from free text readable. Released ids depend on it."""
_SUFFIX_LENGTH = 6
"""Hex digits that tell apart papers with the same key. Released ids depend on it."""


@dataclass(frozen=True)
class _StatedReference:
    """The source of some points, as one file states it."""

    source_key: str | None
    citation: str | None
    doi: str | None
    title: str | None
    record: str | None
    """The file's name, used if it states no source."""

    @cached_property
    def parts(self) -> Citation:
        return parse_citation(self.citation or "")

    @cached_property
    def any_doi(self) -> str | None:
        return find_doi(self.doi or "") or self.parts.doi

    def match_keys(self) -> Iterator[tuple[Hashable, ...]]:
        """References that share any of these keys are one paper."""
        parts = self.parts
        if self.source_key:
            yield "key", self.source_key
        if self.any_doi:
            yield "doi", self.any_doi
        if self.record:
            yield "record", self.record
        if parts.short and not self.any_doi:
            yield "short", parts.key, letters(parts.second_surname or "")
        elif self.citation and not parts.short and letters(self.citation):
            yield "text", letters(self.citation), letters(self.title or "")
        if parts.surname and not parts.short:
            # The last word only, for `Gomes de Azevedo` is also cited as `de Azevedo`.
            author = letters(parts.surname.split()[-1]), parts.year
            if parts.volume and parts.first_page:
                yield "place", author, parts.volume, parts.first_page
            if self.title:  # Matches a citation whose volume or page is mistyped.
                yield "title", author, letters(parts.journal or ""), letters(self.title)

    def rank(self) -> tuple[Any, ...]:
        """A sort key: the reference that best represents its paper comes first."""
        parts = self.parts
        return (
            not self.citation,
            not self.source_key,
            parts.short,
            not self.any_doi,
            not _is_well_formed(parts),
            not parts.volume,
            parts.key or "",
            -len(self.citation or ""),
            repr(self),
        )

    def derived_key(self) -> str:
        text = self.any_doi or self.citation or self.record or ""
        words = (letters(word) for word in re.split(r"[\W_]+", text))
        return (
            self.parts.key
            or "-".join(filter(None, words))[:_MAX_KEY_LENGTH].strip("-")
            or "unnamed"
        )


_ReferenceGroup = list[_StatedReference]
"""All references to one paper, the best first."""


def identify_sources(
    points: pl.DataFrame, declared: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`points` with the column `source`, and the table `sources`.

    `declared` are the references of `raw/`, which are listed even without points.
    """
    unnamed = pl.all_horizontal(pl.col("source_key", "citation", "doi").is_null())
    stems = {file: PurePosixPath(file).stem for file in points["file"].unique()}
    points = points.with_columns(
        record=pl.when(unnamed).then(pl.col("file").replace_strict(stems, return_dtype=pl.String))
    )
    stated = pl.concat([points.select(_REFERENCE_COLUMNS), declared], how="diagonal").unique()
    papers = _group([_StatedReference(*row) for row in stated.rows()])

    paper_of = {reference: i for i, paper in enumerate(papers) for reference in paper}
    numbers = pl.Series(
        "paper", [paper_of[_StatedReference(*row)] for row in stated.rows()], pl.Int64
    )
    points = with_looked_up(points, stated.with_columns(numbers), *_REFERENCE_COLUMNS)
    citations = {i: p[0].parts for i, p in enumerate(papers) if p[0].parts.surname}
    identified = {i for i, p in enumerate(papers) if any(r.source_key or r.any_doi for r in p)}
    joined = join_short_references(points, citations, identified)

    keys = _keys({i: paper for i, paper in enumerate(papers) if i not in joined})
    sources = Sources.from_rows(_row(key, papers[i]) for i, key in keys.items())
    keys |= {short: keys[full] for short, full in joined.items()}
    source = pl.col("paper").replace_strict(keys, return_dtype=pl.String)
    points = points.with_columns(source=source).drop("paper", "record")
    return merge_errata(points, sources), sources.sort("source")


def _group(references: Iterable[_StatedReference]) -> list[_ReferenceGroup]:
    ranked = sorted(references, key=_StatedReference.rank)
    groups = DisjointSet(ranked)
    declared_key = {reference: reference.source_key for reference in ranked}
    first_with_key: dict[Hashable, _StatedReference] = {}
    # Merge by declared key first, so that no reference ends up under another declared key.
    keyed = [(match_key, reference) for reference in ranked for match_key in reference.match_keys()]
    for match_key, reference in sorted(keyed, key=lambda pair: pair[0][0] != "key"):
        first = first_with_key.setdefault(match_key, reference)
        keys = {declared_key[groups[first]], declared_key[groups[reference]]} - {None}
        if len(keys) < 2:  # Groups with different declared keys never merge.
            groups.merge(first, reference)
            declared_key[groups[first]] = keys.pop() if keys else None
    papers: dict[_StatedReference, _ReferenceGroup] = defaultdict(list)
    for reference in ranked:
        papers[groups[reference]].append(reference)
    return _adopt_derived_keys(list(papers.values()))


def _adopt_derived_keys(papers: list[_ReferenceGroup]) -> list[_ReferenceGroup]:
    """A bare key such as `gardas2007-52-80`, as our exports hold, names the paper that has it."""
    bare = {p[0].source_key: p for p in papers if p[0].source_key and not p[0].citation}
    adopted = set()
    for paper in papers:
        key = paper[0].derived_key()
        if key in bare and not _declared_key(paper) and key not in adopted:
            paper.extend(bare[key])
            adopted.add(key)
    return [p for p in papers if p[0].citation or p[0].source_key not in adopted]


def _declared_key(paper: _ReferenceGroup) -> str | None:
    return next((reference.source_key for reference in paper if reference.source_key), None)


def _keys(papers: dict[int, _ReferenceGroup]) -> dict[int, str]:
    papers_by_key: dict[str, list[int]] = defaultdict(list)
    for i, paper in papers.items():
        papers_by_key[_declared_key(paper) or paper[0].derived_key()].append(i)
    keys = {}
    for key, competing in papers_by_key.items():
        priorities = [_key_priority(papers[i]) for i in competing]
        for i, priority in zip(competing, priorities, strict=True):
            keeps_key = priority == min(priorities) and priorities.count(priority) == 1
            keeps_key &= key != CONSENSUS  # As a `reference`, that key means all other sources.
            keys[i] = key if keeps_key else f"{key}-{_fingerprint(papers[i][0])}"
    return keys


def _key_priority(paper: _ReferenceGroup) -> tuple[bool, ...]:
    """A sort key: of the papers that would have the same key, the first keeps it."""
    return not _declared_key(paper), bool(paper[0].record), paper[0].parts.short


def _fingerprint(reference: _StatedReference) -> str:
    text = f"{reference.any_doi}|{reference.citation}|{reference.title}|{reference.record}"
    return hashlib.sha256(text.encode()).hexdigest()[:_SUFFIX_LENGTH]


def _is_well_formed(parts: Citation) -> bool:
    """False for the usual mistakes: the year given as the volume, or pages that run backwards."""
    pages = re.fullmatch(r"(\d+)-(\d+)", parts.pages or "")
    backwards = pages is not None and int(pages[2]) < int(pages[1])
    return not backwards and parts.volume != str(parts.year)


def _row(key: str, paper: _ReferenceGroup) -> dict[str, Any]:
    best = paper[0]
    doi = next((reference.any_doi for reference in paper if reference.any_doi), None)
    return {
        "source": key,
        "citation": best.citation or doi or key,
        "doi": doi,
        "title": next((reference.title for reference in paper if reference.title), None),
        **{n: getattr(best.parts, n) for n in ("authors", "year", "journal", "volume", "pages")},
    }
