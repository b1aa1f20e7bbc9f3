"""Gives an erratum's points to the paper that it corrects, where they replace their originals."""

from typing import Any

import polars as pl

from pipeline.curation.citations import letters, parse_citation
from pipeline.curation.matching import MIN_MATCHING_POINTS

_ERRATUM_TITLE = (
    r"(?i)\b(errat(um|a)|corrigend(um|a))\b"
    r"|^\W*((author|publisher) )?(additions? (and|/) ?)?corrections?(\s*(to\b|[:.]|$))"
    r"|\(vol\.? \d+, pg\.? \d+, \d{4}\)"
)
IS_ERRATUM = pl.col("title").str.contains(_ERRATUM_TITLE).fill_null(False)

_MIN_TITLE_LETTERS = 20
"""A shorter title, such as "Ionic liquids", can be part of another by chance."""
_POINT_KEY = ["property", "temperature_k", "printed_value"]


def merge_errata(points: pl.DataFrame, sources: pl.DataFrame) -> pl.DataFrame:
    """An erratum whose paper is not among the sources stays a source of its own."""
    errata, papers = sources.filter(IS_ERRATUM), sources.filter(~IS_ERRATUM)
    originals = {
        erratum["source"]: original
        for erratum in errata.iter_rows(named=True)
        if (original := _corrected_paper(erratum, papers, points))
    }
    return points.with_columns(pl.col("source").replace(originals)) if originals else points


def _corrected_paper(
    erratum: dict[str, Any], papers: pl.DataFrame, points: pl.DataFrame
) -> str | None:
    """The paper by the same first author whose title it quotes, or else whose points it repeats."""
    author, title = _first_surname(erratum["citation"]), letters(erratum["title"])
    titles = {
        source: letters(other or "")
        for source, citation, other in papers.select("source", "citation", "title").iter_rows()
        if author and _first_surname(citation) == author
    }
    quoted = [
        s for s, other in titles.items() if len(other) >= _MIN_TITLE_LETTERS and other in title
    ]
    if quoted:
        return max(quoted, key=lambda source: len(titles[source]))
    own = points.filter(pl.col("source") == erratum["source"]).select(_POINT_KEY).unique()
    repeating = (
        points.filter(pl.col("source").is_in(list(titles)))
        .join(own, on=_POINT_KEY, how="semi", nulls_equal=True)
        .filter(pl.len().over("source") >= min(MIN_MATCHING_POINTS, own.height))["source"]
        .unique()
    )
    return repeating.item() if len(repeating) == 1 else None


def _first_surname(citation: str) -> str:
    return letters(parse_citation(citation).surname or "")
