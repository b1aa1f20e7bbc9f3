"""The 95 % interval for an independent measurement.

Its width is a quantile regression: sources are left out in turn, and their distance from the rest
is explained by what the rest show, such as how few they are and how well they agree.
"""

from dataclasses import replace

import numpy as np

from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.groups import Mask, extreme, quantile, total, variance
from pipeline.analysis.consensus.model.hyperparameters import SIGNS, Hyperparameters
from pipeline.analysis.consensus.model.learning import START_WORTH
from pipeline.analysis.consensus.model.pooling import GROSS, Pool, leaving_out, pool
from pipeline.analysis.consensus.model.surfaces import CURVATURE, STRIDE, Surfaces, surfaces_of
from pipeline.equations.scoring import COVERAGE
from pipeline.equations.surface import (
    Floats,
    basis,
    basis_slope,
    covers,
    half_width,
    reduced_temperature,
    surface_value,
)
from schemas.conditions import STANDARD_PRESSURE_MPA

_PANELS = 4
"""Panels a liquid when the width is learnt."""
_POINTS = 15
"""A series counts for at most this many points."""
_SIGN_DOUBT = np.array([0.4, 0.3, 0.15, 0.15, 0.25, 0.3])
"""Prior standard deviation of the effect of each of `SIGNS` about its starting value."""
_NORMAL_95 = 1.96
_TOLD = 8.0
"""A conflict of this many times the usual scatter is told with the value."""


def recommend(evidence: Evidence, pooled: Pool, figures: Hyperparameters) -> Surfaces:
    """Each panel's surface with its interval. Besides the table's columns it has `SIGNS`, and
    `dissent`: the distance of a source whom the others cannot outvote, or 0 if it is near; and
    `rival`: the same, or 0 unless it is so far that it sets the width."""
    surfaces = surfaces_of(evidence, pooled, figures)
    columns, covariance = dict(surfaces.columns), pooled.covariance
    panel, scatter = pooled.panels.panel, figures.scatter
    low, high = columns["temperature_min_k"], columns["temperature_max_k"]
    middles = (evidence.ranges["temperature_min_k"] + evidence.ranges["temperature_max_k"]) / 2
    weight = pooled.weight[pooled.level]
    centre_k = total(panel, weight * middles[pooled.panels.series], 0) / total(panel, weight, 0)

    centre, *ends = (
        reduced_temperature(t, evidence.form.bend_per_k) for t in (centre_k, low, high)
    )
    at_centre, *at_ends = (variance(basis(x, 0 * x), covariance) for x in (centre, *ends))
    reach = sum((x - centre) ** 2 for x in ends) + 0.01
    tilt = sum(np.maximum(at_end - at_centre, 0) for at_end in at_ends) / reach
    of_slope = np.maximum(*(variance(basis_slope(x), covariance) for x in ends))
    of_pressure = variance(basis(centre, 0 * centre + 0.1) - basis(centre, 0 * centre), covariance)
    # The loosely held prior overstates how little is known without data.
    of_pressure = np.minimum(100 * of_pressure, figures.spread[2] ** 2)

    columns |= _signs(evidence, pooled, figures, at_centre)
    width = scatter[0] * np.exp(figures.signs @ [columns[name] for name in SIGNS])
    rival = _rival(pooled)
    in_step = width / np.sqrt(scatter[0] ** 2 + at_centre)
    bending = STRIDE * np.hypot(figures.spread[CURVATURE], figures.typical[CURVATURE])
    columns |= {
        "temperature_centre_k": centre_k.clip(low, high),
        "uncertainty_pct": 100 * np.sqrt(at_centre),
        "rival": np.where(rival > np.minimum(width, GROSS * scatter[0]), rival, 0),
        "dissent": np.where(rival > np.minimum(width, _TOLD * scatter[0]), rival, 0),
        "width": np.maximum(width, rival + width / 2),
        "width_per_x": in_step * np.sqrt(scatter[1] ** 2 + tilt),
        "width_per_q": in_step * scatter[2],
        "widening_per_x": _NORMAL_95 * np.sqrt(of_slope + bending**2),
        "widening_per_q": _NORMAL_95 * np.sqrt(of_pressure + figures.spread[2] ** 2 / 4),
    }
    return Surfaces(columns, covariance)


def _signs(
    evidence: Evidence, pooled: Pool, figures: Hyperparameters, at_centre: Floats
) -> dict[str, Floats]:
    panel, usual = pooled.panels.panel, figures.scatter[0]
    votes = pooled.vote[pooled.level]
    voices = total(panel, votes, 0)
    distances = np.minimum(np.abs(pooled.residual[pooled.level]) / usual, 20)
    # Two imagined sources at the usual distance stand in where there are few real ones.
    disagreement = (total(panel, votes * distances, 0) + 2 * 2) / (voices - 1 + 2) / 2
    level = (pooled.coefficients[:, 0] - figures.typical[0]) / figures.spread[0]
    # A lone source's record may rest on the very source that is left out to test it, which would
    # make it seem to foretell that one's distance. So only its traits speak for it.
    alone = np.isclose(voices, 1)
    by_traits = total(panel, votes * (evidence.traits @ figures.traits)[pooled.panels.series], 0)
    doubt = np.where(alone, np.exp(2 * by_traits * alone), at_centre / usual**2)
    return {
        "constant": np.ones(len(voices)),
        "fewness": 1 / voices,
        "disagreement": np.log(disagreement),
        "uncertainty": np.log1p(doubt) / 2,
        "level": level.clip(-2, 2),
        "alone": 1.0 * alone,
    }


def _rival(pooled: Pool) -> Floats:
    """The distance within which lie more than half of each panel's credible sources."""
    panel, size = pooled.panels.panel, pooled.panels.size
    credible = pooled.plausibility > extreme(np.fmax, panel, pooled.plausibility, size)[panel] / 10
    votes = pooled.vote[pooled.level] * credible
    return quantile(panel, np.abs(pooled.residual[pooled.level]), votes, 0.501, size)


def learn_width(
    evidence: Evidence, figures: Hyperparameters, scale: Floats, present: Mask
) -> Hyperparameters:
    """`figures` with the effects of the signs learnt from the `present` series."""
    panels, judged_by = leaving_out(
        evidence.liquid, evidence.party, present & ~evidence.reprint, present, _PANELS
    )
    if not panels.size:
        return figures
    surfaces = recommend(evidence, pool(evidence, panels, figures, scale), figures)
    points = evidence.points
    chosen = (judged_by[points.series] >= 0) & (points.pressure_mpa == STANDARD_PRESSURE_MPA)
    series, state = points.series[chosen], (points.temperature_k[chosen], STANDARD_PRESSURE_MPA)
    surface = surfaces.at(judged_by[series])
    distance = np.abs(points.y[chosen] - np.log(surface_value(surface, *state))) + 1e-12
    weight = np.minimum(1, _POINTS / np.bincount(series)[series])
    weight *= covers(surface, *state) & (surface["rival"] == 0)
    signs = np.column_stack([surface[name] for name in SIGNS])
    excess = np.log(distance / half_width(surface, *state))
    step = _quantile_line(signs, excess, weight)
    lone = (surface["alone"] > 0) & (weight > 0)
    step[SIGNS.index("alone")] += _margin(
        (excess - signs @ step)[lone], weight[lone], len(np.unique(evidence.liquid[series[lone]]))
    )
    return replace(figures, signs=figures.signs + step)


def _margin(excess: Floats, weight: Floats, liquids: int) -> float:
    """What a lone source's width lacks to cover the next liquid, in the logarithm.

    Few liquids have just two sources, and their worst twentieth is a handful of papers, which says
    too little of the next. So this doubles the 90 % quantile, as a Cauchy tail does to reach 95 %.
    It never narrows the interval, since a few agreeing pairs may be one laboratory's.
    """
    if not liquids:
        return 0.0
    most = quantile(np.zeros(len(excess), dtype=np.intp), excess, weight, 0.9, 1)[0]
    return liquids / (liquids + START_WORTH) * max(float(most + np.log(2)), 0)


def _quantile_line(design: Floats, y: Floats, weight: Floats) -> Floats:
    """Ridge quantile regression, by Hunter and Lange's majorise-minimise steps."""
    # The points of a series share one error, so that ten of them are about one observation.
    weighted = design.T * weight / 10
    ridge = np.diag(0.3 / _SIGN_DOUBT**2)
    line = np.zeros(design.shape[1])
    for _ in range(60):
        closeness = 1 / (np.abs(y - design @ line) + 0.02)
        right = weighted @ (closeness * y + 2 * COVERAGE - 1)
        line = np.linalg.solve((weighted * closeness) @ design + 2 * ridge, right)
    return line
