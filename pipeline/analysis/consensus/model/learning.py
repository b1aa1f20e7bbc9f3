"""How sources scatter and liquids differ, from the liquids that several have measured.

Empirical Bayes: every figure is drawn towards its starting value, which so stands where a
workspace has few data and fades where it has many.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.groups import Mask, total
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.pooling import (
    FREEDOM,
    LOOSENESS,
    Pool,
    by_group,
    left_out,
    pool,
    source_variance,
)
from pipeline.equations.surface import Floats

START_WORTH = 20.0
"""The starting figures count as this many observations."""
_ROUNDS = 4
_TRAIT_EFFECT, _LIQUID_EFFECT = 0.1, 0.3
_INFORMATION = 2 * FREEDOM / (FREEDOM + 3)
"""Fisher's information on the logarithm of a Student-t scale, in one observation."""


def learn(
    evidence: Evidence, start: Hyperparameters, present: Mask
) -> tuple[Hyperparameters, Floats]:
    """The figures, and every series' scatter as a multiple of the usual one.

    Only the values of the `present` series are looked at. Any other is judged by its traits and by
    its authors' record in those.
    """
    panels = by_group(evidence.liquid, present & ~evidence.reprint)
    if not panels.size:
        return start, np.exp(evidence.traits @ start.traits)
    count = len(evidence.liquid)
    liquids = sparse.csr_array(
        (np.full(count, _LIQUID_EFFECT), (np.arange(count), evidence.liquid))
    )
    design = sparse.hstack([evidence.traits * _TRAIT_EFFECT, evidence.labels, liquids]).tocsr()
    expected = evidence.traits @ start.traits
    effects = np.zeros(design.shape[1])
    figures, scale = start, np.exp(expected)
    for _ in range(_ROUNDS):
        pooled = pool(evidence, panels, figures, scale, tempered=False)
        score, information = _scale_scores(evidence, pooled, figures, scale)
        term = evidence.opinions.term[pooled.opinion]
        step = _scatter_step(term, score, information, figures, start)
        score = score - information * step[term]

        series = evidence.opinions.series[pooled.opinion]
        telling = term < 3  # level and slopes
        effects = _effects(
            design,
            effects,
            total(series, score * telling, count),
            total(series, information * telling, count),
        )
        scale = np.exp(expected + design @ effects)
        figures = replace(
            _shapes(pooled, figures, start),
            scatter=figures.scatter * np.exp(step),
            traits=start.traits + _TRAIT_EFFECT * effects[: len(start.traits)],
        )
    return figures, scale


def _scale_scores(
    evidence: Evidence, pooled: Pool, figures: Hyperparameters, scale: Floats
) -> tuple[Floats, Floats]:
    """Each opinion's score and information on the logarithm of its own scatter.

    An opinion tells of it only as far as the others pin the truth down; a lone one tells nothing.
    """
    residual, of_others = left_out(evidence, pooled)
    own = source_variance(evidence, figures, scale)[pooled.opinion]
    whole = own + of_others + evidence.opinions.noise[pooled.opinion]
    squares, part = residual**2 / whole, own / whole
    first = np.unique(evidence.party[pooled.panels.series], return_index=True)[1]
    contested = np.bincount(pooled.panels.panel[first])[pooled.panels.panel] > 1
    vote = pooled.vote * contested[pooled.seat]
    score = part * ((FREEDOM + 1) * squares / (FREEDOM + squares) - 1)
    return vote * score, vote * _INFORMATION * part**2


def _scatter_step(
    term: np.ndarray,
    score: Floats,
    information: Floats,
    figures: Hyperparameters,
    start: Hyperparameters,
) -> Floats:
    """One step of Fisher scoring on the logarithm of each term's usual scatter."""
    width, hold = len(start.scatter), START_WORTH * _INFORMATION
    gradient = total(term, score, width) - hold * np.log(figures.scatter / start.scatter)
    return np.clip(gradient / (total(term, information, width) + hold), -1, 1)


def _effects(
    design: sparse.csr_array, effects: Floats, score: Floats, information: Floats
) -> Floats:
    """One step of Fisher scoring on the random effects, which are standard normal."""
    heard = np.flatnonzero(information > 1e-6)
    if not len(heard):
        return effects
    root, rows = np.sqrt(information[heard]), design[heard]
    working = root * (rows @ effects) + score[heard] / root
    return lsqr(rows * root[:, None], working, damp=1.0, atol=1e-5, btol=1e-5)[0]


def _shapes(pooled: Pool, figures: Hyperparameters, start: Hyperparameters) -> Hyperparameters:
    """The typical liquid, from the surfaces whose own data settle each term."""
    typical, gain, spread = start.typical.copy(), start.gain.copy(), start.spread.copy()
    errors = np.sqrt(np.diagonal(pooled.covariance, axis1=1, axis2=2))
    for term in range(len(typical)):
        settled = errors[:, term] < 0.5 * LOOSENESS * figures.spread[term]
        if settled.sum() < START_WORTH:
            continue
        level = (pooled.coefficients[settled, 0] - typical[0]) * (term > 0)
        found = _robust_line(level, pooled.coefficients[settled, term])
        trust = settled.sum() / (settled.sum() + START_WORTH)
        typical[term] += trust * (found[0] - typical[term])
        gain[term] += trust * (found[1] - gain[term])
        spread[term] = np.sqrt(trust * found[2] ** 2 + (1 - trust) * spread[term] ** 2)
    return replace(figures, typical=typical, gain=gain, spread=spread)


def _robust_line(x: Floats, y: Floats) -> tuple[float, float, float]:
    """Intercept, slope and standard deviation, by Cauchy weights and the median residual."""
    design = np.column_stack([np.ones(len(x)), x])
    line = np.array([np.median(y), 0.0])
    for _ in range(6):
        residual = y - design @ line
        deviation = 1.4826 * np.median(np.abs(residual)) + 1e-12
        root = (1 + (residual / (2.385 * deviation)) ** 2) ** -0.5
        line = np.linalg.lstsq(design * root[:, None], y * root, rcond=1e-3)[0]
    return line[0], line[1], float(deviation)
