"""The covariance of a term between two salts.

    k(a, b) = constant + Σ variance_g · (groups_g(a) · groups_g(b))
              + v₁ · t(cations) + v₂ · t(anions) + v₃ · t(cations) · t(anions)
              + smooth / (1 + d²(a, b))

The sum is a group-contribution model. t is the Tanimoto similarity of two ions' Morgan fragments,
through which a salt learns from those with the same or a like ion. The last term is a rational
quadratic kernel; in the distance d, each feature has its own scale.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pipeline.analysis.prediction.salts import Floats, IonFeatures, Rows, SaltFeatures

Settings = Mapping[str, float]
"""`mean`, `variance:PART` and `scale:FEATURE`. A part without a variance is left out."""

_UNSEEN_FEATURE_SCALE = 1.0
"""For a group or other trait that no training liquid has: its raw value adds to the distance."""
SIMILARITIES = ("cation_similarity", "anion_similarity", "pair_similarity")
_CONSTANT_FEATURE_SD = 1e-9
"""A smaller standard deviation is rounding error, and the feature is not scaled by it."""
_RANGE_IN_SDS = 4
"""The range of a feature that is about normally distributed."""
_N_NEAREST = 3
"""The number of measured liquids that a prediction names."""
_DISTANCE_DECIMALS = 9
"""Rounding makes ties break in the same way on every machine."""


class Kernel:
    """The covariances between two sets of salts, which come from one `tabulate`."""

    def __init__(self, first: SaltFeatures, second: SaltFeatures) -> None:
        self.first, self.second = first, second
        # Many salts share an ion, so these have one row an ion, and `_ion_row` is each salt's.
        self._ion_row: dict[str, Rows] = {}
        self._products: dict[str, Floats] = {}
        self._similarity: dict[str, Floats] = {}
        for role, ions in first.ions.items():
            left, self._ion_row[role] = np.unique(ions.of_salt, return_inverse=True)
            right, columns = np.unique(second.ions[role].of_salt, return_inverse=True)
            products = _scalar_products(ions.counts[left], ions.counts[right])
            self._products[role] = products.take(columns, axis=1)
            self._similarity[role] = _tanimoto(ions, left, right).take(columns, axis=1)

    def parts(self) -> Iterator[tuple[str, Floats]]:
        """Each part at unit variance, but for the constant and the smooth one."""
        for name, block in self.first.groups.items():
            yield name, _scalar_products(block, self.second.groups[name])
        for role, rows in self._ion_row.items():
            yield role, self._products[role][rows]
        cations, anions = (self._similarity[role][rows] for role, rows in self._ion_row.items())
        yield from zip(SIMILARITIES, (cations, anions, cations * anions), strict=True)

    def covariance(self, settings: Settings) -> Floats:
        matrix = distances(settings, self.first, self.second)
        matrix += 1
        np.divide(settings["variance:smooth"], matrix, out=matrix)
        matrix += _scalar_products(
            *(_scaled_groups(settings, s) for s in (self.first, self.second))
        )
        for role, rows in self._ion_row.items():
            of_ions = _variance(settings, role) * self._products[role]
            of_ions += _variance(settings, f"{role}_similarity") * self._similarity[role]
            matrix += of_ions[rows]
        both = _variance(settings, "pair_similarity") * self._similarity["anion"]
        both = both[self._ion_row["anion"]]
        both *= self._similarity["cation"][self._ion_row["cation"]]
        matrix += both
        matrix += settings["variance:constant"]
        return matrix


def prior_variance(settings: Settings, salts: SaltFeatures) -> Floats:
    """The covariance of each salt with itself."""
    variance = (_scaled_groups(settings, salts) ** 2).sum(axis=1)
    for role, ions in salts.ions.items():
        variance += _variance(settings, role) * (ions.counts[ions.of_salt] ** 2).sum(axis=1)
    return variance + sum(_variance(settings, p) for p in ("constant", "smooth", *SIMILARITIES))


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between the rows of two matrices."""
    squares = (-2 * first) @ second.T
    squares += (first * first).sum(axis=1)[:, None]
    squares += (second * second).sum(axis=1)
    return np.maximum(squares, 0, out=squares)


def distances(settings: Settings, first: SaltFeatures, second: SaltFeatures) -> Floats:
    """d², with a row for each of the first salts."""
    # A model of an earlier release has no shape features, which must then add nothing.
    scales = [
        settings.get(f"scale:{name}", 0 if "_shape:" in name else _UNSEEN_FEATURE_SCALE)
        for name in first.feature_names
    ]
    return squared_distances(first.features * scales, second.features * scales)


def standardising_scales(salts: SaltFeatures) -> Floats:
    """Scales that standardise each feature, so that two of these salts lie about 1 apart.

    A rare group has a tiny standard deviation, so the range enters the spread too.
    """
    deviation = salts.features.std(axis=0)
    spread = np.sqrt(deviation * np.ptp(salts.features, axis=0) / _RANGE_IN_SDS)
    spread = np.where(deviation > _CONSTANT_FEATURE_SD, spread, 1)
    return 1 / (spread * max(float(np.linalg.norm(deviation / spread)), 1))


def nearest(squares: Floats, labels: Sequence[str]) -> list[tuple[str, ...]]:
    """For each row of squared distances, the labels of its least."""
    remaining, columns = squares.round(_DISTANCE_DECIMALS), []
    for _ in range(min(_N_NEAREST, len(labels))):
        columns.append(remaining.argmin(axis=1))
        remaining[np.arange(len(remaining)), columns[-1]] = np.inf
    return [tuple(labels[each[row]] for each in columns) for row in range(len(squares))]


def _variance(settings: Settings, part: str) -> float:
    return settings.get(f"variance:{part}", 0.0)


def _scalar_products(first: np.ndarray, second: np.ndarray) -> Floats:
    """A few salts have few of all the groups, so the other columns are skipped."""
    if first.shape == second.shape and np.array_equal(first, second):
        return first @ first.T  # BLAS then computes only half of it
    held = first.any(axis=0)
    return first.compress(held, axis=1) @ second.compress(held, axis=1).T


def _tanimoto(ions: IonFeatures, left: Rows, right: Rows) -> Floats:
    common = _scalar_products(ions.fragments[left], ions.fragments[right])
    either = ions.n_fragments[left, None] + ions.n_fragments[right] - common
    return np.where(left[:, None] == right, 1, common / np.maximum(either, 1))


def _scaled_groups(settings: Settings, salts: SaltFeatures) -> Floats:
    return np.hstack(
        [block * _variance(settings, name) ** 0.5 for name, block in salts.groups.items()]
    )
