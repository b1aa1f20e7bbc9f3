"""Whether a table may itself be among the data behind a surface of the reference evaluation.

The reference has no points, so the table can neither be matched with them nor be left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.curation.citations import find_doi, letters, parse_citation
from pipeline.curation.matching import chance_of_following
from pipeline.equations.surface import covers, surface_logarithm
from pipeline.queries.comparison.result import MIN_SOURCES_FOR_MAJORITY, Row
from schemas.conditions import SAME_TEMPERATURE_K
from schemas.properties import PROPERTIES
from schemas.wording import count

MAX_CHANCE = 0.003
"""A table that follows a surface so closely is more likely its origin than its confirmation."""


@dataclass(frozen=True)
class Overlap:
    evidence: str
    n_sources: int
    n_suspected: int
    """Of the consensus's sources, those that may be the table."""

    @property
    def is_decisive(self) -> bool:
        """Whether agreement with the surface may rest on the table alone."""
        return self.n_sources - self.n_suspected < MIN_SOURCES_FOR_MAJORITY

    @property
    def warning(self) -> str:
        return (
            f"The table may itself be part of the reference evaluation: {self.evidence}. "
            f"It cannot be left out of that consensus of {count(self.n_sources, 'source')}."
        )


def find_overlap(
    points: pl.DataFrame, cited: Sequence[Row], copies: Sequence[Row], closeness: str | None
) -> Overlap | None:
    """`cited` are the surface's sources, and `copies` those that hold the table's own numbers.

    `closeness` says how closely the table follows the surface, if that alone is suspicious.
    """
    stated = points.select("source", "citation", "doi").row(0, named=True)
    evidence = {}
    for source in cited:
        key = source["source"]
        if shared := _shared_identifier(stated, source):
            evidence[key] = f"it has the {shared} of {key}"
        elif any(_shared_identifier(copy, source) for copy in copies):
            evidence[key] = f"it has the values of {key}"
    if evidence:
        return Overlap(", and ".join(evidence.values()), len(cited), len(evidence))
    if len(cited) < MIN_SOURCES_FOR_MAJORITY and closeness:
        keys = " and ".join(source["source"] for source in cited)
        return Overlap(f"it follows the surface through {keys} {closeness}", len(cited), 1)
    return None


def suspicious_closeness(surface: Row, points: pl.DataFrame) -> str | None:
    """For a pure liquid's surface."""
    is_chance = chance_of_surface(surface, points) > MAX_CHANCE
    return None if is_chance else "more closely than an independent measurement would"


def chance_of_surface(surface: Row, points: pl.DataFrame) -> float:
    """Roughly, the probability that an independent series follows the surface as closely."""
    kelvin, mpa = points["temperature_k"].to_numpy(), points["pressure_mpa"].to_numpy()
    inside = covers(surface, kelvin, mpa)
    if not inside.any():
        return 1.0
    value = points["value"].to_numpy()
    deviation = np.log(value) - surface_logarithm(surface, kelvin, mpa)
    ends = np.array([surface["temperature_min_k"], surface["temperature_max_k"]])
    return chance_of_following(
        kelvin[inside],
        deviation[inside],
        (points["last_digit"].to_numpy() / value)[inside],
        PROPERTIES[surface["property"]].prior,
        same_range=bool(np.all(abs(ends - [kelvin.min(), kelvin.max()]) <= SAME_TEMPERATURE_K)),
    )


def _shared_identifier(ours: Row, theirs: Row) -> str | None:
    """What shows that two rows of `source`, `citation` and `doi` may be one paper."""
    if ours["source"] == theirs["source"]:
        return "key"
    one, other = (parse_citation(row["citation"] or "") for row in (ours, theirs))
    dois = find_doi(ours["doi"] or "") or one.doi, find_doi(theirs["doi"] or "") or other.doi
    if all(dois):
        return "DOI" if dois[0] == dois[1] else None
    if not (one.surname and other.surname and one.year):
        return "citation" if ours["citation"] == theirs["citation"] else None
    # The last word only, for `Gomes de Azevedo` is also cited as `de Azevedo`.
    surnames = {letters(surname.split()[-1]) for surname in (one.surname, other.surname)}
    if len(surnames) > 1 or one.year != other.year:
        return None
    if not (one.volume and other.volume):
        return "first author and year"
    return "citation" if (one.volume, one.first_page) == (other.volume, other.first_page) else None
