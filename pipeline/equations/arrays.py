"""The type that every equation takes and gives, and the root finder of the implicit ones."""

from collections.abc import Callable
from typing import Any

import numpy as np

Array = Any
"""A float or a NumPy array. Arguments broadcast, and may be complex for differentiation."""

GAS_CONSTANT = 8.314462618
"""J/(mol·K), which is also MPa·cm³/(mol·K)."""

_TOLERANCE = 1e-8
"""The final Newton step squares an error of this size, which leaves only rounding."""
_MAX_STEPS = 40
"""Far more than Newton's method needs where there is a root."""


def newton_root(step: Callable[..., Array], start: Array, *arguments: Array) -> Array:
    """Iterate x − step(x, *arguments) to a root; NaN where that does not converge.

    The search is real. One last step with the arguments as given squares the error and carries
    their imaginary parts into the root. No element's result depends on the others.
    """
    real = [np.real(argument) for argument in arguments]
    root = np.real(start)
    with np.errstate(all="ignore"):
        for _ in range(_MAX_STEPS):
            change = step(root, *real)
            moving = np.abs(change) > _TOLERANCE
            if not moving.any():
                break
            root = np.where(moving, root - change, root)
        return np.where(moving, np.nan, root - step(root, *arguments))
