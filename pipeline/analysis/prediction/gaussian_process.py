"""Predictions from the stored Gaussian process."""

from collections.abc import Sequence

import numpy as np

from pipeline.analysis.prediction import kernel
from pipeline.analysis.prediction.applicability import ion_classes, unsupported_structure
from pipeline.analysis.prediction.curves import van_der_waals_density
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.intervals import (
    CurveTerms,
    LiquidDetails,
    PredictedValues,
    TermSettings,
    values_from_terms,
)
from pipeline.analysis.prediction.salts import Floats, Rows, pair_of, tabulate
from pipeline.analysis.prediction.stored import TableReader, read_descriptors, read_pairs, rows_of
from pipeline.chemistry.liquids import Liquid


class GaussianProcess:
    def __init__(self, read: TableReader, property_: str, settings: TermSettings) -> None:
        self.property_, self.settings, self.limits = property_, settings, settings["level"]
        columns = ("property", "term", "liquid", "weight", "noise_variance")
        stored = [
            row for row in rows_of(read, "prediction_weights", *columns) if row[0] == property_
        ]
        self.labels = sorted({liquid for _, _, liquid, _, _ in stored})
        position = {label: row for row, label in enumerate(self.labels)}
        self.weights = {term: np.zeros(len(position)) for term in settings}
        self.noise = np.zeros(len(position))
        for _, term, liquid, weight, noise in stored:
            self.weights[term][position[liquid]] = weight
            if term == "level":
                self.noise[position[liquid]] = noise
        pairs = read_pairs(read)
        self.pairs = [pairs[label] for label in self.labels]
        self.ions = read_descriptors(read)

    def answer(
        self, liquids: Sequence[Liquid], rows: Rows, temperature_k: Floats, pressure_mpa: Floats
    ) -> tuple[PredictedValues, list[LiquidDetails]]:
        """The predicted value for the liquid of each of `rows`, and each liquid's details."""
        pairs = [pair_of(liquid) for liquid in liquids]
        ions = self.ions | {ion: describe(ion) for ion in set().union(*pairs) - self.ions.keys()}
        both = tabulate([*self.pairs, *pairs], ions)
        measured = both.take(slice(len(self.pairs)))
        queried = both.take(slice(len(self.pairs), None))

        cross_covariance = {
            term: kernel.covariance(of, queried, measured) for term, of in self.settings.items()
        }
        means = {
            term: self.settings[term]["mean"] + cross_covariance[term] @ weights
            for term, weights in self.weights.items()
        }
        level = self.settings["level"]
        # Solving here takes a tenth of a second, less than reading a stored inverse would.
        training_covariance = kernel.covariance(level, measured, measured)
        training_covariance[np.diag_indices_from(training_covariance)] += self.noise
        explained = (
            cross_covariance["level"].T
            * np.linalg.solve(training_covariance, cross_covariance["level"].T)
        ).sum(axis=0)
        terms = CurveTerms(
            level_variance=np.maximum(kernel.prior_variance(level, queried) - explained, 0),
            vdw_density=van_der_waals_density(queried.molar_mass, queried.volume),
            **means,
        )

        cations, anions = ({pair[side] for pair in self.pairs} for side in (0, 1))
        known = set().union(
            *(ion_classes("cation", ions[ion]) for ion in cations),
            *(ion_classes("anion", ions[ion]) for ion in anions),
        )
        nearest = kernel.nearest(level, queried, measured, self.labels)
        details = []
        for (cation, anion), volume, near in zip(pairs, queried.volume, nearest, strict=True):
            classes = ion_classes("cation", ions[cation]) | ion_classes("anion", ions[anion])
            refusal = unsupported_structure(classes, volume, known, measured.volume.max())
            details.append(LiquidDetails("gaussian_process", near, refusal))
        at_rows = terms.take(rows)
        return values_from_terms(
            self.property_, at_rows, self.settings, temperature_k, pressure_mpa
        ), details
