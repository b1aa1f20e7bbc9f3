"""The literature that a mixture's table is set against."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import polars as pl

from pipeline.analysis.mixtures.ends import PureEnd, pure_ends
from pipeline.analysis.mixtures.inputs import STATE
from pipeline.queries.comparison.result import Row
from pipeline.queries.lookup.answers import Answer
from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.components import ComponentResolver
from pipeline.queries.lookup.mixtures import answer_mixtures
from schemas.mixtures import MixtureMeasurements, MixtureSources
from schemas.reference import REFERENCE, WORKSPACE, table_name
from schemas.sql_names import reference_name, sql_name
from warehouse.evaluations import open_evaluations
from warehouse.query import Reader
from warehouse.workspace import Workspace

_SIDES = ("liquid", "mixed_with")
_INTERVALS = ("low", "high", "confidence_low", "confidence_high")
_LIQUIDS = """
    FROM {surfaces} JOIN {widths} USING (liquid, property) WHERE property = ?
"""
_SYSTEM = """
    FROM mixture_measurements
    WHERE property = $property
        AND [$liquid, $mixed_with] IN ([liquid, mixed_with], [mixed_with, liquid])
"""


class MixtureLiterature:
    def __init__(
        self, reader: Reader, reference: Reader | None = None, reference_only: bool = False
    ) -> None:
        """`reader` holds both evaluations, and `reference` that one alone, if it may be used."""
        self._reader, self._reference, self.reference_only = reader, reference, reference_only
        query = "SELECT component, smiles FROM mixture_components WHERE smiles IS NOT NULL"
        self._smiles = dict(reader.rows(query)[1])
        self.ends = cache(self._ends)

    def relabelled(self, points: pl.DataFrame) -> pl.DataFrame:
        """A series with the literature's labels, which may come from other names."""
        texts = [points[f"{side}_smiles"][0] or points[side][0] for side in _SIDES]
        found = ComponentResolver(self._reader, texts).found
        return points.with_columns(
            pl.lit(found[text].label).alias(side)
            for side, text in zip(_SIDES, texts, strict=True)
            if text in found and found[text].is_stored
        )

    def measurements(
        self, liquid: str, mixed_with: str, property_name: str
    ) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The workspace's points on a system, with the fractions of `liquid`, and its sources."""
        if not self._reader.has_table("mixture_measurements"):
            return MixtureMeasurements.from_rows(), MixtureSources.from_rows()
        parameters = {"liquid": liquid, "mixed_with": mixed_with, "property": property_name}
        fractions = pl.col("mole_fraction", "mass_fraction")
        points = self._reader.frame(_SYSTEM, parameters).with_columns(
            pl.when(liquid=liquid).then(fractions).otherwise(1 - fractions).name.keep(),
            liquid=pl.lit(liquid),
            mixed_with=pl.lit(mixed_with),
        )
        return points, self._reader.frame("FROM mixture_sources")

    def against_reference(self, points: pl.DataFrame) -> tuple[pl.DataFrame, tuple[Row, ...]]:
        """`points` with what `get` gives from the reference's measured range, and its sources."""
        if self._reference is None or points.is_empty():
            answers: list[Answer | None] = [None] * len(points)
        else:
            first = points.row(0, named=True)
            liquid, other = (self._smiles.get(first[side], first[side]) for side in _SIDES)
            queries = [
                Query(liquid, t, p, None, other, x) for x, t, p in points[list(STATE)].rows()
            ]
            found = answer_mixtures(self._reference, first["property"], queries)
            answers = [each if each.basis == "measured" else None for each in found]
        columns = {"reference_value": "value"} | {name: name for name in _INTERVALS}
        points = points.with_columns(
            *(
                pl.Series(name, [each and getattr(each, field) for each in answers], pl.Float64)
                for name, field in columns.items()
            ),
            basis=pl.Series(["measured" if each else "none" for each in answers], dtype=pl.String),
        )
        keys = next((a.sources for a in answers if a and 0 < (a.mole_fraction or 0) < 1), None)
        return points, self.cited(keys.split("; ") if keys else [], REFERENCE)

    def cited(self, sources: Iterable[str], evaluation: str = WORKSPACE) -> tuple[Row, ...]:
        return tuple({"source": each} | self.citation(each, evaluation) for each in sources)

    def citation(self, source: str, evaluation: str = WORKSPACE) -> Row:
        table = table_name("mixture_sources", evaluation)
        found = self._reader.records(
            f"SELECT citation, doi FROM {table} WHERE source = ?", [source]
        )
        return next(iter(found), {"citation": None, "doi": None})

    def _ends(self, property_name: str) -> dict[str, PureEnd]:
        """The workspace's pure components, and the reference's where it has none."""
        liquids, solvents = [], []
        for named in (reference_name,) if self.reference_only else (reference_name, sql_name):
            tables = {
                "surfaces": named("recommended_surfaces"),
                "widths": named("confidence_widths"),
            }
            liquids += self._reader.records(_LIQUIDS.format(**tables), [property_name])
            query = f"FROM {named('solvent_surfaces')} WHERE property = ?"
            solvents += self._reader.records(query, [property_name])
        return pure_ends(property_name, liquids, solvents)


@contextmanager
def open_mixture_literature(workspace: Workspace, only: str | None) -> Iterator[MixtureLiterature]:
    """`only` limits the evaluations. The single sources are the workspace's in any case."""
    with ExitStack() as stack:
        if only == WORKSPACE:
            yield MixtureLiterature(stack.enter_context(open_evaluations(workspace, only)))
            return
        both, alone = (
            stack.enter_context(open_evaluations(workspace, e)) for e in (None, REFERENCE)
        )
        yield MixtureLiterature(both, alone, reference_only=only == REFERENCE)
