"""All that is known of each liquid, in files of several liquids that are loaded on demand."""

import polars as pl

from pipeline.reports.site.contents import curves, transitions
from pipeline.reports.site.contents.packing import attach, nest, rounded
from schemas.base import Tables

_POINTS_PER_SHARD = 2000  # small enough to load without a visible delay
_MAX_SHARDS = 200  # keeps the report's folder quick to write and copy


def assign_shards(tables: Tables) -> pl.DataFrame:
    """Each liquid's `shard`. Homologues are neighbours, since one paper often has several."""
    counts = tables["datasets"].group_by("liquid").agg(pl.col("n_points").sum())
    n_points = pl.col("n_points").fill_null(0)
    size = max(_POINTS_PER_SHARD, tables["measurements"].height // _MAX_SHARDS + 1)
    number = ((n_points.cum_sum() - n_points) // size).rank("dense")
    return (
        tables["liquids"]
        .join(counts, on="liquid", how="left")
        .sort("anion_smiles", "liquid")
        .select("liquid", shard=pl.format("liquids-{}", number))
    )


def by_liquid(tables: Tables) -> Tables:
    """The tables of the shards. Every one has the column `liquid`."""
    volumes = curves.molar_volumes(tables["source_surfaces"], tables["liquids"])
    return {
        "isotherms": curves.isotherms(tables),
        "datasets": _datasets(tables),
        **transitions.by_liquid(tables),
        "fits": _fits(tables),
        "derived": _derived(tables),
        "offsets": rounded(tables["source_offsets"].filter(reference="consensus"), 5),
        "volumes": volumes.select("liquid", "source", "molar_volume"),
        "walden": attach(
            rounded(tables["walden_fits"], 5),
            rounded(tables["walden_points"].drop("measurement_id"), 5),
            ["liquid", "source"],
            "points",
        ),
        "acoustic": nest(
            rounded(tables["acoustic_deviations"].drop("acoustic_fit_id", "fit_id", "unit"), 6),
            ["liquid", "source", "model", "quantity"],
            "points",
        ),
        "critical": rounded(tables["critical_properties"], 5).select(
            *("liquid", "critical_temperature_k", "critical_pressure_mpa"),
            *("critical_volume_cm3_mol", "acentric_factor"),
        ),
        "estimates": rounded(tables["density_estimates"].drop_nulls("value"), 5).select(
            "liquid", "method", "value", "volume_fitted", "bias_pct", "method_aad_pct"
        ),
    }


def _datasets(tables: Tables) -> pl.DataFrame:
    statuses = rounded(tables["recommended_points"].drop("stray"), 4)
    points = (
        tables["measurements"]
        .drop("source", "liquid", "property", "water_saturated", "comparable", "file_row")
        .join(statuses, on="measurement_id", how="left", maintain_order="left")
    )
    weights = rounded(tables["recommended_weights"], 4).select(
        "dataset_id", "weight", "status", "reason"
    )
    datasets = tables["datasets"].drop("file", "table_name")
    datasets = datasets.join(weights, on="dataset_id", how="left", maintain_order="left")
    return attach(datasets, points, ["dataset_id"], "points")


def _fits(tables: Tables) -> pl.DataFrame:
    """A residual refers to its point by its position in its data set."""
    places = tables["measurements"].select(
        "measurement_id", place=pl.int_range(pl.len()).over("dataset_id")
    )
    residuals = (
        tables["residuals"]
        .select("fit_id", "measurement_id", pl.col("deviation_pct").round_sig_figs(4))
        .join(places, on="measurement_id", maintain_order="left")
        .drop("measurement_id")
    )
    parameters = tables["fit_parameters"].with_columns(pl.col("standard_error").round_sig_figs(3))
    fits = tables["fits"].drop(
        "source", "property", "water_saturated", "sigma", "rms_pct", "bias_pct"
    )
    fits = attach(rounded(fits, 6), parameters, ["fit_id"], "parameters")
    return attach(fits, residuals, ["fit_id"], "residuals")


def _derived(tables: Tables) -> pl.DataFrame:
    keys = ["liquid", "dataset_id", "model", "quantity"]
    usable = tables["derived_properties"].filter(status="ok").sort("temperature_k", "pressure_mpa")
    values = usable.select(
        *keys,
        "temperature_k",
        "pressure_mpa",
        pl.col("value").round_sig_figs(6),
        pl.col("uncertainty").round_sig_figs(2),
    )
    return nest(values, keys, "points").sort(keys)
