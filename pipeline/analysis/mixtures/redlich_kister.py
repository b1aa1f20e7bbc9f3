"""Fitting the Redlich-Kister equation to each isotherm, and the partial molar volumes from it."""

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.nested import NestedFits, fit_nested
from pipeline.equations.arrays import Array
from pipeline.equations.mixtures import molality, partial_molar_excess, redlich_kister
from schemas.base import Tables
from schemas.conditions import SAME_TEMPERATURE_K
from schemas.excess import (
    ExcessProperties,
    RedlichKisterCovariances,
    RedlichKisterFits,
    RedlichKisterParameters,
)
from schemas.properties import PROPERTIES

MAX_TERMS = 6
_MIN_COMPOSITIONS = 3
"""An isotherm with fewer gets no curve, and a single point is no isotherm."""
_DILUTE = 0.2
"""A series whose mole fractions all lie this near one end says nothing of the rest."""
_MAX_GAP = 0.4
"""Of mole fraction, without a point or a pure end, in a series that spans the whole range."""
_MAX_LIMIT_DISTANCE = 0.2
"""A limit at infinite dilution needs a point within this mole fraction of that end."""
_MAX_MOLALITY = 1.0
"""The series in √m describes apparent molar volumes up to about this many mol/kg."""
_NOTES = {
    "too_few_points": f"A curve needs {_MIN_COMPOSITIONS} compositions besides the pure ends.",
    "dilute": "All points lie near one end, so no curve is fitted over the whole range.",
    "no_pure_end": "A pure component is not known at this state.",
    "poor": "The curve misses the measured values by more than routine work scatters.",
    "partial_range": "The points do not determine the curve at all compositions.",
}
_RECOMMENDED_END = "A pure end is the recommended value, whose error is not in the standard errors."
_MAX_CURVE_ERROR = 3.0
"""In standard deviations of a point. Among its points a curve's standard error is below one."""
_CHECKED_FRACTIONS = np.linspace(0, 1, 21)
_PARAMETERS = np.array([f"A{k}" for k in range(MAX_TERMS)])
_X = pl.col("mole_fraction")
_N_COMPOSITIONS = _X.round_sig_figs(3).n_unique()


def redlich_kister_tables(points: pl.DataFrame, property_name: str) -> Tables:
    """The tables of `schemas.excess`, from what `excess_points` gives."""
    points = _with_isotherms(points)
    on_isotherms = points.drop_nulls("fit_id")
    isotherms = _isotherms(on_isotherms)
    x, y = (on_isotherms[name].fill_null(0).to_numpy() for name in ("mole_fraction", "excess"))
    counts = isotherms["n_points"].to_numpy().astype(int)
    allowed = pl.when(pl.col("status").is_null()).then(pl.col("n_compositions") - 1).otherwise(0)
    fits = fit_nested(
        lambda at: _terms(x[at]),
        y,
        counts,
        isotherms.select(allowed).to_series().to_numpy(),
    )
    fitted = _on_curves(on_isotherms, fits, counts)
    isotherms = _with_statuses(isotherms, fits, fitted, PROPERTIES[property_name].poor_rms_pct)
    if property_name == "density":
        isotherms = _with_limits(isotherms, fits).update(
            _dilute_limits(fitted, isotherms), on="fit_id"
        )
    else:
        fitted = fitted.drop("liquid_partial_volume", "mixed_with_partial_volume")
    every = pl.concat([fitted, points.filter(pl.col("fit_id").is_null())], how="diagonal")
    return {
        "redlich_kister_fits": RedlichKisterFits.conform(isotherms),
        **_parameter_tables(isotherms["fit_id"], fits),
        "excess_properties": ExcessProperties.conform(every).sort("measurement_id"),
    }


def _with_isotherms(points: pl.DataFrame) -> pl.DataFrame:
    """`points` in order of their `fit_id`, which is null for one that is alone at its state."""
    line = ["dataset_id", "isobar", "line"]
    is_first = (pl.col("temperature_k").diff() > SAME_TEMPERATURE_K) | ~pl.struct(line).eq_missing(
        pl.struct(line).shift()
    )
    number = pl.col("isotherm") - pl.col("isotherm").min().over("dataset_id") + 1
    return (
        points.sort(*line, "temperature_k")
        .with_columns(isotherm=is_first.fill_null(True).cum_sum())
        .sort("isotherm", "mole_fraction", "measurement_id")
        .with_columns(
            fit_id=pl.when(_X.n_unique().over("isotherm") > 1).then(
                pl.format("{}:redlich_kister:{}", "dataset_id", number)
            )
        )
    )


def _isotherms(points: pl.DataFrame) -> pl.DataFrame:
    """One row a fit, with the `status` of those that get no curve."""
    low, high = pl.col("mole_fraction_min"), pl.col("mole_fraction_max")
    return (
        points.group_by("fit_id", maintain_order=True)
        .agg(
            pl.first("dataset_id", "source", "liquid", "mixed_with", "property", "wavelength_nm"),
            pl.median("temperature_k", "pressure_mpa", "pure_1", "pure_2"),
            n_points=pl.len(),
            n_compositions=_N_COMPOSITIONS,
            mole_fraction_min=_X.min(),
            mole_fraction_max=_X.max(),
            gap=_X.diff().max(),
            has_recommended_end=pl.any_horizontal(
                pl.col("liquid_end", "mixed_with_end") == "recommended"
            ).any(),
            lacks_end=pl.col("excess").has_nulls(),
        )
        .with_columns(
            gap=pl.max_horizontal("gap", low, 1 - high),
            status=pl.when((high <= _DILUTE) | (low >= 1 - _DILUTE))
            .then(pl.lit("dilute"))
            .when(pl.col("n_compositions") < _MIN_COMPOSITIONS)
            .then(pl.lit("too_few_points"))
            .when("lacks_end")
            .then(pl.lit("no_pure_end")),
        )
    )


def _on_curves(points: pl.DataFrame, fits: NestedFits, counts: Array) -> pl.DataFrame:
    x = points["mole_fraction"].to_numpy()
    coefficients = np.where(fits.n_terms[:, None] > 0, fits.coefficients, np.nan)
    of_points = list(np.repeat(coefficients, counts, axis=0).T)
    curve, first, second = (
        pl.Series(values, nan_to_null=True)
        for values in (redlich_kister(x, of_points), *partial_molar_excess(x, of_points))
    )
    return points.with_columns(
        residual=pl.col("excess") - curve,
        liquid_partial_volume=pl.col("pure_1") + first,
        mixed_with_partial_volume=pl.col("pure_2") + second,
    )


def _with_statuses(
    isotherms: pl.DataFrame, fits: NestedFits, points: pl.DataFrame, poor_rms_pct: float
) -> pl.DataFrame:
    misses = points.group_by("fit_id", maintain_order=True).agg(
        rms_pct=100 * ((pl.col("residual") / pl.col("quantity")) ** 2).mean().sqrt()
    )
    has_curve = pl.when(pl.col("status").is_null())
    status = (
        pl.when(misses["rms_pct"] > poor_rms_pct)
        .then(pl.lit("poor"))
        .when((pl.col("gap") > _MAX_GAP) | pl.Series(_is_undetermined(fits)))
        .then(pl.lit("partial_range"))
        .otherwise(pl.lit("ok"))
    )
    return isotherms.with_columns(
        n_terms=has_curve.then(pl.Series(fits.n_terms)),
        sigma=has_curve.then(pl.Series(fits.sigma)),
        status=pl.coalesce("status", status),
    ).with_columns(
        note=pl.coalesce(
            pl.col("status").replace_strict(_NOTES, default=None, return_dtype=pl.String),
            pl.when("has_recommended_end").then(pl.lit(_RECOMMENDED_END)),
        )
    )


def _is_undetermined(fits: NestedFits) -> Array:
    terms = _terms(_CHECKED_FRACTIONS)
    variance = np.vecdot(terms @ fits.covariances, terms)
    return variance.max(axis=1) > (_MAX_CURVE_ERROR * fits.sigma) ** 2


def _terms(x: Array) -> Array:
    return (x * (1 - x))[..., None] * (2 * x[..., None] - 1) ** np.arange(MAX_TERMS)


def _with_limits(isotherms: pl.DataFrame, fits: NestedFits) -> pl.DataFrame:
    """V₁ + Σ (−1)ᵏ·Aₖ and V₂ + Σ Aₖ, where the points come near enough to that end."""
    sides = [
        ("liquid", "pure_1", (-1.0) ** np.arange(MAX_TERMS), pl.col("mole_fraction_min")),
        ("mixed_with", "pure_2", np.ones(MAX_TERMS), 1 - pl.col("mole_fraction_max")),
    ]
    for side, pure, signs, distance in sides:
        known = pl.when(pl.col("n_terms").is_not_null(), distance <= _MAX_LIMIT_DISTANCE)
        variance = np.maximum(fits.covariances @ signs @ signs, 0)
        isotherms = isotherms.with_columns(
            known.then(pl.col(pure) + pl.Series(fits.coefficients @ signs)).alias(
                f"{side}_limiting_volume"
            ),
            known.then(pl.Series(np.sqrt(variance))).alias(f"{side}_limiting_volume_error"),
        )
    return isotherms


def _dilute_limits(points: pl.DataFrame, isotherms: pl.DataFrame) -> pl.DataFrame:
    """V° of Vφ = V° + S·√m + B·m, fitted to x·Vφ, whose error is the same at all molalities."""
    without_curve = isotherms.filter(pl.col("n_terms").is_null())
    dilute = (
        points.join(without_curve, on="fit_id", how="semi", maintain_order="left")
        .with_columns(m=molality(_X, pl.col("mass_2")))
        .filter(
            pl.col("m") <= _MAX_MOLALITY,
            _X <= _DILUTE,
            pl.col("apparent_molar_volume").is_not_null(),
        )
        .filter(_N_COMPOSITIONS.over("fit_id") >= _MIN_COMPOSITIONS)
    )
    series = dilute.group_by("fit_id", maintain_order=True).agg(pl.len(), n=_N_COMPOSITIONS)
    x, m, volume = dilute.select("mole_fraction", "m", "apparent_molar_volume").to_numpy().T
    fits = fit_nested(
        lambda at: x[at, None] * m[at, None] ** np.array([0, 0.5, 1]),
        x * volume,
        series["len"].to_numpy().astype(int),
        series["n"].to_numpy() - 1,
    )
    return series.select(
        "fit_id",
        liquid_limiting_volume=pl.Series(fits.coefficients[:, 0]),
        liquid_limiting_volume_error=pl.Series(np.sqrt(fits.covariances[:, 0, 0])),
    )


def _parameter_tables(fit_ids: pl.Series, fits: NestedFits) -> Tables:
    used = np.arange(MAX_TERMS) < fits.n_terms[:, None]
    fit, k = np.nonzero(used)
    parameters = {
        "fit_id": fit_ids.gather(fit),
        "parameter": _PARAMETERS[k],
        "value": fits.coefficients[fit, k],
        "standard_error": np.sqrt(fits.covariances[fit, k, k]),
    }
    fit, k, other = np.nonzero(used[:, :, None] & used[:, None, :])
    covariances = {
        "fit_id": fit_ids.gather(fit),
        "parameter": _PARAMETERS[k],
        "other_parameter": _PARAMETERS[other],
        "covariance": fits.covariances[fit, k, other],
    }
    return {
        "redlich_kister_parameters": RedlichKisterParameters.conform(pl.DataFrame(parameters)),
        "redlich_kister_covariances": RedlichKisterCovariances.conform(pl.DataFrame(covariances)),
    }
