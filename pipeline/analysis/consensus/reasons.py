"""The weight and status of each data set and point, with the reason in words."""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from pipeline.analysis.consensus.fit import ConsensusFit
from pipeline.analysis.consensus.inputs import at_sodium_d
from pipeline.analysis.consensus.model.grouped import group_extreme, group_sum
from pipeline.analysis.consensus.model.hyperparameters import COVARIATES
from pipeline.equations.surface import POWERS, Floats

_DOWNWEIGHTED_SHARE = 0.25
"""Below this share of a usual data set's weight, one counts as weighted down."""
_SLOPES = [POWERS.index((1, 0)), POWERS.index((0, 1))]
_NOTABLE_EFFECT = np.log(1.3)
"""An effect that raises the expected scatter by 30 % is worth naming."""
_DISTANT_ROBUSTNESS = 0.5
"""A series whose residual halves its weight is described as lying off the consensus."""
_UNIT_ERROR_DECADES = 0.15
"""A ratio this near to a power of ten suggests a wrong unit or decimal point."""
_COVARIATE_PHRASES = {
    "stated_uncertainty": "a large stated uncertainty",
    "unstated": "no stated uncertainty",
    "roughness": "scattered or few points",
    "rounding": "few digits",
    "single_point": "a single point",
    "water": "a high water content",
}
_RANDOM_EFFECTS_PHRASE = "the record of its authors, method or kind of sample"


def weight_rows(fit: ConsensusFit) -> pl.DataFrame:
    """A row for each series of the model's data."""
    data, pooled, hyperparameters = fit.inputs.data, fit.pooled, fit.hyperparameters
    liquid, weight = data.liquid, pooled.weight[pooled.level]
    own = weight / pooled.share[pooled.level]
    usual = np.minimum(
        hyperparameters.scatter[0] ** -2,
        group_extreme(np.fmax, liquid, own, liquid[-1] + 1)[liquid],
    )
    effects = data.covariates * hyperparameters.covariate_effects
    random_effects = np.log(fit.scale) - effects.sum(axis=1)
    deviation = 100 * np.expm1(pooled.residual[pooled.level])
    for_level = np.sqrt(pooled.robustness[pooled.level])[pooled.member]
    slope_differs = pooled.robustness < _DOWNWEIGHTED_SHARE**2 * for_level
    slope_differs &= np.isin(data.contrasts.term, _SLOPES)
    series_slope_differs = group_sum(data.contrasts.series, slope_differs, len(liquid)) > 0

    source = fit.inputs.series["source"].to_list()
    statuses = []
    reasons: list[str | None] = []
    for i in range(len(liquid)):
        where = f"lies {abs(deviation[i]):.3g} % {'above' if deviation[i] > 0 else 'below'}"
        if pooled.rejected[i]:
            statuses.append("set_aside")
            reasons.append(
                _unit_error(pooled.residual[pooled.level[i]])
                or f"{where} the consensus, too far to be scatter"
            )
            continue
        causes = []
        if own[i] < _DOWNWEIGHTED_SHARE * usual[i]:
            weaknesses = [
                _COVARIATE_PHRASES[t]
                for t, e in zip(COVARIATES, effects[i], strict=True)
                if e > _NOTABLE_EFFECT
            ]
            weaknesses += [_RANDOM_EFFECTS_PHRASE] * bool(random_effects[i] > _NOTABLE_EFFECT)
            if weaknesses:
                causes.append(f"is trusted less for {', '.join(weaknesses)}")
            if pooled.robustness[pooled.level[i]] < _DISTANT_ROBUSTNESS or not weaknesses:
                causes.insert(0, f"{where} the consensus")
        if data.reprint[i]:
            original = source[data.original[i]]
            causes.append(f"reprints the numbers of {original}: the two count as one source")
        if series_slope_differs[i]:
            causes.append("changes with temperature or pressure unlike the consensus")
        statuses.append("weighted_down" if causes else "used")
        reasons.append("; ".join(causes) or None)
    return fit.inputs.series.select("dataset_id").with_columns(
        weight=weight / group_sum(liquid, weight, 0)[liquid],
        expected_scatter_pct=100 * hyperparameters.scatter[0] * fit.scale,
        status=pl.Series(statuses),
        reason=pl.Series(reasons, dtype=pl.String),
    )


def power_of_ten(log_ratio: ArrayLike) -> Floats:
    """The exponent of the power of ten that a ratio is near to, or 0."""
    decades = np.asarray(log_ratio) / np.log(10)
    return np.where(np.abs(decades - np.round(decades)) < _UNIT_ERROR_DECADES, np.round(decades), 0)


def _unit_error(log_ratio: float) -> str | None:
    if decades := power_of_ten(log_ratio):
        return f"is about {10.0**decades:g} times the consensus: probably a wrong unit"
    return None


def outlier_reason(distance: float) -> str:
    """Why a point at this distance, in the logarithm, from its data set's curve was set aside."""
    side = "above" if distance > 0 else "below"
    percent = abs(100 * np.expm1(distance))
    return f"lies {percent:.3g} % {side} the curve through the rest of its data set"


def exclusion() -> pl.Expr:
    """Why a measurement, joined with its data set's `kind`, did not enter the model."""
    return (
        pl.when("water_saturated")
        .then(pl.lit("the sample was saturated with water"))
        .when(pl.col("kind") == "handbook")
        .then(pl.lit("a handbook's value, not a measurement"))
        .when(pl.col("kind") == "extrapolated")
        .then(pl.lit("an extrapolated value, not a measurement"))
        .when(pl.col("flag").is_not_null())
        .then("flagged: " + pl.col("flag"))
        .when(~at_sodium_d())
        .then(pl.lit("not measured at the sodium D line"))
        .when(~pl.col("comparable"))
        .then(pl.lit("marked as not comparable"))
    )
