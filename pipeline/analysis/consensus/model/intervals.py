"""The 95 % prediction interval for an independent measurement.

Its width is a quantile regression: sources are held out in turn, and their distance from the
consensus of the rest is regressed on `WIDTH_PREDICTORS`, such as how few the rest are.
"""

from dataclasses import replace

import numpy as np

from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.empirical_bayes import PRIOR_SAMPLE_SIZE
from pipeline.analysis.consensus.model.grouped import (
    Mask,
    group_extreme,
    group_quantile,
    group_sum,
    variance,
)
from pipeline.analysis.consensus.model.hyperparameters import WIDTH_PREDICTORS, Hyperparameters
from pipeline.analysis.consensus.model.pooling import (
    REJECTION_LIMIT,
    PooledFit,
    holdout_groups,
    pool,
)
from pipeline.analysis.consensus.model.surfaces import (
    CURVATURE,
    TYPICAL_EXTRAPOLATION,
    SurfaceSet,
    surfaces_of,
)
from pipeline.equations.scoring import COVERAGE, NORMAL_95
from pipeline.equations.surface import (
    Floats,
    basis,
    basis_slope,
    covers,
    half_width,
    reduced_temperature,
    surface_logarithm,
)
from schemas.conditions import STANDARD_PRESSURE_MPA

_MAX_HOLDOUT_GROUPS = 4
"""Held-out fits for each liquid when the width is estimated; more cost time and add little."""
_MAX_POINTS_PER_SERIES = 15
"""A series counts for at most this many points, so that long ones do not dominate."""
_POINTS_PER_OBSERVATION = 10
"""The points of a series share one error, so this many count as one independent observation."""
_WIDTH_EFFECT_SD = np.array([0.4, 0.3, 0.15, 0.15, 0.25, 0.3])
"""Prior standard deviation of the effect of each of `WIDTH_PREDICTORS` about its starting value."""
_RIDGE_WEIGHT = 0.3
"""Scales that prior to the quantile loss, which is not a log-likelihood."""
_QUANTILE_STEPS, _QUANTILE_SMOOTHING = 60, 0.02
"""Iterations of the quantile regression, and the residual below which its loss is rounded off."""
REPORTED_CONFLICT = 8.0
"""A conflict of this many times the usual scatter is reported with the value."""
_MIN_SQUARED_SPAN = 0.01
"""In x²; keeps the growth of the variance finite for data at a single temperature."""
_Q_STEP = 0.1
"""The step of the finite difference for the slope in q."""
_MAX_DISTANCE, _MAX_LEVEL = 20, 2
"""Bounds on predictors, in units of scatter and spread, so that no extreme case dominates."""
_PSEUDO_SOURCES, _USUAL_DISTANCE = 2, 2
"""Pseudo-observations, in units of the scatter, steady the disagreement of few sources."""
_MAX_PLAUSIBILITY_RATIO = 10
"""A source this many times less plausible than another is an error rather than a conflict."""
MAJORITY = 0.501
"""Just over half, so that neither of two sources is a majority."""
_TAIL_QUANTILE, _TAIL_FACTOR = 0.9, 2
"""In a Cauchy tail the 95 % quantile is twice the 90 % quantile."""
_MIN_DISTANCE = 1e-12
"""Keeps the logarithm of an exact match finite."""


def recommend(
    data: PropertyData, pooled: PooledFit, hyperparameters: Hyperparameters
) -> SurfaceSet:
    """Each group's surface with its interval.

    Besides the table's columns it has `WIDTH_PREDICTORS`, and the distance to a conflicting source
    that no majority opposes: `conflict` if it is large enough to set the width, `reported_conflict`
    if it is large enough to report. Otherwise they are 0.
    """
    surfaces = surfaces_of(data, pooled, hyperparameters)
    columns, covariance = dict(surfaces.columns), pooled.covariance
    group, scatter = pooled.groups.group, hyperparameters.scatter
    low, high = columns["temperature_min_k"], columns["temperature_max_k"]
    middles = (data.ranges["temperature_min_k"] + data.ranges["temperature_max_k"]) / 2
    weight = pooled.weight[pooled.level]
    centre_k = group_sum(group, weight * middles[pooled.groups.series], 0) / group_sum(
        group, weight, 0
    )

    centre, *ends = (reduced_temperature(t, data.prior.bend_per_k) for t in (centre_k, low, high))
    at_centre, *at_ends = (variance(basis(x, 0 * x), covariance) for x in (centre, *ends))
    squared_span = sum((x - centre) ** 2 for x in ends) + _MIN_SQUARED_SPAN
    slope_variance = sum(np.maximum(at_end - at_centre, 0) for at_end in at_ends) / squared_span
    of_slope = np.maximum(*(variance(basis_slope(x), covariance) for x in ends))
    of_pressure = variance(
        basis(centre, 0 * centre + _Q_STEP) - basis(centre, 0 * centre), covariance
    )
    # The inflated prior overstates the variance where there are no data under pressure.
    of_pressure = np.minimum((1 / _Q_STEP) ** 2 * of_pressure, hyperparameters.spread[2] ** 2)

    columns |= _width_predictors(data, pooled, hyperparameters, at_centre)
    width = scatter[0] * np.exp(
        hyperparameters.width_effects @ [columns[name] for name in WIDTH_PREDICTORS]
    )
    conflict = _majority_distance(pooled)
    width_per_sd = width / np.sqrt(scatter[0] ** 2 + at_centre)
    curvature_error = TYPICAL_EXTRAPOLATION * np.hypot(
        hyperparameters.spread[CURVATURE], hyperparameters.typical[CURVATURE]
    )
    columns |= {
        "temperature_centre_k": centre_k.clip(low, high),
        "uncertainty_pct": 100 * np.sqrt(at_centre),
        "conflict": np.where(
            conflict > np.minimum(width, REJECTION_LIMIT * scatter[0]), conflict, 0
        ),
        "reported_conflict": np.where(
            conflict > np.minimum(width, REPORTED_CONFLICT * scatter[0]), conflict, 0
        ),
        "width": np.maximum(width, conflict + width / 2),
        "width_per_x": width_per_sd * np.sqrt(scatter[1] ** 2 + slope_variance),
        "width_per_q": width_per_sd * scatter[2],
        "widening_per_x": NORMAL_95 * np.sqrt(of_slope + curvature_error**2),
        "widening_per_q": NORMAL_95 * np.sqrt(of_pressure + hyperparameters.spread[2] ** 2 / 4),
    }
    return SurfaceSet(columns, covariance)


def _width_predictors(
    data: PropertyData, pooled: PooledFit, hyperparameters: Hyperparameters, at_centre: Floats
) -> dict[str, Floats]:
    group, usual = pooled.groups.group, hyperparameters.scatter[0]
    shares = pooled.share[pooled.level]
    n_sources = group_sum(group, shares, 0)
    distances = np.minimum(np.abs(pooled.residual[pooled.level]) / usual, _MAX_DISTANCE)
    summed = group_sum(group, shares * distances, 0) + _PSEUDO_SOURCES * _USUAL_DISTANCE
    disagreement = summed / (n_sources - 1 + _PSEUDO_SOURCES) / _USUAL_DISTANCE
    level = (pooled.coefficients[:, 0] - hyperparameters.typical[0]) / hyperparameters.spread[0]
    # A single source's random effects may have been estimated from the held-out source, which
    # would leak that one's distance. So only its covariates are used.
    single_source = np.isclose(n_sources, 1)
    by_covariates = group_sum(
        group,
        shares * (data.covariates @ hyperparameters.covariate_effects)[pooled.groups.series],
        0,
    )
    uncertainty = np.where(
        single_source, np.exp(2 * by_covariates * single_source), at_centre / usual**2
    )
    return {
        "constant": np.ones(len(n_sources)),
        "inverse_count": 1 / n_sources,
        "disagreement": np.log(disagreement),
        "uncertainty": np.log1p(uncertainty) / 2,
        "level": level.clip(-_MAX_LEVEL, _MAX_LEVEL),
        "single_source": 1.0 * single_source,
    }


def _majority_distance(pooled: PooledFit) -> Floats:
    """The distance within which lie more than half of each group's plausible sources."""
    group, size = pooled.groups.group, pooled.groups.size
    credible = (
        pooled.plausibility
        > group_extreme(np.fmax, group, pooled.plausibility, size)[group] / _MAX_PLAUSIBILITY_RATIO
    )
    shares = pooled.share[pooled.level] * credible
    return group_quantile(group, np.abs(pooled.residual[pooled.level]), shares, MAJORITY, size)


def estimate_width(
    data: PropertyData, hyperparameters: Hyperparameters, scale: Floats, present: Mask
) -> Hyperparameters:
    """`hyperparameters` with the width effects estimated from the `present` series."""
    groups, reference_group = holdout_groups(
        data.liquid, data.cluster, present & ~data.reprint, present, _MAX_HOLDOUT_GROUPS
    )
    if not groups.size:
        return hyperparameters
    surfaces = recommend(data, pool(data, groups, hyperparameters, scale), hyperparameters)
    points = data.points
    chosen = (reference_group[points.series] >= 0) & (points.pressure_mpa == STANDARD_PRESSURE_MPA)
    series, state = points.series[chosen], (points.temperature_k[chosen], STANDARD_PRESSURE_MPA)
    surface = surfaces.at(reference_group[series])
    distance = np.abs(points.y[chosen] - surface_logarithm(surface, *state)) + _MIN_DISTANCE
    weight = np.minimum(1, _MAX_POINTS_PER_SERIES / np.bincount(series)[series])
    weight *= covers(surface, *state) & (surface["conflict"] == 0)
    predictors = np.column_stack([surface[name] for name in WIDTH_PREDICTORS])
    excess = np.log(distance / half_width(surface, *state))
    step = _quantile_regression(predictors, excess, weight)
    single = (surface["single_source"] > 0) & (weight > 0)
    step[WIDTH_PREDICTORS.index("single_source")] += _single_source_margin(
        (excess - predictors @ step)[single],
        weight[single],
        len(np.unique(data.liquid[series[single]])),
    )
    return replace(hyperparameters, width_effects=hyperparameters.width_effects + step)


def _single_source_margin(excess: Floats, weight: Floats, liquids: int) -> float:
    """What must be added to the logarithm of a single source's width to cover a new liquid.

    Few liquids have exactly two sources, too few to estimate a 95 % quantile, so it is extrapolated
    from a lower one. The result is never negative, since pairs that agree may be one laboratory's.
    """
    if not liquids:
        return 0.0
    most = group_quantile(np.zeros(len(excess), dtype=np.intp), excess, weight, _TAIL_QUANTILE, 1)[
        0
    ]
    return liquids / (liquids + PRIOR_SAMPLE_SIZE) * max(float(most + np.log(_TAIL_FACTOR)), 0)


def _quantile_regression(design: Floats, y: Floats, weight: Floats) -> Floats:
    """Ridge quantile regression, by Hunter and Lange's majorise-minimise steps."""
    weighted = design.T * weight / _POINTS_PER_OBSERVATION
    ridge = np.diag(_RIDGE_WEIGHT / _WIDTH_EFFECT_SD**2)
    line = np.zeros(design.shape[1])
    for _ in range(_QUANTILE_STEPS):
        closeness = 1 / (np.abs(y - design @ line) + _QUANTILE_SMOOTHING)
        right = weighted @ (closeness * y + 2 * COVERAGE - 1)
        line = np.linalg.solve((weighted * closeness) @ design + 2 * ridge, right)
    return line
