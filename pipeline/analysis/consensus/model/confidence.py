"""The 95 % confidence interval of a recommended value, from the evidence near each temperature.

Its square is a sum of variance components, whose coefficients are calibrated on the corpus:
docs/methods/consensus-model.md has the equations.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.grouped import Indices, group_quantile, group_sum
from pipeline.analysis.consensus.model.intervals import MAJORITY, REPORTED_CONFLICT
from pipeline.equations.surface import KNOTS, Floats, reduced_temperature, surface_logarithm

_COMMON_ERROR = 0.3
"""The error that all sources may share, as a share of the usual scatter.

No comparison of sources can reveal it, so it is assumed: about that of a calibration standard.
"""
_NEARBY_X = 0.25
"""A source whose data end this far away in x counts as a quarter of a source."""
_MAX_DISAGREEMENT = 25
"""In units of the usual scatter: one wild source among many says little about the others."""
_MAX_RIVAL_RATIO = 30
"""A source this many times off has a wrong unit, and is no evidence either way."""
_CONFIRMATIONS = 2
"""With this many further sources, no prediction widens g beyond the prediction interval."""
_PREVAILING_TRUST = 0.8
"""Sources with this share of the trust prevail over the others, even without a majority."""
_CONFLICT_MARGIN = 1.1
"""An interval that spans a conflict reaches a little beyond the other side's value."""


@dataclass(frozen=True)
class ConfidenceCoefficients:
    """Factors on each component, and how fast each falls with the number of sources.

    The defaults are about those of the corpus's properties together.
    """

    scatter: float = 1.6
    disagreement: float = 2.6
    sources_decay: float = 0.75
    residual: float = 1.4
    predicted_sd: float = 0.2
    structure_decay: float = 0.28
    unpredicted: float = 0.7
    unpredicted_decay: float = 1.0
    temperature_slope: float = 6.0
    pressure_slope: float = 7.0


@dataclass(frozen=True)
class Evidence:
    """Recommended surfaces, and a member for each of their sources, sorted by `group`."""

    surfaces: dict[str, Floats]
    members: dict[str, Floats]
    """Each source's own surface."""
    group: Indices
    """The row of `surfaces` that a member belongs to."""
    share: Floats
    """1 over the number of members with which it shares an author or its numbers, itself too."""
    scatter: Floats
    """A member's expected scatter, in the logarithm."""
    residual: Floats
    """For each surface, ln(value / prediction from other liquids); NaN without a prediction."""
    predicted_sd: Floats

    def deviation(self, temperature_k: Floats, pressure_mpa: Floats) -> Floats:
        """ln(member / consensus), at one state for each member."""
        consensus = {name: values[self.group] for name, values in self.surfaces.items()}
        state = temperature_k, pressure_mpa
        return surface_logarithm(self.members, *state) - surface_logarithm(consensus, *state)


@dataclass(frozen=True)
class LocalEvidence:
    """What bears on each surface at one temperature. All but the count are in the logarithm."""

    count: Floats
    """The effective number of independent sources."""
    scatter: Floats
    disagreement: Floats
    conflict: Floats
    """The half-width that spans a conflict in which no side prevails, or 0."""
    residual: Floats
    predicted_sd: Floats
    prediction_width: Floats
    """Of the surface's prediction interval, which stands in where structure is no witness."""


def local_evidence(evidence: Evidence, temperature_k: Floats, usual: float) -> LocalEvidence:
    """At one temperature for each surface. `usual` is the usual scatter between sources."""
    members, group, size = evidence.members, evidence.group, len(temperature_k)
    nearest_k = temperature_k[group].clip(
        members["temperature_min_k"], members["temperature_max_k"]
    )
    distance = np.abs(evidence.deviation(nearest_k, members["pressure_min_mpa"]))
    x, nearest_x = (
        reduced_temperature(t, members["bend_per_k"]) for t in (temperature_k[group], nearest_k)
    )
    rival = distance < np.log(_MAX_RIVAL_RATIO)
    rival |= group_sum(group, rival, size)[group] == 0
    weight = evidence.share * rival / (1 + ((x - nearest_x) / _NEARBY_X) ** 2) ** 2
    trust = weight / np.hypot(evidence.scatter, members["rms_residual_pct"] / 100)
    count = group_sum(group, weight, size)
    conflict = np.minimum(
        group_quantile(group, distance, weight, MAJORITY, size),
        group_quantile(group, distance, trust, _PREVAILING_TRUST, size),
    )
    capped = np.minimum(distance, _MAX_DISAGREEMENT * usual)
    return LocalEvidence(
        count=np.maximum(count, 1),
        scatter=count / group_sum(group, trust, size),
        disagreement=group_sum(group, trust * capped, size) / group_sum(group, trust, size),
        conflict=np.where(conflict > REPORTED_CONFLICT * usual, _CONFLICT_MARGIN * conflict, 0),
        residual=evidence.residual,
        predicted_sd=evidence.predicted_sd,
        prediction_width=evidence.surfaces["width"],
    )


def local_half_width(local: LocalEvidence, factors: ConfidenceCoefficients, usual: float) -> Floats:
    of_sources = np.hypot(
        factors.scatter * local.scatter, factors.disagreement * local.disagreement
    )
    further = local.count - 1
    predicted = np.hypot(
        factors.residual * local.residual, factors.predicted_sd * local.predicted_sd
    ) * np.exp(-factors.structure_decay * further)
    predicted /= np.hypot(1, (further / _CONFIRMATIONS) ** 2 * predicted / local.prediction_width)
    unpredicted = local.prediction_width / local.count**factors.unpredicted_decay
    of_structure = np.where(np.isnan(predicted), factors.unpredicted * unpredicted, predicted)
    own = np.hypot(of_sources / local.count**factors.sources_decay, of_structure)
    return np.maximum(np.hypot(own, _COMMON_ERROR * usual), local.conflict)


def knot_half_widths(
    evidence: Evidence, factors: ConfidenceCoefficients, usual: float
) -> dict[str, Floats]:
    """g at evenly spaced temperatures across each surface's range."""
    knots_k = np.linspace(
        evidence.surfaces["temperature_min_k"], evidence.surfaces["temperature_max_k"], len(KNOTS)
    )
    return {
        name: local_half_width(local_evidence(evidence, knot_k, usual), factors, usual)
        for name, knot_k in zip(KNOTS, knots_k, strict=True)
    }
