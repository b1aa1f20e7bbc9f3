"""How well the consensus foretells papers that it has not seen."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.groups import Indices, Mask, dot, total
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.intervals import learn_width, recommend
from pipeline.analysis.consensus.model.learning import learn
from pipeline.analysis.consensus.model.pooling import leaving_out, pool
from pipeline.equations.scoring import COVERAGE, interval_score
from pipeline.equations.surface import Floats, Surface, covers, half_width, surface_value
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA
from schemas.shared_constants import MAX_EXTRAPOLATION_K, MAX_EXTRAPOLATION_MPA

SCORED_K = (273.0, 374.0)
OTHERS = 3
_MOST_SERIES = 8000
"""A trial on more than this would take longer and tell no more."""


@dataclass(frozen=True)
class Trial:
    """Errors and widths in the logarithm, for each of all points; NaN where not foretold."""

    leaver: Indices
    """For each series, what it left with: its voice, or its whole party."""
    error: Floats
    half_width: Floats
    covered: Mask
    """Inside the range of the other sources."""
    reached: Mask
    """Within the limits of extrapolation from that range."""


def leave_papers_out(
    evidence: Evidence,
    leaver: Indices,
    start: Hyperparameters,
    wanted: Mask,
    folds: int,
    panels: int,
) -> Trial:
    """Foretell the `wanted` points from the other papers. Strays count like any other point.

    `leaver` is `evidence.voice`, or `evidence.party` if a paper's reprints are to leave with it.
    The figures and the authors' records are learnt without the paper's whole fold. The surface
    lacks the leaver alone, unless its fold has more than `panels` on the liquid.
    """
    points = evidence.all_points
    judged = total(points.series, wanted, len(evidence.liquid)) > 0
    sampled = _sample_of_liquids(evidence)
    error, width = np.full((2, len(wanted)), np.nan)
    covered, reached = np.zeros((2, len(wanted)), dtype=bool)
    for fold in range(folds):
        hidden = evidence.source % folds == fold
        others, judged_by = leaving_out(
            evidence.liquid, leaver, hidden & judged, np.ones_like(judged), panels
        )
        if not others.size:
            continue
        unrelated = sampled & ~np.isin(evidence.party, evidence.party[hidden])
        figures, scale = learn(evidence, start, unrelated)
        figures = learn_width(evidence, figures, scale, unrelated)
        surfaces = recommend(evidence, pool(evidence, others, figures, scale), figures)
        now = wanted & (judged_by[points.series] >= 0)
        surface = surfaces.at(judged_by[points.series[now]])
        state = points.temperature_k[now], points.pressure_mpa[now]
        error[now] = points.y[now] - np.log(surface_value(surface, *state))
        width[now] = half_width(surface, *state)
        covered[now], reached[now] = covers(surface, *state), _within_limits(surface, *state)
    return Trial(leaver, error, width, covered, reached)


def _within_limits(surface: Surface, temperature_k: Floats, pressure_mpa: Floats) -> Mask:
    near_k = temperature_k.clip(surface["temperature_min_k"], surface["temperature_max_k"])
    near_mpa = pressure_mpa.clip(surface["pressure_min_mpa"], surface["pressure_max_mpa"])
    return (np.abs(near_k - temperature_k) <= MAX_EXTRAPOLATION_K) & (
        np.abs(near_mpa - pressure_mpa) <= MAX_EXTRAPOLATION_MPA
    )


def scored_points(evidence: Evidence, leaver: Indices) -> Mask:
    """Those at usual conditions, on liquids that enough others have measured; each leaver once."""
    points = evidence.all_points
    usual = (points.temperature_k >= SCORED_K[0]) & (points.temperature_k <= SCORED_K[1])
    usual &= points.pressure_mpa == STANDARD_PRESSURE_MPA
    usual &= ~(evidence.reprint & (leaver[evidence.original] == leaver))[points.series]
    usual &= _sample_of_liquids(evidence)[points.series]
    return usual & (leavers_on_liquid(evidence, leaver, usual) > OTHERS)


def count_series(evidence: Evidence, chosen: Mask) -> int:
    """The number of liquid-and-paper series that the chosen points belong to."""
    return len(np.unique(evidence.voice[evidence.all_points.series[chosen]]))


def _sample_of_liquids(evidence: Evidence) -> Mask:
    """The series on every liquid or, in a very large workspace, on every nth."""
    return evidence.liquid % (1 + len(evidence.liquid) // _MOST_SERIES) == 0


def leavers_on_liquid(evidence: Evidence, leaver: Indices, counted: Mask) -> Indices:
    """For each point, how many leavers have `counted` points on its liquid."""
    series = evidence.all_points.series
    first = np.unique(leaver[series[counted]], return_index=True)[1]
    counts = np.bincount(evidence.liquid[series[counted]][first], minlength=evidence.liquid[-1] + 1)
    return counts[evidence.liquid[series]]


def _pooled_error(evidence: Evidence, leaver: Indices, chosen: Mask) -> Floats:
    """The baseline: least squares through every chosen point of the other sources.

    ln value is a line in T or, for a transport property, a parabola in 1/T.
    """
    points, transport = evidence.all_points, evidence.form.activated
    series = points.series[chosen]
    y, ratio = points.y[chosen], points.temperature_k[chosen] / ROOM_K
    x = 1 / ratio - 1 if transport else ratio - 1
    terms = np.vander(x, 3 if transport else 2)
    products = terms[:, :, None] * np.column_stack([terms, y])[:, None, :]
    _, first, owner = np.unique(leaver[series], return_index=True, return_inverse=True)
    liquid = evidence.liquid[series]
    own, every = (np.zeros((group.max() + 1, *products.shape[1:])) for group in (owner, liquid))
    np.add.at(own, owner, products)
    np.add.at(every, liquid, products)
    others = every[liquid[first]] - own
    fitted = np.linalg.pinv(others[..., :-1], rcond=1e-11) @ others[..., -1:]
    return y - dot(terms, fitted[owner, :, 0])


def scores(evidence: Evidence, trial: Trial, chosen: Mask) -> dict[str, float]:
    """The figures of `recommended_accuracy`, over the chosen points."""
    voice = np.unique(evidence.voice[evidence.all_points.series[chosen]], return_inverse=True)[1]
    distance, width = np.abs(trial.error[chosen]), trial.half_width[chosen]

    def median_error(error: Floats) -> float:
        sums = total(voice, np.abs(np.expm1(error)), 0)
        return 100 * float(np.median(sums / np.bincount(voice)))

    def score_pct(half: Floats) -> float:
        return 100 * interval_score(-half, half, distance)

    return {
        "n_series": int(voice.max()) + 1,
        "n_points": len(voice),
        "median_error_pct": median_error(trial.error[chosen]),
        "pooled_error_pct": median_error(_pooled_error(evidence, trial.leaver, chosen)),
        "coverage_pct": 100 * float(np.mean(distance <= width)),
        "interval_score_pct": score_pct(width),
        # The quantile minimises the score, so no constant width does better.
        "constant_score_pct": score_pct(np.quantile(distance, COVERAGE, method="inverted_cdf")),
    }
