"""Cross-validation: how well the consensus predicts held-out papers."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.empirical_bayes import estimate_hyperparameters
from pipeline.analysis.consensus.model.grouped import Indices, Mask, dot, group_sum
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.intervals import estimate_width, recommend
from pipeline.analysis.consensus.model.pooling import holdout_groups, pool
from pipeline.equations.scoring import COVERAGE, interval_score
from pipeline.equations.surface import Floats, Surface, covers, half_width, surface_logarithm
from schemas.conditions import ROOM_K, SCORED_K, STANDARD_PRESSURE_MPA
from schemas.shared_constants import MAX_EXTRAPOLATION_K, MAX_EXTRAPOLATION_MPA

_MIN_OTHER_SOURCES = 3
"""A liquid is scored if at least this many other sources remain, so that they can be pooled."""
_MAX_SERIES = 8000
"""More series would take longer and hardly change the scores."""
_RANK_TOLERANCE = 1e-11
"""Drops the baseline's terms that the other sources' temperatures do not determine."""


@dataclass(frozen=True)
class CrossValidation:
    """Errors and widths in the logarithm, for each of all points; NaN where not predicted."""

    holdout_group: Indices
    """For each series, the group with which it is held out: its source group or reprint cluster."""
    error: Floats
    half_width: Floats
    covered: Mask
    """Inside the range of the other sources."""
    within_limits: Mask
    """Within the limits of extrapolation from that range."""


def cross_validate(
    data: PropertyData,
    holdout_group: Indices,
    start: Hyperparameters,
    wanted: Mask,
    folds: int,
    max_groups: int,
) -> CrossValidation:
    """Predict the `wanted` points, outliers included, from the other papers.

    `holdout_group` is `data.source_group`, or `data.cluster` to hold out a paper's reprints too.
    The hyperparameters and author effects are estimated without the paper's whole fold. The surface
    lacks only the held-out group, unless its fold has more than `max_groups` on the liquid.
    """
    points = data.all_points
    held_out = group_sum(points.series, wanted, len(data.liquid)) > 0
    sampled = _sample_of_liquids(data)
    error, width = np.full((2, len(wanted)), np.nan)
    covered, within_limits = np.zeros((2, len(wanted)), dtype=bool)
    for fold in range(folds):
        in_fold = data.source % folds == fold
        others, reference_group = holdout_groups(
            data.liquid, holdout_group, in_fold & held_out, np.ones_like(held_out), max_groups
        )
        if not others.size:
            continue
        unrelated = sampled & ~np.isin(data.cluster, data.cluster[in_fold])
        hyperparameters, scale = estimate_hyperparameters(data, start, unrelated)
        hyperparameters = estimate_width(data, hyperparameters, scale, unrelated)
        surfaces = recommend(data, pool(data, others, hyperparameters, scale), hyperparameters)
        now = wanted & (reference_group[points.series] >= 0)
        surface = surfaces.at(reference_group[points.series[now]])
        state = points.temperature_k[now], points.pressure_mpa[now]
        error[now] = points.y[now] - surface_logarithm(surface, *state)
        width[now] = half_width(surface, *state)
        covered[now], within_limits[now] = covers(surface, *state), _within_limits(surface, *state)
    return CrossValidation(holdout_group, error, width, covered, within_limits)


def _within_limits(surface: Surface, temperature_k: Floats, pressure_mpa: Floats) -> Mask:
    near_k = temperature_k.clip(surface["temperature_min_k"], surface["temperature_max_k"])
    near_mpa = pressure_mpa.clip(surface["pressure_min_mpa"], surface["pressure_max_mpa"])
    return (np.abs(near_k - temperature_k) <= MAX_EXTRAPOLATION_K) & (
        np.abs(near_mpa - pressure_mpa) <= MAX_EXTRAPOLATION_MPA
    )


def scored_points(data: PropertyData, holdout_group: Indices) -> Mask:
    """Points at usual conditions on liquids with enough other sources, each counted once."""
    points = data.all_points
    usual = (points.temperature_k >= SCORED_K[0]) & (points.temperature_k <= SCORED_K[1])
    usual &= points.pressure_mpa == STANDARD_PRESSURE_MPA
    usual &= ~(data.reprint & (holdout_group[data.original] == holdout_group))[points.series]
    usual &= _sample_of_liquids(data)[points.series]
    return usual & (holdout_groups_on_liquid(data, holdout_group, usual) > _MIN_OTHER_SOURCES)


def count_series(data: PropertyData, chosen: Mask) -> int:
    """The number of liquid-and-paper series that the chosen points belong to."""
    return len(np.unique(data.source_group[data.all_points.series[chosen]]))


def _sample_of_liquids(data: PropertyData) -> Mask:
    """The series on every liquid or, in a very large workspace, on every nth."""
    return data.liquid % (1 + len(data.liquid) // _MAX_SERIES) == 0


def holdout_groups_on_liquid(data: PropertyData, holdout_group: Indices, counted: Mask) -> Indices:
    """For each point, how many holdout groups have `counted` points on its liquid."""
    series = data.all_points.series
    first = np.unique(holdout_group[series[counted]], return_index=True)[1]
    counts = np.bincount(data.liquid[series[counted]][first], minlength=data.liquid[-1] + 1)
    return counts[data.liquid[series]]


def _pooled_error(data: PropertyData, holdout_group: Indices, chosen: Mask) -> Floats:
    """The baseline: least squares through every chosen point of the other sources.

    ln value is a line in T or, for a transport property, a parabola in 1/T.
    """
    points, transport = data.all_points, data.prior.activated
    series = points.series[chosen]
    y, ratio = points.y[chosen], points.temperature_k[chosen] / ROOM_K
    x = 1 / ratio - 1 if transport else ratio - 1
    terms = np.vander(x, 3 if transport else 2)
    products = terms[:, :, None] * np.column_stack([terms, y])[:, None, :]
    _, first, owner = np.unique(holdout_group[series], return_index=True, return_inverse=True)
    liquid = data.liquid[series]
    own, every = (np.zeros((group.max() + 1, *products.shape[1:])) for group in (owner, liquid))
    np.add.at(own, owner, products)
    np.add.at(every, liquid, products)
    others = every[liquid[first]] - own
    fitted = np.linalg.pinv(others[..., :-1], rcond=_RANK_TOLERANCE) @ others[..., -1:]
    return y - dot(terms, fitted[owner, :, 0])


def scores(data: PropertyData, validation: CrossValidation, chosen: Mask) -> dict[str, float]:
    """The columns of `recommended_accuracy`, over the chosen points."""
    source_group = np.unique(
        data.source_group[data.all_points.series[chosen]], return_inverse=True
    )[1]
    distance, width = np.abs(validation.error[chosen]), validation.half_width[chosen]

    def median_error(error: Floats) -> float:
        sums = group_sum(source_group, np.abs(np.expm1(error)), 0)
        return 100 * float(np.median(sums / np.bincount(source_group)))

    def score_pct(half: Floats) -> float:
        return 100 * interval_score(-half, half, distance)

    return {
        "n_series": int(source_group.max()) + 1,
        "n_points": len(source_group),
        "median_error_pct": median_error(validation.error[chosen]),
        "pooled_error_pct": median_error(_pooled_error(data, validation.holdout_group, chosen)),
        "coverage_pct": 100 * float(np.mean(distance <= width)),
        "interval_score_pct": score_pct(width),
        # The quantile minimises the score, so no constant width does better.
        "constant_score_pct": score_pct(np.quantile(distance, COVERAGE, method="inverted_cdf")),
    }
