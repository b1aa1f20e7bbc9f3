"""The consensus of a panel of data sets: Student-t errors, by reweighted least squares."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.groups import (
    Indices,
    Mask,
    dot,
    members,
    quantile,
    rank,
    total,
    variance,
)
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters, shape_prior
from pipeline.equations.surface import POWERS, Floats

FREEDOM = 2.0
"""Degrees of freedom of the sources' errors: most lie close, a few very far."""
GROSS = 25.0
"""A level this many times the usual scatter from the consensus is set aside."""
LOOSENESS = 2.0
"""The typical shape is held loosely, so that a liquid's own data prevail over it."""
_HEEDED = 0.1
"""The share of the usual scatter that is allowed for in an opinion that none opposes."""
_OWN_SHARE = 1 / 3
"""The share of a data set's variance that follows its record; the rest is any sample's."""
_USUAL_VOTES = 6
"""With more votes than this dissent is judged more sharply, as the crowd's peak is then clear."""
_MEDIAN_STEPS, _STUDENT_STEPS = 3, 8


@dataclass(frozen=True)
class Panels:
    """Sets of series on one liquid, each to be pooled: a row a seat, sorted by panel."""

    panel: Indices
    series: Indices

    @property
    def size(self) -> int:
        return int(self.panel[-1]) + 1 if len(self.panel) else 0


@dataclass(frozen=True)
class Pool:
    """The consensus of each panel, and what became of each seat and each of its opinions."""

    panels: Panels
    coefficients: Floats
    covariance: Floats
    aside: Mask
    plausibility: Floats
    """How usual a seat's level is for any liquid."""
    seat: Indices
    opinion: Indices
    vote: Floats
    """1 over the number of opinions that the party has on that term in the panel."""
    residual: Floats
    robustness: Floats
    """The factor on an opinion's weight for its residual: 1 at none, 0 if set aside."""
    weight: Floats
    level: Indices
    """Where each seat's level is in the arrays of opinions."""


def by_group(group: Indices, chosen: Mask | None = None) -> Panels:
    """A panel of the chosen series for each liquid or voice that has any."""
    series = np.arange(len(group)) if chosen is None else np.flatnonzero(chosen)
    return Panels(np.unique(group[series], return_inverse=True)[1], series)


def leaving_out(
    liquid: Indices, party: Indices, judged: Mask, present: Mask, most: int
) -> tuple[Panels, Indices]:
    """Panels of the `present` series, and for each `judged` series one without its party, or −1.

    A liquid gets at most `most` panels, so that the work grows linearly. Where more of its parties
    are judged, a panel lacks several.
    """
    parties, first = np.unique(party[judged], return_index=True)
    home = liquid[judged][first]
    keys, of_party = np.unique(
        home * most + rank(home, parties.astype(float)) % most, return_inverse=True
    )
    absent_from = np.full(party.max() + 1, -1)
    absent_from[parties] = of_party
    panel, series = members(liquid, keys // most)
    seated = present[series] & (absent_from[party[series]] != panel)
    filled, panel = np.unique(panel[seated], return_inverse=True)
    renumbered = np.full(len(keys) + 1, -1)
    renumbered[filled] = np.arange(len(filled))
    return Panels(panel, series[seated]), np.where(judged, renumbered[absent_from[party]], -1)


def source_variance(evidence: Evidence, figures: Hyperparameters, scale: Floats) -> Floats:
    """Each opinion's variance from the error that its series' points share."""
    opinions = evidence.opinions
    return scale[opinions.series] ** 2 * (opinions.contrast**2 @ figures.scatter**2)


def pool(
    evidence: Evidence,
    panels: Panels,
    figures: Hyperparameters,
    scale: Floats,
    *,
    tempered: bool = True,
) -> Pool:
    """Pool each panel. `scale` is each series' scatter as a multiple of the usual one.

    Untempered, this is the model's most probable surface. Tempered, a poor record costs trust but a
    fine one buys little, so that it cannot outvote the many; dissent is judged on the usual scale;
    and a dissenting level casts doubt on its data set's slopes. That foretells the next paper
    better, on each half of the liquids. The covariance is the model's.
    """
    opinions = evidence.opinions
    seat, opinion = members(opinions.series, panels.series)
    panel, level = panels.panel[seat], np.flatnonzero(opinions.term[opinion] == 0)
    contrast, value = opinions.contrast[opinion], opinions.value[opinion]
    own, usual = (
        (opinions.noise + source_variance(evidence, figures, scale**power))[opinion]
        for power in (1, 0)
    )
    vote = _votes(evidence, panels, seat, opinion)
    if tempered:
        trust = vote / (usual + _OWN_SHARE * (own - usual))
        tolerance = usual * np.sqrt(_USUAL_VOTES / total(panels.panel, vote[level], 0))[panel]
    else:
        trust, tolerance = vote / own, FREEDOM * own
    unopposed = _unopposed(panel, opinions.term[opinion]) & tempered
    trust = np.where(unopposed, 1 / (opinions.noise[opinion] + usual * _HEEDED**2), trust)
    tolerance = np.where(unopposed, np.inf, tolerance)
    follows_level = (opinions.term[opinion] > 0) & ~unopposed & tempered
    system = _NormalEquations(evidence, figures, panel, opinion, panels.size)

    aside, plausibility = _first_look(panels, contrast[level], value[level], trust[level], figures)
    robustness = (~aside[seat]).astype(float)
    for step in range(_MEDIAN_STEPS + _STUDENT_STEPS):
        residual = value - dot(contrast, system.solve(trust * robustness)[1][panel])
        squares = residual**2 / tolerance
        if step < _MEDIAN_STEPS:  # Student's loss has several minima; start from the median
            robustness = ~aside[seat] / np.sqrt(np.maximum(squares, 1))
            continue
        near = np.abs(residual[level]) <= GROSS * figures.scatter[0]
        aside = ~near & (total(panels.panel, near, 0) > 0)[panels.panel]
        robustness = ~aside[seat] / (1 + squares)
        robustness *= np.where(follows_level, np.sqrt(robustness[level])[seat], 1)
    weight = trust * robustness
    normal, coefficients = system.solve(weight)
    residual = value - dot(contrast, coefficients[panel])
    if tempered:
        normal, _ = system.solve(~aside[seat] * vote / (own + residual**2 / FREEDOM))
    return Pool(
        panels=panels,
        coefficients=coefficients,
        covariance=np.linalg.inv(normal).astype(float),
        aside=aside,
        plausibility=plausibility,
        seat=seat,
        opinion=opinion,
        vote=vote,
        residual=residual,
        robustness=robustness,
        weight=weight,
        level=level,
    )


def least_squares(
    evidence: Evidence, panels: Panels, figures: Hyperparameters, scale: Floats
) -> tuple[Floats, Floats]:
    """Each panel's coefficients and their covariance, with no opinion doubted."""
    seat, opinion = members(evidence.opinions.series, panels.series)
    system = _NormalEquations(evidence, figures, panels.panel[seat], opinion, panels.size)
    spread = evidence.opinions.noise + source_variance(evidence, figures, scale)
    normal, coefficients = system.solve(1 / spread[opinion])
    return coefficients, np.linalg.inv(normal).astype(float)


def _votes(evidence: Evidence, panels: Panels, seat: Indices, opinion: Indices) -> Floats:
    parties = panels.panel * len(evidence.party) + evidence.party[panels.series]
    bench = np.unique(parties, return_inverse=True)[1]
    key = bench[seat] * len(POWERS) + evidence.opinions.term[opinion]
    return 1 / np.bincount(key)[key]


def _unopposed(panel: Indices, term: Indices) -> Mask:
    """The opinions that nothing but the typical shape could contradict. The measured prevails."""
    key = panel * len(POWERS) + term
    alone = np.bincount(key)[key] == 1
    # Levels at other temperatures contest a slope.
    return alone & ((term != 1) | (total(panel, term == 0, 0) == 1)[panel])


def _first_look(
    panels: Panels, contrast: Floats, value: Floats, trust: Floats, figures: Hyperparameters
) -> tuple[Mask, Floats]:
    """The levels far from their panel's median, and the plausibility of each.

    Levels are carried to room conditions along the typical shape. Between two sources a unit apart,
    the median is the one that is more like other liquids.
    """
    stretch = np.maximum(1 + contrast @ figures.gain, 0.2)
    level = (value - contrast @ figures.typical) / stretch
    doubt = np.sqrt(contrast[:, 1:] ** 2 @ figures.spread[1:] ** 2) / stretch
    plausibility = np.exp(-np.minimum((level / figures.spread[0]) ** 2 / 2, 10))
    votes = np.sqrt(trust) * plausibility
    median = quantile(panels.panel, level, votes, 0.5, panels.size)[panels.panel]
    usual_doubt = quantile(panels.panel, doubt, votes, 0.5, panels.size)[panels.panel]
    far = np.abs(level - median) > GROSS * figures.scatter[0] + 2 * np.abs(doubt - usual_doubt)
    return far, plausibility


class _NormalEquations:
    """Every panel's weighted least squares, with the typical shape as the prior."""

    def __init__(
        self,
        evidence: Evidence,
        figures: Hyperparameters,
        panel: Indices,
        opinion: Indices,
        size: int,
    ) -> None:
        used, column = np.unique(opinion, return_inverse=True)
        contrast = evidence.opinions.contrast[used]
        self.width = contrast.shape[1]
        both = np.column_stack([contrast, evidence.opinions.value[used]])
        products = contrast[:, :, None] * both[:, None, :]
        self.products = products.reshape(len(used), self.width * (self.width + 1))
        self.layout = (column, np.searchsorted(panel, np.arange(size + 1)))
        self.shape = (size, len(used))
        self.prior = np.column_stack(shape_prior(figures, LOOSENESS))

    def solve(self, weight: Floats) -> tuple[Floats, Floats]:
        """The normal matrices and the coefficients."""
        sums = csr_array((weight, *self.layout), shape=self.shape) @ self.products
        system = sums.reshape(-1, self.width, self.width + 1) + self.prior
        return system[..., :-1], np.linalg.solve(system[..., :-1], system[..., -1:])[..., 0]


def left_out(evidence: Evidence, pooled: Pool) -> tuple[Floats, Floats]:
    """Each opinion's residual had it not been heard, and that consensus's variance; untempered."""
    panel = pooled.panels.panel[pooled.seat]
    fitted = variance(evidence.opinions.contrast[pooled.opinion], pooled.covariance[panel])
    rest = np.maximum(1 - fitted * pooled.weight, 1e-9)
    return pooled.residual / rest, fitted / rest
