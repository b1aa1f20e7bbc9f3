"""Warnings on the surfaces that break a physical bound."""

import numpy as np
import polars as pl

from pipeline.analysis.bounds import bounds_notes
from pipeline.equations.surface import surface_value


def with_bounds_notes(
    surfaces: pl.DataFrame, property_name: str, liquids: pl.DataFrame | None
) -> pl.DataFrame:
    """Recommended or source surfaces, with any broken bound added to their `note`.

    Without `liquids`, which has the molar masses, no bound per mass is checked.
    """
    columns = {c.name: c.to_numpy() for c in surfaces.select(pl.col(pl.Float64))}
    upright = {name: values[:, None] for name, values in columns.items()}
    molar_mass = np.full(len(surfaces), np.nan)
    if liquids is not None:
        named = surfaces.select("liquid").join(
            liquids, on="liquid", how="left", maintain_order="left"
        )
        molar_mass = named["molar_mass_g_mol"].to_numpy()

    def notes(span: str, highest_pressure: str) -> pl.Series:
        found = bounds_notes(
            property_name,
            lambda t, p: surface_value(upright, t, p),
            (columns[f"{span}_min_k"], columns[f"{span}_max_k"]),
            (columns["pressure_min_mpa"], columns[highest_pressure]),
            molar_mass,
        )
        return pl.Series(found.tolist(), dtype=pl.String)

    sentence = pl.coalesce(
        notes("temperature", "pressure_min_mpa"), notes("compressed", "pressure_max_mpa")
    )
    warning = "not physical: t" + sentence.str.slice(1).str.strip_suffix(".")
    earlier = pl.col("note") if "note" in surfaces.columns else pl.lit(None, pl.String)
    joined = pl.concat_str(earlier, warning, separator="; ", ignore_nulls=True)
    return surfaces.with_columns(note=joined.replace("", None))
