"""Answers from the stored Gaussian process."""

from collections.abc import Sequence

import numpy as np

from pipeline.analysis.prediction import kernel
from pipeline.analysis.prediction.curves import packed_density
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.forecast import Forecast, Terms, Widths, Word, forecast
from pipeline.analysis.prediction.salts import Floats, Rows, pair_of, tabulate
from pipeline.analysis.prediction.stored import Read, read_descriptors, read_pairs, rows_of
from pipeline.analysis.prediction.support import kinds_of, unsupported_structure
from pipeline.chemistry.liquids import Liquid


class GaussianProcess:
    def __init__(self, read: Read, property_: str, settings: Widths) -> None:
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
    ) -> tuple[Forecast, list[Word]]:
        """A forecast for the liquid of each of `rows`, and a word on each liquid."""
        pairs = [pair_of(liquid) for liquid in liquids]
        ions = self.ions | {ion: describe(ion) for ion in set().union(*pairs) - self.ions.keys()}
        both = tabulate([*self.pairs, *pairs], ions)
        measured = both.take(slice(len(self.pairs)))
        asked = both.take(slice(len(self.pairs), None))

        across = {
            term: kernel.covariance(of, asked, measured) for term, of in self.settings.items()
        }
        means = {
            term: self.settings[term]["mean"] + across[term] @ weights
            for term, weights in self.weights.items()
        }
        level = self.settings["level"]
        # Solving here takes a tenth of a second, less than reading a stored inverse would.
        among = kernel.covariance(level, measured, measured)
        among[np.diag_indices_from(among)] += self.noise
        explained = (across["level"].T * np.linalg.solve(among, across["level"].T)).sum(axis=0)
        terms = Terms(
            level_variance=np.maximum(kernel.prior_variance(level, asked) - explained, 0),
            packed=packed_density(asked.molar_mass, asked.volume),
            **means,
        )

        cations, anions = ({pair[side] for pair in self.pairs} for side in (0, 1))
        known = set().union(
            *(kinds_of("cation", ions[ion]) for ion in cations),
            *(kinds_of("anion", ions[ion]) for ion in anions),
        )
        nearest = kernel.nearest(level, asked, measured, self.labels)
        words = []
        for (cation, anion), volume, near in zip(pairs, asked.volume, nearest, strict=True):
            kinds = kinds_of("cation", ions[cation]) | kinds_of("anion", ions[anion])
            refusal = unsupported_structure(kinds, volume, known, measured.volume.max())
            words.append(Word("gaussian_process", near, refusal))
        at_rows = terms.take(rows)
        return forecast(self.property_, at_rows, self.settings, temperature_k, pressure_mpa), words
