"""The data of the pages on paper checks and on the accuracy of the results."""

import polars as pl

from schemas.base import Tables


def checks(tables: Tables) -> Tables:
    return {name: tables[name] for name in ("paper_checks", "corrections")}


def accuracy(tables: Tables) -> Tables:
    tested = tables["density_estimates"].filter(~pl.col("volume_fitted")).drop_nulls("bias_pct")
    return {
        "recommended": tables["recommended_accuracy"],
        "predicted": tables["prediction_accuracy"],
        "estimates": tested.select("liquid", "method", pl.col("bias_pct").round_sig_figs(4)),
    }
