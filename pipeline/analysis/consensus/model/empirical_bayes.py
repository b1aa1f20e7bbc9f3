"""Empirical Bayes estimates of how sources scatter and liquids differ.

Every hyperparameter is shrunk towards its starting value, which therefore dominates in a small
workspace and has little effect in a large one.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.grouped import Mask, group_sum
from pipeline.analysis.consensus.model.hyperparameters import PRIOR_INFLATION, Hyperparameters
from pipeline.analysis.consensus.model.pooling import (
    STUDENT_DF,
    PooledFit,
    groups_by,
    leave_one_out,
    pool,
    source_variance,
)
from pipeline.equations.scoring import MAD_TO_SD
from pipeline.equations.surface import Floats

PRIOR_SAMPLE_SIZE = 20.0
"""The starting values count as this many observations."""
_ROUNDS = 4
"""Alternations between pooling and updating the hyperparameters; each costs a full pooling."""
_COVARIATE_EFFECT_SD, _LIQUID_EFFECT_SD = 0.1, 0.3
"""Prior standard deviations of a covariate's and a liquid's effect on ln(scale)."""
_FIRST_ORDER_TERMS = 3
"""The level and the two slopes: the contrasts that inform a series' scale."""
_MAX_LOG_STEP = 1
"""Bounds a step of Fisher scoring, which can overshoot far from the optimum."""
_MIN_INFORMATION = 1e-6
"""A series with less information on its scale is left out of the regression."""
_LSQR_TOLERANCE = 1e-5
"""Far below the statistical error of the random effects."""
_MAX_ERROR_SHARE = 0.5
"""A liquid's data determine a term if they reduce its error to this share of the prior's."""
_CAUCHY_SCALE = 2.385
"""In standard deviations; gives the Cauchy loss 95 % efficiency on normal errors."""
_MIN_SD = 1e-12
"""Prevents a division by zero."""
_REWEIGHTINGS = 10
"""Steps of the Cauchy regression. SciPy's general solver would take most of the job's time."""
_INFORMATION = 2 * STUDENT_DF / (STUDENT_DF + 3)
"""Fisher's information on the logarithm of a Student-t scale, in one observation."""


def estimate_hyperparameters(
    data: PropertyData, start: Hyperparameters, present: Mask
) -> tuple[Hyperparameters, Floats]:
    """The hyperparameters, and each series' scatter as a multiple of the usual one.

    Only the values of the `present` series are used. The scale of any other is predicted from its
    covariates and from the random effects that it shares with those.
    """
    groups = groups_by(data.liquid, present & ~data.reprint)
    if not groups.size:
        return start, np.exp(data.covariates @ start.covariate_effects)
    count = len(data.liquid)
    liquids = sparse.csr_array((np.full(count, _LIQUID_EFFECT_SD), (np.arange(count), data.liquid)))
    design = sparse.hstack([data.covariates * _COVARIATE_EFFECT_SD, data.labels, liquids]).tocsr()
    expected = data.covariates @ start.covariate_effects
    effects = np.zeros(design.shape[1])
    hyperparameters, scale = start, np.exp(expected)
    for _ in range(_ROUNDS):
        pooled = pool(data, groups, hyperparameters, scale, predictive=False)
        score, information = _scale_scores(data, pooled, hyperparameters, scale)
        term = data.contrasts.term[pooled.contrast]
        step = _scatter_step(term, score, information, hyperparameters, start)
        score = score - information * step[term]

        series = data.contrasts.series[pooled.contrast]
        informative = term < _FIRST_ORDER_TERMS
        effects = _effects(
            design,
            effects,
            group_sum(series, score * informative, count),
            group_sum(series, information * informative, count),
        )
        scale = np.exp(expected + design @ effects)
        hyperparameters = replace(
            _typical_liquid(pooled, hyperparameters, start),
            scatter=hyperparameters.scatter * np.exp(step),
            covariate_effects=start.covariate_effects
            + _COVARIATE_EFFECT_SD * effects[: len(start.covariate_effects)],
        )
    return hyperparameters, scale


def _scale_scores(
    data: PropertyData, pooled: PooledFit, hyperparameters: Hyperparameters, scale: Floats
) -> tuple[Floats, Floats]:
    """Each contrast's score and Fisher information on the logarithm of its own scatter.

    A contrast is informative only as far as other sources determine the true value.
    """
    residual, of_others = leave_one_out(data, pooled)
    own = source_variance(data, hyperparameters, scale)[pooled.contrast]
    whole = own + of_others + data.contrasts.noise[pooled.contrast]
    squares, part = residual**2 / whole, own / whole
    first = np.unique(data.cluster[pooled.groups.series], return_index=True)[1]
    replicated = np.bincount(pooled.groups.group[first])[pooled.groups.group] > 1
    share = pooled.share * replicated[pooled.member]
    score = part * ((STUDENT_DF + 1) * squares / (STUDENT_DF + squares) - 1)
    return share * score, share * _INFORMATION * part**2


def _scatter_step(
    term: np.ndarray,
    score: Floats,
    information: Floats,
    hyperparameters: Hyperparameters,
    start: Hyperparameters,
) -> Floats:
    """One step of Fisher scoring on the logarithm of each term's usual scatter."""
    width, prior_information = len(start.scatter), PRIOR_SAMPLE_SIZE * _INFORMATION
    gradient = group_sum(term, score, width) - prior_information * np.log(
        hyperparameters.scatter / start.scatter
    )
    return np.clip(
        gradient / (group_sum(term, information, width) + prior_information),
        -_MAX_LOG_STEP,
        _MAX_LOG_STEP,
    )


def _effects(
    design: sparse.csr_array, effects: Floats, score: Floats, information: Floats
) -> Floats:
    """One step of Fisher scoring on the random effects, which are standard normal."""
    used = np.flatnonzero(information > _MIN_INFORMATION)
    if not len(used):
        return effects
    root, rows = np.sqrt(information[used]), design[used]
    working = root * (rows @ effects) + score[used] / root
    return lsqr(
        rows * root[:, None], working, damp=1.0, atol=_LSQR_TOLERANCE, btol=_LSQR_TOLERANCE
    )[0]


def _typical_liquid(
    pooled: PooledFit, hyperparameters: Hyperparameters, start: Hyperparameters
) -> Hyperparameters:
    """The typical liquid, from the surfaces whose own data determine each term."""
    typical, level_slope, spread = (
        start.typical.copy(),
        start.level_slope.copy(),
        start.spread.copy(),
    )
    errors = np.sqrt(np.diagonal(pooled.covariance, axis1=1, axis2=2))
    for term in range(len(typical)):
        determined = (
            errors[:, term] < _MAX_ERROR_SHARE * PRIOR_INFLATION * hyperparameters.spread[term]
        )
        if determined.sum() < PRIOR_SAMPLE_SIZE:
            continue
        level = (pooled.coefficients[determined, 0] - typical[0]) * (term > 0)
        found = _robust_line(level, pooled.coefficients[determined, term])
        data_share = determined.sum() / (determined.sum() + PRIOR_SAMPLE_SIZE)
        typical[term] += data_share * (found[0] - typical[term])
        level_slope[term] += data_share * (found[1] - level_slope[term])
        spread[term] = np.sqrt(data_share * found[2] ** 2 + (1 - data_share) * spread[term] ** 2)
    return replace(hyperparameters, typical=typical, level_slope=level_slope, spread=spread)


def _robust_line(x: Floats, y: Floats) -> tuple[float, float, float]:
    """Intercept, slope and standard deviation, by Cauchy regression and the median residual."""
    design = np.column_stack([np.ones(len(x)), x])
    line = np.array([np.median(y), 0.0])
    for _ in range(_REWEIGHTINGS):
        residual = y - design @ line
        sd = MAD_TO_SD * np.median(np.abs(residual)) + _MIN_SD
        root = 1 / np.hypot(1, residual / (_CAUCHY_SCALE * sd))
        line += np.linalg.lstsq(design * root[:, None], residual * root)[0]
    return line[0], line[1], float(sd)
