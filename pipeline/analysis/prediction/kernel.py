"""The covariance of a term between two salts.

    k(a, b) = constant + Σ variance_g · (groups_g(a) · groups_g(b)) + smooth / (1 + d²(a, b))

The sum is a group-contribution model. The last part learns what that leaves over, from salts
that lie near in the distance d, in which each trait has its own scale.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.analysis.prediction.salts import Floats, Salts

Settings = Mapping[str, float]
"""`mean`, `variance:PART` and `scale:TRAIT`."""

_UNSEEN_TRAIT_SCALE = 1.0


def squared_distances(first: Floats, second: Floats) -> Floats:
    """Between the rows of two matrices."""
    distances = first @ second.T
    distances *= -2
    distances += (first * first).sum(axis=1)[:, None]
    distances += (second * second).sum(axis=1)
    return np.maximum(distances, 0, out=distances)


def natural_scales(salts: Salts) -> Floats:
    """Scales on which every trait counts alike, and two of these salts lie about 1 apart."""
    spread = salts.traits.std(axis=0)
    return 1 / (np.where(spread > 1e-9, spread, 1) * len(spread) ** 0.5)


def scaled_traits(settings: Settings, salts: Salts) -> Floats:
    """The coordinates in which d is the plain distance."""
    scales = [settings.get(f"scale:{name}", _UNSEEN_TRAIT_SCALE) for name in salts.trait_names]
    return salts.traits * scales


def covariance(settings: Settings, first: Salts, second: Salts) -> Floats:
    """Both sets of salts come from one `tabulate`."""
    left = _scaled_groups(settings, first)
    # One array on both sides lets BLAS compute half of the product.
    right = left if second is first else _scaled_groups(settings, second)
    distances = squared_distances(scaled_traits(settings, first), scaled_traits(settings, second))
    matrix = left @ right.T
    matrix += settings["variance:constant"]
    matrix += settings["variance:smooth"] / (1 + distances)
    return matrix


def prior_variance(settings: Settings, salts: Salts) -> Floats:
    """The covariance of each salt with itself."""
    linear = (_scaled_groups(settings, salts) ** 2).sum(axis=1)
    return linear + settings["variance:constant"] + settings["variance:smooth"]


def nearest(
    settings: Settings, asked: Salts, measured: Salts, labels: Sequence[str]
) -> list[tuple[str, ...]]:
    """For each asked salt, the labels of the three measured ones at the least distance d."""
    distances = squared_distances(scaled_traits(settings, asked), scaled_traits(settings, measured))
    order = np.argsort(distances.round(9), axis=1, kind="stable")[:, :3]
    return [tuple(labels[column] for column in row) for row in order]


def _scaled_groups(settings: Settings, salts: Salts) -> Floats:
    return np.hstack(
        [block * settings[f"variance:{name}"] ** 0.5 for name, block in salts.groups.items()]
    )
