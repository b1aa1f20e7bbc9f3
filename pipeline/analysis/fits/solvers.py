"""Least squares for a whole stack of series at once. No series' result depends on another."""

from collections.abc import Callable, Sequence

import numpy as np

from pipeline.analysis.fits.model import Model, Solution
from pipeline.analysis.fits.series import SeriesStack
from pipeline.equations.arrays import Array

_GRID = np.linspace(0, 1, 13)
"""The coarse scan that brackets the minimum, as fractions of the parameter's range."""
_GOLDEN = (np.sqrt(5) - 1) / 2
_GOLDEN_STEPS = 28
"""These narrow the bracket to about 2e-7 of the range."""
_COST_TIE = 1e-9
"""Costs this close are equal. A grid point then wins, so that a minimum on a bound is seen."""
_RANK_TOLERANCE = 1e-12
"""Smaller relative singular values of a design matrix are rounding error."""

_MAX_STEPS = 60
"""A fit that has not converged by then is reported as undetermined."""
_MIN_DAMPING, _MAX_DAMPING = 1e-14, 1e2
"""From a plain Gauss-Newton step to a very short step along the gradient."""
_DAMPING_DOWN, _DAMPING_UP = 0.1, 10
"""Marquardt's factors, after an accepted and a rejected step."""
_CONVERGENCE_TOLERANCE = 1e-7
"""Converged if a step could remove only this share of the cost: about 0.01 standard errors."""
_TINY = 1e-300
"""Prevents a division by zero for a parameter that has no effect."""


def unbounded(*parameters: Array) -> Solution:
    """The result of a direct solution, from a column for each parameter."""
    values = np.hstack(parameters)
    return Solution(values, np.zeros(values.shape, bool), np.ones(len(values), bool))


def regress(stack: SeriesStack, target: Array, terms: Sequence[Array]) -> list[Array]:
    """The coefficients of target ≈ Σ coefficient·term, each as a column."""
    design = np.stack([term * stack.used for term in terms], axis=2)
    scale = np.linalg.norm(design, axis=1, keepdims=True)
    solved = (
        np.linalg.pinv(design / scale, rcond=_RANK_TOLERANCE) @ (target * stack.used)[:, :, None]
    )
    return list((solved[:, :, 0] / scale[:, 0]).T[:, :, None])


def straight_line(stack: SeriesStack, x: Array, y: Array) -> tuple[Array, Array]:
    """Intercept and slope, as columns."""
    x_mean, y_mean = stack.mean(x), stack.mean(y)
    slope = stack.mean((x - x_mean) * (y - y_mean)) / stack.mean((x - x_mean) ** 2)
    return y_mean - slope * x_mean, slope


def variable_projection(
    stack: SeriesStack, target: Array, shape: Callable[[Array], Array], low: Array, high: Array
) -> tuple[Array, Array]:
    """The θ in [low, high] for which target is most nearly a straight line in shape(θ).

    The line is solved exactly at every θ, which leaves a search in one dimension: a grid brackets
    the minimum, and golden sections refine it. Returns θ as a column, and whether it is on a bound.
    """
    used = stack.used.astype(float)
    share = used / used.sum(axis=1, keepdims=True)
    y = (target - stack.mean(target)) * used

    def cost(position: Array) -> Array:
        x = shape(low + (high - low) * position[:, None])
        x = (x - np.vecdot(x, share)[:, None]) * used
        residuals = y - (np.vecdot(x, y) / np.vecdot(x, x))[:, None] * x
        return np.vecdot(residuals, residuals)

    coarse = np.array([cost(np.full(len(stack), position)) for position in _GRID])
    best = coarse.argmin(axis=0)
    # `near` is the end of the bracket beside the best point so far, `far` the other.
    near, far = _GRID[np.maximum(best - 1, 0)], _GRID[np.minimum(best + 1, len(_GRID) - 1)]
    inner = far + _GOLDEN * (near - far)
    least = cost(inner)
    for _ in range(_GOLDEN_STEPS):
        trial = near + _GOLDEN * (far - near)
        trial_cost = cost(trial)
        better = trial_cost < least
        near, far = np.where(better, inner, trial), np.where(better, far, near)
        inner, least = np.where(better, trial, inner), np.minimum(trial_cost, least)
    position = np.where(coarse.min(axis=0) <= least * (1 + _COST_TIE), _GRID[best], inner)
    return low + (high - low) * position[:, None], (position == 0) | (position == 1)


def levenberg_marquardt(start: Callable[[SeriesStack], Sequence[Array]]) -> Callable[..., Solution]:
    """A model's solver, from its first guess: a value or column for each of its parameters."""

    def solve(model: Model, stack: SeriesStack) -> Solution:
        guess = np.hstack([np.broadcast_to(value, (len(stack), 1)) for value in start(stack)])
        return _minimise(model, stack, guess)

    return solve


def _minimise(model: Model, stack: SeriesStack, parameters: Array) -> Solution:
    k = len(model.parameters)
    low, high = np.array([parameter.bounds for parameter in model.parameters]).T
    parameters[:, :k] = np.clip(parameters[:, :k], low, high)
    penalty = model.penalty(stack) ** 2 if model.penalty else np.zeros((len(stack), k))

    def cost_of(part: SeriesStack, values: Array, curve: Array, weights: Array) -> Array:
        residuals = model.residuals(part, curve)
        return np.vecdot(residuals, residuals) + np.vecdot(weights, values[:, :k] ** 2)

    curves = model.curve(stack, parameters)
    costs = cost_of(stack, parameters, curves, penalty)
    damping = np.full(len(stack), _MIN_DAMPING)
    converged = np.zeros(len(stack), bool)
    active = np.flatnonzero(np.isfinite(costs))
    for _ in range(_MAX_STEPS):
        if not len(active):
            break
        part, values = stack.rows(active), parameters[active]
        jacobian = np.nan_to_num(model.jacobian(part, values, curves[active]), posinf=0, neginf=0)
        normal = jacobian @ jacobian.mT + penalty[active, :, None] * np.eye(k)
        descent = np.matvec(jacobian, model.residuals(part, curves[active]))
        descent -= penalty[active] * values[:, :k]
        at_low, at_high = values[:, :k] <= low, values[:, :k] >= high

        full = _step(normal, descent, np.full(len(active), _MIN_DAMPING), at_low, at_high)
        converged[active] = np.vecdot(full, descent) <= _CONVERGENCE_TOLERANCE * costs[active]
        pending = np.flatnonzero(~converged[active])
        while len(pending):
            rows = active[pending]
            step = _step(
                normal[pending], descent[pending], damping[rows], at_low[pending], at_high[pending]
            )
            trial, trial_stack = values[pending], part.rows(pending)
            trial[:, :k] = _bounded_step(trial[:, :k], step, low, high)
            curve = model.curve(trial_stack, trial)
            cost = cost_of(trial_stack, trial, curve, penalty[rows])
            better = cost < costs[rows]
            moved = rows[better]
            parameters[moved], curves[moved], costs[moved] = (
                trial[better],
                curve[better],
                cost[better],
            )
            change = np.where(better, _DAMPING_DOWN, _DAMPING_UP)
            damping[rows] = np.maximum(damping[rows] * change, _MIN_DAMPING)
            # If even a tiny step fails to lower the cost, the minimum is reached within rounding.
            converged[rows] = damping[rows] > _MAX_DAMPING
            pending = pending[~better & ~converged[rows]]
        active = active[~converged[active]]
    fitted = parameters[:, :k]
    return Solution(parameters, (fitted <= low) | (fitted >= high), converged)


def _step(normal: Array, descent: Array, damping: Array, at_low: Array, at_high: Array) -> Array:
    """Marquardt's step, holding each parameter that it would push through its bound."""
    scale = 1 / np.sqrt(np.maximum(np.diagonal(normal, axis1=1, axis2=2), _TINY))
    identity = np.eye(descent.shape[1])
    while True:
        scaled = normal * scale[:, :, None] * scale[:, None, :] + damping[:, None, None] * identity
        step = scale * np.linalg.solve(scaled, (scale * descent)[:, :, None])[:, :, 0]
        outward = (at_low & (step < 0)) | (at_high & (step > 0))
        if not outward.any():
            return step
        scale = np.where(outward, 0.0, scale)


def _bounded_step(values: Array, step: Array, low: Array, high: Array) -> Array:
    """Shorten the step to end on the first bound. Clipping it would change its direction."""
    bound = np.where(step > 0, high, low)
    room = np.where(step == 0, np.inf, (bound - values) / step)
    share = np.minimum(room.min(axis=1, keepdims=True), 1)
    return np.where(room <= share, bound, values + share * step)
