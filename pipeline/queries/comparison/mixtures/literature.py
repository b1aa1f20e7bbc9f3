"""The literature that a mixture's table is set against."""

from functools import cache

import polars as pl

from pipeline.analysis.mixtures.ends import PureEnd, pure_ends
from pipeline.analysis.mixtures.inputs import STATE
from pipeline.queries.comparison.result import Row
from pipeline.queries.lookup.batch import Query
from pipeline.queries.lookup.components import ComponentResolver
from pipeline.queries.lookup.mixtures import answer_mixtures
from schemas.mixtures import MixtureMeasurements
from schemas.reference import REFERENCE, reference_name
from warehouse.query import Reader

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
    def __init__(self, reader: Reader) -> None:
        """`reader` holds the workspace and the reference evaluation; either may be empty."""
        self._reader = reader
        self.ends = cache(self._ends)

    def relabelled(self, points: pl.DataFrame) -> pl.DataFrame:
        """A series with the literature's labels, which may come from other names."""
        sides = ("liquid", "mixed_with")
        texts = [points[f"{side}_smiles"][0] or points[side][0] for side in sides]
        found = ComponentResolver(self._reader, texts).found
        return points.with_columns(
            pl.lit(found[text].label).alias(side)
            for side, text in zip(sides, texts, strict=True)
            if text in found and found[text].is_stored
        )

    def measurements(self, liquid: str, mixed_with: str, property_name: str) -> pl.DataFrame:
        """The workspace's points on a system, with the fractions of `liquid`."""
        if not self._reader.has_table("mixture_measurements"):
            return MixtureMeasurements.from_rows()
        parameters = {"liquid": liquid, "mixed_with": mixed_with, "property": property_name}
        fractions = pl.col("mole_fraction", "mass_fraction")
        return self._reader.frame(_SYSTEM, parameters).with_columns(
            pl.when(liquid=liquid).then(fractions).otherwise(1 - fractions).name.keep(),
            liquid=pl.lit(liquid),
            mixed_with=pl.lit(mixed_with),
        )

    def against_reference(
        self, points: pl.DataFrame, *, is_known: bool
    ) -> tuple[pl.DataFrame, list[str]]:
        """`points` with what `get` gives, where the workspace has no other source; and notes.

        If the table `is_known` to the workspace, that answer may only give the table back.
        """
        first = points.row(0, named=True)
        queries = [
            Query(first["liquid"], t, p, None, first["mixed_with"], x)
            for x, t, p in points.select(STATE).iter_rows()
        ]
        answers = [
            each
            if each.basis == "measured" and each.evaluation == REFERENCE and not is_known
            else None
            for each in answer_mixtures(self._reader, first["property"], queries)
        ]
        columns = {"reference_value": "value"} | {name: name for name in _INTERVALS}
        points = points.with_columns(
            *(
                pl.Series(name, [each and getattr(each, field) for each in answers], pl.Float64)
                for name, field in columns.items()
            ),
            basis=pl.Series(["measured" if each else "none" for each in answers]),
        )
        sources = next((a.sources for a in answers if a and 0 < (a.mole_fraction or 0) < 1), None)
        note = f"The consensus is the reference evaluation's, and may hold this table: {sources}."
        return points, [note] if sources else []

    def citation(self, source: str) -> Row:
        query = "SELECT citation, doi FROM mixture_sources WHERE source = ?"
        return next(iter(self._reader.records(query, [source])), {"citation": None, "doi": None})

    def _ends(self, property_name: str) -> dict[str, PureEnd]:
        """The workspace's pure components, and the reference's where it has none."""
        liquids, solvents = [], []
        for named in (reference_name, str):
            tables = {
                "surfaces": named("recommended_surfaces"),
                "widths": named("confidence_widths"),
            }
            liquids += self._reader.records(_LIQUIDS.format(**tables), [property_name])
            query = f"FROM {named('solvent_surfaces')} WHERE property = ?"
            solvents += self._reader.records(query, [property_name])
        return pure_ends(property_name, liquids, solvents)
