"""The consensus of a group of series: Student-t errors, by iteratively reweighted least squares."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.grouped import (
    Indices,
    Mask,
    dot,
    group_extreme,
    group_quantile,
    group_rank,
    group_sum,
    join_indices,
    variance,
)
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters, coefficient_prior
from pipeline.equations.surface import POWERS, Floats

STUDENT_DF = 2.0
"""Degrees of freedom of the sources' errors: most lie close, a few very far."""
REJECTION_LIMIT = 25.0
"""A level this many times the usual scatter from the consensus is set aside."""
_UNREPLICATED_SHARE = 0.1
"""The share of the usual scatter that an unreplicated contrast gets, so the surface follows it."""
_OWN_SHARE = 1 / 3
"""The share of a series' variance that follows its own scale; the rest is common to all samples."""
SHAPE_ERROR = 0.15
"""The error in each contrast beyond the level, as a share of the level's, however short the series.

Without it, many short series would set the curvature, and outvote those that reach the ends.
"""
_MEDIAN_STEPS, _STUDENT_STEPS = 3, 8
"""Fixed numbers of iterations, so that no group's result depends on the others in its batch."""
_MIN_STRETCH = 0.2
"""Keeps the conversion of a level to room conditions stable for a series far from them."""
_MAX_LOG_IMPLAUSIBILITY = 10
"""Keeps the weight of even an absurd level above zero."""
_CONVERSION_SIGMAS = 2
"""Standard deviations allowed for the error of that conversion."""
_MIN_RESIDUAL_SHARE = 1e-9
"""Keeps 1 − leverage above zero."""


@dataclass(frozen=True)
class PoolingGroups:
    """Sets of series on one liquid, each to be pooled: one row for each member, sorted by group."""

    group: Indices
    series: Indices

    @property
    def size(self) -> int:
        return int(self.group[-1]) + 1 if len(self.group) else 0


@dataclass(frozen=True)
class PooledFit:
    """The consensus of each pooling group, with the weights of its members and their contrasts."""

    groups: PoolingGroups
    coefficients: Floats
    covariance: Floats
    rejected: Mask
    plausibility: Floats
    """The prior density of a member's level, relative to that of the typical liquid."""
    member: Indices
    contrast: Indices
    share: Floats
    """1 over the number of contrasts that the reprint cluster has on that term in the group."""
    residual: Floats
    robustness: Floats
    """The factor on a contrast's weight for its residual: 1 at none, 0 if set aside."""
    weight: Floats
    level: Indices
    """Where each member's level is in the arrays of contrasts."""


def groups_by(key: Indices, chosen: Mask | None = None) -> PoolingGroups:
    """A pooling group of the chosen series for each `key`, such as the liquid, that has any."""
    series = np.arange(len(key)) if chosen is None else np.flatnonzero(chosen)
    return PoolingGroups(np.unique(key[series], return_inverse=True)[1], series)


def holdout_groups(
    liquid: Indices, cluster: Indices, held_out: Mask, present: Mask, most: int
) -> tuple[PoolingGroups, Indices]:
    """Groups of the `present` series, and for each `held_out` one a group without its cluster.

    That index is −1 where there is none. A liquid gets at most `most` groups, so that the work
    grows linearly. Where more of its clusters are held out, a group lacks several.
    """
    clusters, first = np.unique(cluster[held_out], return_index=True)
    cluster_liquid = liquid[held_out][first]
    keys, of_cluster = np.unique(
        cluster_liquid * most + group_rank(cluster_liquid, clusters.astype(float)) % most,
        return_inverse=True,
    )
    absent_from = np.full(cluster.max() + 1, -1)
    absent_from[clusters] = of_cluster
    group, series = join_indices(liquid, keys // most)
    included = present[series] & (absent_from[cluster[series]] != group)
    filled, group = np.unique(group[included], return_inverse=True)
    renumbered = np.full(len(keys) + 1, -1)
    renumbered[filled] = np.arange(len(filled))
    return PoolingGroups(group, series[included]), np.where(
        held_out, renumbered[absent_from[cluster]], -1
    )


def source_variance(data: PropertyData, hyperparameters: Hyperparameters, scale: Floats) -> Floats:
    """Each contrast's variance from the error that its series' points share."""
    contrasts = data.contrasts
    scatter = hyperparameters.scatter
    shape = (contrasts.term > 0) * (SHAPE_ERROR * scatter[0]) ** 2
    return scale[contrasts.series] ** 2 * (contrasts.design**2 @ scatter**2 + shape)


def pool(
    data: PropertyData,
    groups: PoolingGroups,
    hyperparameters: Hyperparameters,
    scale: Floats,
    *,
    predictive: bool = True,
) -> PooledFit:
    """Pool each group. `scale` is each series' scatter as a multiple of the usual one.

    Without `predictive` this is the model's posterior mode. With it, three changes are made that
    predict held-out papers better, on each half of the liquids. A large scale lowers a weight but a
    small one raises it little, so that no source outweighs the majority. Residuals are measured on
    the usual scale, or on the best member's if that is larger. And an outlying level lowers the
    weights of its series' slopes. The covariance is always the model's.
    """
    contrasts = data.contrasts
    member, contrast = join_indices(contrasts.series, groups.series)
    group, level = groups.group[member], np.flatnonzero(contrasts.term[contrast] == 0)
    design, value = contrasts.design[contrast], contrasts.value[contrast]
    own, usual = (
        (contrasts.noise + source_variance(data, hyperparameters, scale**power))[contrast]
        for power in (1, 0)
    )
    share = _cluster_shares(data, groups, member, contrast)
    if predictive:
        base_weight = share / (usual + _OWN_SHARE * (own - usual))
        best = group_extreme(np.fmin, groups.group, scale[groups.series], groups.size)
        loss_scale = usual * np.maximum(best, 1)[group] ** 2
    else:
        base_weight, loss_scale = share / own, STUDENT_DF * own
    unreplicated = _unreplicated(group, contrasts.term[contrast]) & predictive
    base_weight = np.where(
        unreplicated, 1 / (contrasts.noise[contrast] + usual * _UNREPLICATED_SHARE**2), base_weight
    )
    loss_scale = np.where(unreplicated, np.inf, loss_scale)
    follows_level = (contrasts.term[contrast] > 0) & ~unreplicated & predictive
    system = _NormalEquations(data, hyperparameters, group, contrast, groups.size)

    rejected, plausibility = _initial_rejection(
        groups, design[level], value[level], base_weight[level], hyperparameters
    )
    robustness = (~rejected[member]).astype(float)
    for step in range(_MEDIAN_STEPS + _STUDENT_STEPS):
        residual = value - dot(design, system.solve(base_weight * robustness)[1][group])
        squares = residual**2 / loss_scale
        if step < _MEDIAN_STEPS:  # Student's loss has several minima; start from the median
            robustness = ~rejected[member] / np.sqrt(np.maximum(squares, 1))
            continue
        near = np.abs(residual[level]) <= REJECTION_LIMIT * hyperparameters.scatter[0]
        rejected = ~near & (group_sum(groups.group, near, 0) > 0)[groups.group]
        robustness = ~rejected[member] / (1 + squares)
        robustness *= np.where(follows_level, np.sqrt(robustness[level])[member], 1)
    weight = base_weight * robustness
    normal, coefficients = system.solve(weight)
    residual = value - dot(design, coefficients[group])
    if predictive:
        normal, _ = system.solve(~rejected[member] * share / (own + residual**2 / STUDENT_DF))
    return PooledFit(
        groups=groups,
        coefficients=coefficients,
        covariance=np.linalg.inv(normal).astype(float),
        rejected=rejected,
        plausibility=plausibility,
        member=member,
        contrast=contrast,
        share=share,
        residual=residual,
        robustness=robustness,
        weight=weight,
        level=level,
    )


def least_squares(
    data: PropertyData, groups: PoolingGroups, hyperparameters: Hyperparameters, scale: Floats
) -> tuple[Floats, Floats]:
    """Each group's coefficients and their covariance, without robust reweighting."""
    member, contrast = join_indices(data.contrasts.series, groups.series)
    system = _NormalEquations(data, hyperparameters, groups.group[member], contrast, groups.size)
    spread = data.contrasts.noise + source_variance(data, hyperparameters, scale)
    normal, coefficients = system.solve(1 / spread[contrast])
    return coefficients, np.linalg.inv(normal).astype(float)


def _cluster_shares(
    data: PropertyData, groups: PoolingGroups, member: Indices, contrast: Indices
) -> Floats:
    clusters = groups.group * len(data.cluster) + data.cluster[groups.series]
    cluster_in_group = np.unique(clusters, return_inverse=True)[1]
    key = cluster_in_group[member] * len(POWERS) + data.contrasts.term[contrast]
    return 1 / np.bincount(key)[key]


def _unreplicated(group: Indices, term: Indices) -> Mask:
    """The contrasts that only the prior could contradict, and which the surface should follow."""
    key = group * len(POWERS) + term
    single = np.bincount(key)[key] == 1
    # Levels at other temperatures also determine the slope.
    return single & ((term != 1) | (group_sum(group, term == 0, 0) == 1)[group])


def _initial_rejection(
    groups: PoolingGroups,
    design: Floats,
    value: Floats,
    base_weight: Floats,
    hyperparameters: Hyperparameters,
) -> tuple[Mask, Floats]:
    """The levels far from their group's weighted median, and the plausibility of each.

    Levels are converted to room conditions along the typical surface. If two sources differ by a
    unit error (a factor of 1,000, say), the one closer to typical ionic liquids is the median.
    """
    stretch = np.maximum(1 + design @ hyperparameters.level_slope, _MIN_STRETCH)
    level = (value - design @ hyperparameters.typical) / stretch
    uncertainty = np.sqrt(design[:, 1:] ** 2 @ hyperparameters.spread[1:] ** 2) / stretch
    plausibility = np.exp(
        -np.minimum((level / hyperparameters.spread[0]) ** 2 / 2, _MAX_LOG_IMPLAUSIBILITY)
    )
    shares = np.sqrt(base_weight) * plausibility
    median = group_quantile(groups.group, level, shares, 0.5, groups.size)[groups.group]
    median_uncertainty = group_quantile(groups.group, uncertainty, shares, 0.5, groups.size)[
        groups.group
    ]
    far = np.abs(level - median) > REJECTION_LIMIT * hyperparameters.scatter[
        0
    ] + _CONVERSION_SIGMAS * np.abs(uncertainty - median_uncertainty)
    return far, plausibility


class _NormalEquations:
    """Every group's weighted least squares, with the typical liquid as the prior."""

    def __init__(
        self,
        data: PropertyData,
        hyperparameters: Hyperparameters,
        group: Indices,
        contrast: Indices,
        size: int,
    ) -> None:
        used, column = np.unique(contrast, return_inverse=True)
        design = data.contrasts.design[used]
        self.width = design.shape[1]
        both = np.column_stack([design, data.contrasts.value[used]])
        products = design[:, :, None] * both[:, None, :]
        self.products = products.reshape(len(used), self.width * (self.width + 1))
        self.layout = (column, np.searchsorted(group, np.arange(size + 1)))
        self.shape = (size, len(used))
        self.prior = np.column_stack(coefficient_prior(hyperparameters))

    def solve(self, weight: Floats) -> tuple[Floats, Floats]:
        """The normal matrices and the coefficients."""
        sums = csr_array((weight, *self.layout), shape=self.shape) @ self.products
        system = sums.reshape(-1, self.width, self.width + 1) + self.prior
        return system[..., :-1], np.linalg.solve(system[..., :-1], system[..., -1:])[..., 0]


def leave_one_out(data: PropertyData, pooled: PooledFit) -> tuple[Floats, Floats]:
    """Each contrast's leave-one-out residual and the fit's variance; not for a predictive fit."""
    group = pooled.groups.group[pooled.member]
    fitted = variance(data.contrasts.design[pooled.contrast], pooled.covariance[group])
    rest = np.maximum(1 - fitted * pooled.weight, _MIN_RESIDUAL_SHARE)
    return pooled.residual / rest, fitted / rest
