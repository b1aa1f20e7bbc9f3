"""The smooth surface of a binary mixture in composition, temperature and pressure.

    ln value = Σ c_ij(z) · x^i · q^j

x and q are those of `pipeline.equations.surface`. z = r·X / (r·X + 1 − X) is the mole fraction X
weighted by a size ratio r; with the ratio of the molar masses it is the mass fraction. Each c_ij
is a polynomial in z, which is stored as its values at the Chebyshev points `NODES`.
"""

import numpy as np

from pipeline.equations.arrays import Array

STATE_POWERS = ((0, 0), (1, 0), (2, 0), (3, 0), (0, 1), (1, 1), (0, 2))
"""The powers of x and q in each term."""
STATE_TERMS = tuple(f"c{i}{j}" for i, j in STATE_POWERS)
DEGREE = 10
NODES = (1 - np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)) / 2


def state_basis(x: Array, q: Array) -> Array:
    """The terms x^i · q^j, along a new last axis."""
    return np.stack([x**i * q**j for i, j in STATE_POWERS], axis=-1)


def state_basis_slope(x: Array, q: Array) -> Array:
    """Their derivatives by x."""
    return np.stack([i * x ** max(i - 1, 0) * q**j for i, j in STATE_POWERS], axis=-1)


def composition_basis(z: Array) -> Array:
    """z and 1 − z for the two ends, then the excess terms 4·z·(1 − z)·Tₖ(2z − 1).

    Tₖ are Chebyshev's polynomials, so the excess terms span those of Redlich and Kister.

    >>> composition_basis(np.array([0.5]))[0, :5].round(9).tolist()
    [0.5, 0.5, 1.0, 0.0, -1.0]
    """
    z = z[..., None]
    chebyshev = np.cos(np.arange(DEGREE - 1) * np.arccos(np.clip(2 * z - 1, -1, 1)))
    return np.concatenate([z, 1 - z, 4 * z * (1 - z) * chebyshev], axis=-1)


_FROM_NODES = np.linalg.inv(composition_basis(NODES))


def node_weights(z: Array) -> Array:
    """The weights with which a polynomial's values at `NODES` give its value at each z.

    >>> round(float(node_weights(np.array([0.3]))[0] @ NODES**3), 9)
    0.027
    """
    return composition_basis(z) @ _FROM_NODES
