"""The literature that a table is set against: single sources, and the two evaluations.

The single sources are a warehouse's, or else the bundled papers.
"""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache

import polars as pl

from pipeline.analysis.consensus.literature import Literature
from pipeline.analysis.prediction.answer import Prediction, predict
from pipeline.chemistry.liquids import Liquid, resolve
from pipeline.curation.curate import curate
from pipeline.queries.comparison.result import Row
from pipeline.queries.lookup.states import states_of
from pipeline.queries.stored_predictor import best_predictions, stored_tables
from raw import RAW
from schemas.base import Tables
from schemas.reference import REFERENCE, WORKSPACE
from warehouse.evaluations import open_evaluations
from warehouse.query import Reader, open_warehouse
from warehouse.workspace import Workspace

_CURATED = ("measurements", "datasets", "sources", "liquids", "liquid_names")
_BY_PRECEDENCE = """
    SELECT evaluation FROM (SELECT unnest($evaluations::JSON::VARCHAR[]) AS evaluation)
    ORDER BY _precedence(evaluation, EXISTS (
        FROM _own_sources WHERE liquid = $liquid AND property = $property
            AND NOT list_contains($without::JSON::VARCHAR[], source)
    ))
"""
_REFERENCE_SURFACE = f"""
    SELECT * EXCLUDE (evaluation) FROM _surfaces
    WHERE evaluation = '{REFERENCE}' AND liquid = ? AND property = ?
"""
# No mixture is bundled, so what the workspace has measured is the user's own.
_WATER_SENSITIVITY = f"""
    FROM (
        SELECT *, '{WORKSPACE}' AS evaluation FROM water_sensitivities
        UNION ALL BY NAME SELECT * REPLACE (_label(liquid) AS liquid), '{REFERENCE}' AS evaluation
        FROM reference_water_sensitivities
    )
    WHERE liquid = ? AND property = ?
    ORDER BY basis <> 'measured', _precedence(evaluation, basis = 'measured')
"""


class LiteratureStore:
    def __init__(
        self, tables: Tables, reader: Reader | None = None, only: str | None = None
    ) -> None:
        """`reader` is from `open_evaluations` with `only`. Without it, there are only `tables`."""
        self._tables, self.reader = tables, reader
        self._open = [only] if only else [WORKSPACE, REFERENCE] if reader else [WORKSPACE]
        self.consensus = lru_cache(maxsize=1)(self._consensus)

    def liquid(self, label: str, smiles: str | None) -> Liquid:
        """A file's liquid as the literature has it, whose label may come from another name."""
        liquid = replace(resolve(smiles) if smiles else Liquid(label, label), liquid=label)
        stored = _find(liquid, self._tables["liquids"], self._tables["liquid_names"])
        return stored or self._evaluated(liquid)

    def measurements(self, liquid: str, property_name: str) -> pl.DataFrame:
        """With the column `bundled`: whether they come from one of ionbase's own papers."""
        bundled = self._tables["datasets"].filter(pl.col("file").str.starts_with("raw/"))
        found = self._tables["measurements"].filter(liquid=liquid, property=property_name)
        return found.with_columns(
            bundled=pl.col("dataset_id").is_in(bundled["dataset_id"].implode())
        )

    def citations(self, evaluation: str = WORKSPACE) -> pl.DataFrame:
        if self.reader and evaluation == REFERENCE:
            return self.reader.frame("SELECT source, citation, doi FROM reference_sources")
        return self._tables["sources"].select("source", "citation", "doi")

    def evaluations(
        self, liquid: str, property_name: str, without: Collection[str] = ()
    ) -> list[str]:
        """In the order in which `get` would ask them, if the workspace lacked those sources."""
        if self.reader is None:
            return self._open
        parameters = {
            "evaluations": json.dumps(self._open),
            "liquid": liquid,
            "property": property_name,
            "without": json.dumps(list(without)),
        }
        return [evaluation for (evaluation,) in self.reader.rows(_BY_PRECEDENCE, parameters)[1]]

    def reference_surface(self, liquid: Liquid, property_name: str) -> Row | None:
        """A row as of `recommended_surfaces` with `confidence_widths`."""
        return self._row(_REFERENCE_SURFACE, liquid, property_name)

    def glass_transition(self, liquid: Liquid) -> Row:
        """The column `glass_k` of the liquid's range, if it has one."""
        return self._row("SELECT glass_k FROM _all_liquid_ranges WHERE liquid = ?", liquid) or {}

    def water_sensitivity(self, liquid: Liquid, property_name: str) -> Row | None:
        """A row as of `water_sensitivities`."""
        return self._row(_WATER_SENSITIVITY, liquid, property_name)

    def predicted(
        self, liquid: Liquid, series: pl.DataFrame, is_stored: bool
    ) -> tuple[list[Prediction], str | None]:
        """For each point, and the evaluation that gave them.

        If the series `is_stored`, the workspace's model has learnt it and would only give it back.
        """
        reader, name = self.reader, series["property"][0]
        if reader is None or (is_stored and REFERENCE not in self._open):
            return [Prediction()] * len(series), None
        kelvin, mpa = (series[column].to_list() for column in ("temperature_k", "pressure_mpa"))
        liquids = [self._evaluated(liquid)] * len(series)
        if is_stored:
            model = stored_tables(reader, REFERENCE)
            found = [(each, REFERENCE) for each in predict(model, name, liquids, kelvin, mpa)]
        else:
            found = best_predictions(reader, name, liquids, kelvin, mpa)
        found = [
            (Prediction(reason=f"no prediction {salt.refusal}"), one[1]) if salt.refusal else one
            for one, salt in zip(found, states_of(reader, liquids, kelvin, mpa), strict=True)
        ]
        # As a derived property is, the series is the workspace's if any of its values is.
        answering = {evaluation for each, evaluation in found if each.value}
        evaluation = next((each for each in (WORKSPACE, REFERENCE) if each in answering), None)
        return [prediction for prediction, _ in found], evaluation

    def _row(self, query: str, liquid: Liquid, *more: str) -> Row | None:
        if self.reader is None:
            return None
        return next(iter(self.reader.records(query, [self._evaluated(liquid).liquid, *more])), None)

    def _evaluated(self, liquid: Liquid) -> Liquid:
        """Under the label that the evaluations have for it."""
        return (self._evaluated_names and _find(liquid, *self._evaluated_names)) or liquid

    @cached_property
    def _evaluated_names(self) -> tuple[pl.DataFrame, pl.DataFrame] | None:
        if self.reader is None:
            return None
        return self.reader.frame("FROM _liquids"), self.reader.frame("FROM _liquid_names")

    def _consensus(self, property_name: str, without: frozenset[str]) -> Literature:
        """The workspace's, on one property and without the data sets named."""
        others = self._tables["measurements"].filter(~pl.col("dataset_id").is_in(list(without)))
        datasets, sources = self._tables["datasets"], self._tables["sources"]
        return Literature(property_name, others, datasets, sources, self._structure())

    def _structure(self) -> tuple[pl.DataFrame, pl.DataFrame] | None:
        if (reader := self.reader) is None or not reader.has_table("_prediction_residuals"):
            return None
        return reader.frame("FROM _prediction_residuals"), reader.frame("FROM recommended_surfaces")


@contextmanager
def open_store(workspace: Workspace, only: str | None = None) -> Iterator[LiteratureStore]:
    """`only` limits the evaluations. The single sources are the workspace's in any case."""
    has_run = workspace.database.exists()
    # As a workspace, raw/ has no inbox, so curation reads the papers alone and writes nothing.
    tables = _stored_tables(workspace) if has_run else curate(Workspace(RAW))
    if only == WORKSPACE and not has_run:
        yield LiteratureStore(tables)
        return
    with open_evaluations(workspace, only) as reader:
        yield LiteratureStore(tables, reader, only)


def _stored_tables(workspace: Workspace) -> Tables:
    with open_warehouse(workspace) as reader:
        return {name: reader.frame(f"FROM {name}") for name in _CURATED}


def _find(liquid: Liquid, known: pl.DataFrame, names: pl.DataFrame) -> Liquid | None:
    if liquid.inchikey:
        found = known.filter(inchikey=liquid.inchikey)
    else:
        named = names.filter(pl.col("name").str.to_lowercase() == liquid.liquid.lower())
        found = known.join(named, on="liquid", how="semi")
    return Liquid(**found.row(0, named=True)) if len(found) == 1 else None
