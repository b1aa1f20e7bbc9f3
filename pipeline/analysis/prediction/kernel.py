"""The covariance of a term between two salts.

    k(a, b) = constant + Σ variance_g · (groups_g(a) · groups_g(b)) + smooth / (1 + d²(a, b))

The sum is a group-contribution model. The last term is a rational quadratic kernel that models its
residuals; in the distance d, each feature has its own scale.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.analysis.prediction.salts import Floats, SaltFeatures

Settings = Mapping[str, float]
"""`mean`, `variance:PART` and `scale:FEATURE`."""

_UNSEEN_FEATURE_SCALE = 1.0
"""For a feature that no training liquid has: its raw value adds to the distance."""
_CONSTANT_FEATURE_SD = 1e-9
"""A smaller standard deviation is rounding error, and the feature is not scaled by it."""
_N_NEAREST = 3
"""The number of measured liquids that a prediction names."""
_DISTANCE_DECIMALS = 9
"""Rounding makes ties break in the same way on every machine."""


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between the rows of two matrices."""
    distances = first @ second.T
    distances *= -2
    distances += (first * first).sum(axis=1)[:, None]
    distances += (second * second).sum(axis=1)
    return np.maximum(distances, 0, out=distances)


def standardising_scales(salts: SaltFeatures) -> Floats:
    """Scales that standardise each feature, so that two of these salts lie about 1 apart."""
    spread = salts.features.std(axis=0)
    return 1 / (np.where(spread > _CONSTANT_FEATURE_SD, spread, 1) * len(spread) ** 0.5)


def scaled_features(settings: Settings, salts: SaltFeatures) -> Floats:
    """The coordinates in which d is the Euclidean distance."""
    scales = [settings.get(f"scale:{name}", _UNSEEN_FEATURE_SCALE) for name in salts.feature_names]
    return salts.features * scales


def covariance(settings: Settings, first: SaltFeatures, second: SaltFeatures) -> Floats:
    """Both sets of salts come from one `tabulate`."""
    left = _scaled_groups(settings, first)
    # One array on both sides lets BLAS compute half of the product.
    right = left if second is first else _scaled_groups(settings, second)
    distances = squared_distances(
        scaled_features(settings, first), scaled_features(settings, second)
    )
    matrix = left @ right.T
    matrix += settings["variance:constant"]
    matrix += settings["variance:smooth"] / (1 + distances)
    return matrix


def prior_variance(settings: Settings, salts: SaltFeatures) -> Floats:
    """The covariance of each salt with itself."""
    linear = (_scaled_groups(settings, salts) ** 2).sum(axis=1)
    return linear + settings["variance:constant"] + settings["variance:smooth"]


def nearest(
    settings: Settings, queried: SaltFeatures, measured: SaltFeatures, labels: Sequence[str]
) -> list[tuple[str, ...]]:
    """For each queried salt, the labels of the measured ones at the least distance d."""
    distances = squared_distances(
        scaled_features(settings, queried), scaled_features(settings, measured)
    )
    order = np.argsort(distances.round(_DISTANCE_DECIMALS), axis=1, kind="stable")[:, :_N_NEAREST]
    return [tuple(labels[column] for column in row) for row in order]


def _scaled_groups(settings: Settings, salts: SaltFeatures) -> Floats:
    return np.hstack(
        [block * settings[f"variance:{name}"] ** 0.5 for name, block in salts.groups.items()]
    )
