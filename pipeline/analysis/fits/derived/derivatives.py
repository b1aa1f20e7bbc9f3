"""Quantities that follow from one density fit, at the states that were measured."""

from functools import partial

import numpy as np
import polars as pl

from pipeline.analysis.fits.model import Function, Model
from pipeline.analysis.fits.stored import StoredFits
from pipeline.analysis.fits.uncertainty import coverage_factor, propagate
from pipeline.equations.arrays import Array
from schemas.derived import QUANTITIES, DerivedProperties

COMPRESSIBILITY, EXPANSIVITY = "isothermal_compressibility", "isobaric_expansivity"
_MAX_RELATIVE_HALF_WIDTH = 0.25
"""A value with a wider 95 % interval says little more than the typical range of ionic liquids."""


def derivatives(model: Model, fits: pl.DataFrame, stored: StoredFits) -> pl.DataFrame:
    """Rows of `derived_properties` for those of `fits` that are of this model."""
    fits = fits.filter(model=model.name, property="density")
    if fits.is_empty():
        return DerivedProperties.from_rows()
    parameters, covariances = stored.arrays(model, fits["fit_id"])
    states = (
        stored.residuals.select("fit_id", "temperature_k", "pressure_mpa")
        .join(fits.with_row_index(), on="fit_id", maintain_order="left")
        .unique(["index", "temperature_k", "pressure_mpa"], maintain_order=True)
    )
    fit = states["index"].to_numpy()
    state = model.state(states["temperature_k"].to_numpy(), states["pressure_mpa"].to_numpy())
    parameters, covariances = parameters[fit].T, covariances[fit]

    functions = {quantity.name: quantity.function for quantity in model.quantities}
    if COMPRESSIBILITY in functions and EXPANSIVITY in functions:
        functions["thermal_pressure_coefficient"] = partial(
            _thermal_pressure, functions[EXPANSIVITY], functions[COMPRESSIBILITY]
        )
    molar_mass = states["molar_mass_g_mol"].to_numpy()
    functions["molar_volume"] = lambda *arguments: 1e3 * molar_mass / model.function(*arguments)
    with np.errstate(all="ignore"):
        computed = {n: propagate(f, state, parameters, covariances) for n, f in functions.items()}
    return rows_with_status(states, computed, len(model.parameters))


def rows_with_status(
    states: pl.DataFrame, computed: dict[str, tuple[Array, Array]], k: int
) -> pl.DataFrame:
    """Rows of `derived_properties` from each quantity's values and uncertainties."""
    factor = coverage_factor(states["n_points"].to_numpy() - k)
    rows = pl.concat(
        states.with_columns(
            quantity=pl.lit(name),
            unit=pl.lit(QUANTITIES[name].unit),
            value=pl.Series(value, nan_to_null=True),
            uncertainty=pl.Series(uncertainty, nan_to_null=True),
            determined=pl.Series(factor * uncertainty <= _MAX_RELATIVE_HALF_WIDTH * value),
        ).with_columns(physical=pl.col("value").is_between(*QUANTITIES[name].physical, "none"))
        for name, (value, uncertainty) in computed.items()
    ).drop_nulls("value")
    # A surface that is unphysical anywhere has wrong slopes everywhere; its volumes remain valid.
    physical = pl.col("physical").all().over("fit_id") | (pl.col("quantity") == "molar_volume")
    status = pl.when("determined").then(pl.lit("ok")).otherwise(pl.lit("undetermined"))
    return DerivedProperties.conform(
        rows.with_columns(physical=physical).with_columns(
            pl.when("physical").then(pl.col("value", "uncertainty")),
            status=pl.when("physical").then(status).otherwise(pl.lit("unphysical")),
        )
    )


def _thermal_pressure(expansivity: Function, compressibility: Function, *arguments: Array) -> Array:
    """γV = αp/κT, in MPa/K."""
    return 1e3 * expansivity(*arguments) / compressibility(*arguments)
