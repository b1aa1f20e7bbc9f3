"""Predictions from the stored Gaussian process."""

from collections.abc import Sequence

import numpy as np

from pipeline.analysis.prediction import kernel
from pipeline.analysis.prediction.applicability import ion_classes, unsupported_structure
from pipeline.analysis.prediction.curves import curve_of
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.informant import informed_level
from pipeline.analysis.prediction.intervals import (
    CurveTerms,
    LiquidDetails,
    PredictedValues,
    TermSettings,
    level_half_width,
    values_from_terms,
)
from pipeline.analysis.prediction.salts import Floats, Rows, SaltFeatures, pair_of, tabulate
from pipeline.analysis.prediction.stored import StoredTables
from pipeline.chemistry.liquids import Liquid
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.transitions import quantities

_BLOCK_ROWS = 500
"""Salts are taken so many at a time, which keeps their matrices in the processor's cache."""


class GaussianProcess:
    def __init__(self, stored: StoredTables, property_: str, settings: TermSettings) -> None:
        self.property_, self.settings, self.limits = property_, settings, settings["level"]
        weights = stored.records("prediction_weights", property_)
        self.labels = sorted({row["liquid"] for row in weights})
        position = {label: row for row, label in enumerate(self.labels)}
        self.weights = {term: np.zeros(len(position)) for term in {row["term"] for row in weights}}
        self.noise = np.zeros(len(position))
        for row in weights:
            self.weights[row["term"]][position[row["liquid"]]] = row["weight"]
            if row["term"] == "level":
                self.noise[position[row["liquid"]]] = row["noise_variance"]
        pairs = stored.pairs
        self.pairs = [pairs[label] for label in self.labels]
        self.ions = stored.descriptors

        self.informant = quantities()[property_].prediction.informant or ""
        self.informant_levels = {
            pairs[row["liquid"]]: row["observed"]
            for row in stored.records("prediction_weights", self.informant)
            if "informant" in settings and row["term"] == "level"
        }
        self.factor: _CholeskyFactor | None = None

    def answer(
        self, liquids: Sequence[Liquid], rows: Rows, temperature_k: Floats, pressure_mpa: Floats
    ) -> tuple[PredictedValues, list[LiquidDetails]]:
        """The predicted value for the liquid of each of `rows`, and each liquid's details."""
        pairs = [pair_of(liquid) for liquid in liquids]
        ions = {ion: self.ions.get(ion) or describe(ion) for ion in set().union(*pairs)}
        both = tabulate([*self.pairs, *pairs], self.ions | ions)
        measured = both.take(slice(len(self.pairs)))
        queried = both.take(slice(len(self.pairs), None))

        needed = set(self.settings)
        if (pressure_mpa == STANDARD_PRESSURE_MPA).all():
            needed.discard("pressure")
        blocks = [
            self._posterior(queried.take(slice(start, start + _BLOCK_ROWS)), measured, needed)
            for start in range(0, len(pairs), _BLOCK_ROWS)
        ]
        means = {term: np.concatenate([block[0][term] for block in blocks]) for term in needed}
        variance = np.concatenate([block[1] for block in blocks])
        nearest = [near for block in blocks for near in block[2]]

        half = level_half_width(self.settings["level"], variance)
        observed = np.array([self.informant_levels.get(pair, np.nan) for pair in pairs])
        if "informant" in means:
            residual = observed - means.pop("informant")
            means["level"], half = informed_level(
                self.settings["informant"], means["level"], half, residual
            )
        baseline = curve_of(self.property_).baseline(queried.sums)
        terms = CurveTerms(baseline, level_half_width=half, **means).take(rows)

        classes = {smiles: ion_classes(ion) for smiles, ion in ions.items()}
        # Few salts hold an unusual element, and only they need the training ions' classes.
        trained = set().union(*self.pairs) if any(classes.values()) else ()
        known = set().union(*(ion_classes(self.ions[ion]) for ion in trained))
        largest = measured.sums.volume.max()
        details = [
            LiquidDetails(
                "gaussian_process",
                near,
                unsupported_structure(classes[cation] | classes[anion], size, known, largest),
                (self.informant,) if is_informed else (),
            )
            for (cation, anion), size, near, is_informed in zip(
                pairs, queried.sums.volume, nearest, np.isfinite(observed), strict=True
            )
        ]
        return values_from_terms(
            self.property_, terms, self.settings, temperature_k, pressure_mpa
        ), details

    def _posterior(
        self, queried: SaltFeatures, measured: SaltFeatures, terms: set[str]
    ) -> tuple[dict[str, Floats], Floats, list[tuple[str, ...]]]:
        """The mean of each term, the variance of the level, and the nearest liquids."""
        level = self.settings["level"]
        if self.factor is None:
            # Factorising takes less time than reading a stored factor would.
            covariance = kernel.Kernel(measured, measured).covariance(level)
            covariance[np.diag_indices_from(covariance)] += self.noise
            self.factor = _CholeskyFactor(covariance)
        between = kernel.Kernel(queried, measured)
        of_level = between.covariance(level)
        means = {}
        for term in terms:
            means[term] = np.full(len(of_level), self.settings[term]["mean"])
            if term in ("level", "informant"):
                means[term] += of_level @ self.weights[term]
            elif term in self.weights:
                means[term] += between.covariance(self.settings[term]) @ self.weights[term]
        variance = kernel.prior_variance(level, queried) - self.factor.explained_variance(of_level)
        nearest = kernel.nearest(kernel.distances(level, queried, measured), self.labels)
        return means, np.maximum(variance, 0), nearest


class _CholeskyFactor:
    """NumPy has no triangular solver, and importing SciPy's takes longer than this one runs."""

    _BLOCK = 128

    def __init__(self, covariance: Floats) -> None:
        self.lower = np.linalg.cholesky(covariance)
        starts = range(0, len(covariance), self._BLOCK)
        self.blocks = [slice(start, start + self._BLOCK) for start in starts]
        self.inverses = [np.linalg.inv(self.lower[block, block]) for block in self.blocks]

    def explained_variance(self, cross_covariance: Floats) -> Floats:
        """kᵀ K⁻¹ k for each row k, by forward substitution in blocks."""
        solved = cross_covariance.T.copy()
        for block, inverse in zip(self.blocks, self.inverses, strict=True):
            solved[block] -= self.lower[block, : block.start] @ solved[: block.start]
            solved[block] = inverse @ solved[block]
        return np.einsum("ij,ij->j", solved, solved)
