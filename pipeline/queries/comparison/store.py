"""The literature that a table is set against: a warehouse's, or else the bundled papers'."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import polars as pl

from pipeline.analysis.consensus.literature import Literature
from pipeline.analysis.prediction.answer import Prediction
from pipeline.chemistry.liquids import Liquid, resolve
from pipeline.curation.curate import curate
from pipeline.queries.lookup.states import states_of
from pipeline.queries.stored_predictor import best_predictions
from raw import RAW
from schemas.base import Tables
from schemas.reference import WORKSPACE, reference_name
from warehouse.evaluations import open_evaluations
from warehouse.query import Reader
from warehouse.workspace import Workspace

_CURATED = ("measurements", "datasets", "sources", "liquids", "liquid_names")


class LiteratureStore:
    def __init__(self, tables: Tables, reader: Reader | None = None) -> None:
        """`reader` gives the predictions and the liquids' ranges, where there is a warehouse."""
        self._tables, self._reader = tables, reader
        self.consensus = lru_cache(maxsize=1)(self._consensus)

    def liquid(self, label: str, smiles: str | None) -> Liquid:
        """A file's liquid as the literature has it, whose label may come from another name."""
        known, names = self._tables["liquids"], self._tables["liquid_names"]
        resolved = resolve(smiles) if smiles else Liquid(label, label)
        if resolved.inchikey:
            found = known.filter(inchikey=resolved.inchikey)
        else:
            named = names.filter(pl.col("name").str.to_lowercase() == label.lower())
            found = known.join(named, on="liquid", how="semi")
        if len(found) == 1:
            return Liquid(**found.row(0, named=True))
        return replace(resolved, liquid=label)

    def measurements(self, liquid: str, property_name: str) -> pl.DataFrame:
        return self._tables["measurements"].filter(liquid=liquid, property=property_name)

    def citations(self) -> pl.DataFrame:
        return self._tables["sources"].select("source", "citation", "doi")

    def predicted(self, liquid: Liquid, series: pl.DataFrame) -> list[Prediction]:
        if (reader := self._reader) is None:
            return [Prediction()] * len(series)
        state = [series[name].to_list() for name in ("temperature_k", "pressure_mpa")]
        liquids = [liquid] * len(series)
        predictions = best_predictions(reader, series["property"][0], liquids, *state)
        states = states_of(reader, liquids, *state)
        return [
            Prediction(reason=f"no prediction {salt.refusal}") if salt.refusal else prediction
            for (prediction, _), salt in zip(predictions, states, strict=True)
        ]

    def glass_transition(self, liquid: str) -> dict[str, Any]:
        """The column `glass_k` of the liquid's range, if it has one."""
        if self._reader is None:
            return {}
        query = "SELECT glass_k FROM _liquid_ranges WHERE liquid = ?"
        return next(iter(self._reader.records(query, [liquid])), {})

    def water_sensitivity(self, liquid: str, property_name: str) -> dict[str, Any] | None:
        """From the workspace or the reference evaluation, whichever knows it better."""
        if self._reader is None:
            return None
        query = f"""
            FROM (FROM water_sensitivities UNION ALL FROM {reference_name("water_sensitivities")})
            WHERE liquid = ? AND property = ? ORDER BY change_uncertainty_pct LIMIT 1
        """
        return next(iter(self._reader.records(query, [liquid, property_name])), None)

    def _consensus(self, property_name: str, without: frozenset[str]) -> Literature:
        """On one property, without the data sets named."""
        others = self._tables["measurements"].filter(~pl.col("dataset_id").is_in(list(without)))
        datasets, sources = self._tables["datasets"], self._tables["sources"]
        return Literature(property_name, others, datasets, sources, self._structure())

    def _structure(self) -> tuple[pl.DataFrame, pl.DataFrame] | None:
        if (reader := self._reader) is None or not reader.has_table("prediction_residuals"):
            return None
        return reader.frame("FROM prediction_residuals"), reader.frame("FROM recommended_surfaces")


@contextmanager
def open_store(workspace: Workspace) -> Iterator[LiteratureStore]:
    if not workspace.database.exists():
        # As a workspace, raw/ has no inbox, so curation reads the papers alone and writes nothing.
        yield LiteratureStore(curate(Workspace(RAW)))
        return
    with open_evaluations(workspace, WORKSPACE) as reader:
        tables = {name: reader.frame(f"FROM {name}") for name in _CURATED}
        yield LiteratureStore(tables, reader)
