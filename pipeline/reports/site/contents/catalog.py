"""What the report loads first: enough to search, to list and to draw the start page."""

import polars as pl

from pipeline.reports.short_citation import short_citation
from pipeline.reports.site.contents import units
from pipeline.reports.site.contents.curves import molar_volumes
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K
from schemas.derived import QUANTITIES
from schemas.fits import USABLE_FIT_STATUSES
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS
from warehouse.scripts import constants

# Every page loads the catalog, so its lists are cut short.
_DISAGREEMENTS_PER_PROPERTY = 25
_CHANGES_PER_KIND = 200
_RUNS = 10


def contents(tables: Tables, series: pl.DataFrame, shard_of_liquid: pl.DataFrame) -> Tables:
    runs = tables["runs"].tail(_RUNS).reverse()
    return {
        "properties": pl.DataFrame(
            {
                "property": p.name,
                "symbol": p.typeset_symbol or f"*{p.symbol}*",
                "unit": p.unit,
                "log_axis": p.log_axis,
                "possible": [float(end) for end in p.possible],
            }
            for p in PROPERTIES.values()
        ),
        "transitions": pl.DataFrame(
            {"property": t.name, "symbol": f"*{t.symbol[0]}*_{{{t.symbol[1:]}}}"}
            for t in TRANSITIONS.values()
        ),
        "units": units.choices(),
        "constants": pl.DataFrame([constants()]),
        "quantities": pl.DataFrame(
            {"quantity": name, "unit": q.unit} for name, q in QUANTITIES.items()
        ),
        "conventions": pl.DataFrame(
            {
                "atmospheric_mpa": [ATMOSPHERIC_MPA[1]],
                "room_k": [ROOM_K],
                "usable_fit_statuses": [list(USABLE_FIT_STATUSES)],
            }
        ),
        "liquids": _liquids(tables, series, shard_of_liquid),
        "sources": tables["sources"].select(
            "source",
            "citation",
            "doi",
            "title",
            "year",
            cited_as=short_citation(),
            checked=pl.col("source").is_in(tables["paper_checks"]["source"].unique().implode()),
        ),
        "point_counts": _point_counts(tables),
        "transition_counts": tables["phase_transitions"]
        .group_by("source", "liquid", "property")
        .agg(n_points=pl.len())
        .sort(pl.all()),
        "mixture_counts": tables["mixture_datasets"].select(
            pl.col("n_points").sum(), n_systems=pl.struct("liquid", "mixed_with").n_unique()
        ),
        "calibrations": tables["source_calibrations"],
        "disagreements": _disagreements(tables),
        "runs": runs.drop("inputs_digest", "flow_run_id").with_columns(
            pl.col(pl.Datetime).dt.strftime("%Y-%m-%d %H:%M UTC")
        ),
        "changes": _changes(tables["run_changes"].filter(run_id=runs["run_id"][0])),
    }


def _liquids(tables: Tables, series: pl.DataFrame, shard_of_liquid: pl.DataFrame) -> pl.DataFrame:
    volumes = molar_volumes(tables["recommended_surfaces"], tables["liquids"])
    return (
        tables["liquids"]
        .select("liquid", "cation_smiles", "anion_smiles", "molar_mass_g_mol")
        .join(volumes.select("liquid", "molar_volume"), on="liquid", how="left")
        .join(series, on="cation_smiles", how="left")
        .join(shard_of_liquid, on="liquid")
        .sort("liquid")
    )


def _point_counts(tables: Tables) -> pl.DataFrame:
    keys = "source", "liquid", "property", "quoted_by"
    return tables["datasets"].group_by(keys).agg(pl.col("n_points").sum()).sort(keys)


def _disagreements(tables: Tables) -> pl.DataFrame:
    """For each property, the liquids on which one source lies furthest from the others."""
    keys = ["property", "liquid", "source"]
    weights = (
        tables["recommended_weights"]
        .sort("weight", "dataset_id")
        .group_by(keys)
        .agg(pl.col("weight").sum(), pl.col("status", "reason").last())
    )
    size = (pl.col("offset_pct") / 100).log1p().abs()
    return (
        tables["source_offsets"]
        .filter(reference="consensus")
        .join(weights, on=keys)
        # Two sources are equally far from each other, so name the one with less weight.
        .sort(-size * (1 - pl.col("weight")), *keys)
        .unique(["property", "liquid"], keep="first")
        .sort(-size, *keys)
        .filter(pl.int_range(pl.len()).over("property") < _DISAGREEMENTS_PER_PROPERTY)
        .select(*keys, "n_points", "offset_pct", "status", "reason")
    )


def _changes(changes: pl.DataFrame) -> pl.DataFrame:
    """The largest of each kind, with the `total` number of that kind."""
    size = pl.coalesce(pl.col("change_pct").abs(), "n_points")
    return (
        changes.with_columns(total=pl.len().over("change"))
        .sort(size, descending=True, nulls_last=True, maintain_order=True)
        .filter(pl.int_range(pl.len()).over("change") < _CHANGES_PER_KIND)
    )
