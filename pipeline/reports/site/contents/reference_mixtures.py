"""The reference evaluation's binary systems: where each was measured, and by whom.

Their curves are left to `get`, since evaluating them all would add seconds to every run.
"""

import polars as pl

from pipeline.analysis.mixtures.inputs import SYSTEM
from pipeline.reports.site.contents.packing import attach, rounded
from schemas.base import Tables
from schemas.reference import parquet_file


def contents(tables: Tables) -> Tables:
    """Under the labels that the workspace has for the same components."""

    def shipped(name: str) -> pl.DataFrame:
        # Absent only while the reference evaluation itself is being made.
        file = parquet_file(name)
        return pl.read_parquet(file, glob=False) if file.exists() else tables[name].clear()

    own_label = {
        **dict(tables["mixture_components"].select("inchikey", "component").iter_rows()),
        **dict(tables["liquids"].select("inchikey", "liquid").iter_rows()),
    }
    components = shipped("mixture_components")
    labels = {
        label: own_label.get(inchikey, label)
        for label, inchikey in components.select("component", "inchikey").drop_nulls().iter_rows()
    }
    surfaces = shipped("mixture_surfaces").select(*SYSTEM, "n_points", "sources", "note")
    results = {
        "surfaces": attach(surfaces, rounded(shipped("mixture_ranges"), 5), SYSTEM, "ranges"),
        "components": components.select("component", "name"),
        "water": rounded(shipped("water_sensitivities"), 5),
        "sources": shipped("mixture_sources").select("source", "citation", "doi", "title"),
    }
    relabelled = pl.col("^(liquid|mixed_with|component)$").replace(labels)
    return {name: frame.with_columns(relabelled) for name, frame in results.items()}
