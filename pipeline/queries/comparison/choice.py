"""Which evaluation's consensus judges a series."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from pipeline.analysis.consensus.literature import Literature
from pipeline.chemistry.liquids import Liquid
from pipeline.queries.comparison.overlap import Overlap, find_overlap, suspicious_closeness
from pipeline.queries.comparison.references import against_consensus
from pipeline.queries.comparison.result import Row
from pipeline.queries.comparison.store import LiteratureStore
from pipeline.queries.comparison.verdict import assess
from pipeline.queries.comparison.verdict_reasons import position
from pipeline.queries.lookup.answers import BASES
from schemas.reference import REFERENCE
from schemas.shared_constants import MANY_MORE_SOURCES
from schemas.wording import count


@dataclass(frozen=True)
class Consensus:
    evaluation: str
    surface: Row
    """As of `recommended_surfaces` with `confidence_widths`, and the liquid's `glass_k`."""
    sources: tuple[Row, ...]
    """`source`, `citation` and `doi`, by weight."""

    def overlap(self, points: pl.DataFrame, copies: Sequence[Row]) -> Overlap | None:
        """The workspace's consensus has none, as it is refitted without the table's copies."""
        if self.evaluation != REFERENCE:
            return None
        return find_overlap(
            points, self.sources, copies, suspicious_closeness(self.surface, points)
        )

    def set_aside(self, theirs: pl.DataFrame, literature: Literature) -> set[str]:
        """Those of the workspace's single sources that lie too far from the others.

        The reference has weighed only the bundled papers, so the workspace judges the rest.
        """
        if theirs.is_empty():
            return set()
        aside = set(theirs["source"]).difference(_keys(literature.surfaces()[theirs["liquid"][0]]))
        if self.evaluation == REFERENCE:
            aside |= set(theirs.filter("bundled")["source"])
        return aside.difference(_keys(self.surface))


def candidate_consensuses(
    store: LiteratureStore,
    literature: Literature,
    liquid: Liquid,
    points: pl.DataFrame,
    own_sources: Collection[str],
) -> list[Consensus]:
    """The one to use is first: `get`'s choice, unless only the other reaches the points."""
    name, glass = points["property"][0], store.glass_transition(liquid)
    candidates = []
    for evaluation in store.evaluations(liquid.liquid, name, own_sources):
        surface = (
            store.reference_surface(liquid, name)
            if evaluation == REFERENCE
            else literature.surfaces().get(liquid.liquid)
        )
        if surface:
            sources = pl.DataFrame({"source": _keys(surface)}).join(
                store.citations(evaluation), on="source", how="left", maintain_order="left"
            )
            candidates.append(Consensus(evaluation, surface | glass, tuple(sources.to_dicts())))

    def best_basis(candidate: Consensus) -> int:
        return max(map(BASES.index, against_consensus(points, candidate.surface)["basis"]))

    return sorted(candidates, key=best_basis, reverse=True) if candidates[1:] else candidates


def reference_note(
    chosen: Consensus, other: Consensus, points: pl.DataFrame, copies: Sequence[Row]
) -> list[str]:
    """What the reference finds, if it was passed over but has far more sources or a wider range."""
    ours, theirs = assess(chosen.surface, points), assess(other.surface, points)
    if other.evaluation != REFERENCE or theirs is None:
        return []
    many_more = len(other.sources) > MANY_MORE_SOURCES * len(chosen.sources)
    if not many_more and ours and theirs.n_points <= ours.n_points:
        return []
    overlap = other.overlap(points, copies)
    return [
        f"The reference evaluation has {count(len(other.sources), 'source')}"
        f"{', perhaps including this table' if overlap else ''}. Over "
        f"{count(theirs.n_points, 'point')}, the table lies {position(theirs)} that consensus; "
        "--evaluation reference gives the verdict against it."
    ]


def _keys(surface: Row) -> list[str]:
    return str(surface["sources"]).split("; ")
