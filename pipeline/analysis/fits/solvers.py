"""Least squares for a whole stack of series at once. No series' result depends on another."""

from collections.abc import Callable, Sequence

import numpy as np

from pipeline.analysis.fits.model import Model, Solution
from pipeline.analysis.fits.series import Stack
from pipeline.equations.arrays import Array

_GRID = np.linspace(0, 1, 13)
_GOLDEN = (np.sqrt(5) - 1) / 2
_GOLDEN_STEPS = 28

_MAX_STEPS = 60
_LEAST_DAMPING, _MOST_DAMPING = 1e-14, 1e2
_SETTLED = 1e-7
"""The share of the sum of squares that a further step could remove: 0.01 standard errors or so."""


def unbounded(*parameters: Array) -> Solution:
    """The result of a direct solution, from a column for each parameter."""
    values = np.hstack(parameters)
    return Solution(values, np.zeros(values.shape, bool), np.ones(len(values), bool))


def regress(stack: Stack, target: Array, terms: Sequence[Array]) -> list[Array]:
    """The coefficients of target ≈ Σ coefficient·term, each as a column."""
    design = np.stack([term * stack.used for term in terms], axis=2)
    scale = np.linalg.norm(design, axis=1, keepdims=True)
    solved = np.linalg.pinv(design / scale, rcond=1e-12) @ (target * stack.used)[:, :, None]
    return list((solved[:, :, 0] / scale[:, 0]).T[:, :, None])


def straight_line(stack: Stack, x: Array, y: Array) -> tuple[Array, Array]:
    """Intercept and slope, as columns."""
    x_mean, y_mean = stack.mean(x), stack.mean(y)
    slope = stack.mean((x - x_mean) * (y - y_mean)) / stack.mean((x - x_mean) ** 2)
    return y_mean - slope * x_mean, slope


def variable_projection(
    stack: Stack, target: Array, shape: Callable[[Array], Array], low: Array, high: Array
) -> tuple[Array, Array]:
    """The θ in [low, high] for which target is most nearly a straight line in shape(θ).

    The line is solved exactly at every θ, which leaves a search in one dimension: a grid finds the
    valley, and golden sections its floor. Returns θ as a column, and whether it is on a bound.
    """
    used = stack.used.astype(float)
    share = used / used.sum(axis=1, keepdims=True)
    y = (target - stack.mean(target)) * used

    def cost(position: Array) -> Array:
        x = shape(low + (high - low) * position[:, None])
        x = (x - np.vecdot(x, share)[:, None]) * used
        misses = y - (np.vecdot(x, y) / np.vecdot(x, x))[:, None] * x
        return np.vecdot(misses, misses)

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
    position = np.where(coarse.min(axis=0) <= least * (1 + 1e-9), _GRID[best], inner)
    return low + (high - low) * position[:, None], (position == 0) | (position == 1)


def levenberg_marquardt(start: Callable[[Stack], Sequence[Array]]) -> Callable[..., Solution]:
    """A model's solver, from its first guess: a value or column for each of its parameters."""

    def solve(model: Model, stack: Stack) -> Solution:
        guess = np.hstack([np.broadcast_to(value, (len(stack), 1)) for value in start(stack)])
        return _descend(model, stack, guess)

    return solve


def _descend(model: Model, stack: Stack, parameters: Array) -> Solution:
    k = len(model.parameters)
    low, high = np.array([parameter.bounds for parameter in model.parameters]).T
    parameters[:, :k] = np.clip(parameters[:, :k], low, high)
    penalty = model.penalty(stack) ** 2 if model.penalty else np.zeros((len(stack), k))

    def cost_of(part: Stack, values: Array, curve: Array, weights: Array) -> Array:
        misses = model.residuals(part, curve)
        return np.vecdot(misses, misses) + np.vecdot(weights, values[:, :k] ** 2)

    curves = model.curve(stack, parameters)
    costs = cost_of(stack, parameters, curves, penalty)
    damping = np.full(len(stack), _LEAST_DAMPING)
    converged = np.zeros(len(stack), bool)
    live = np.flatnonzero(np.isfinite(costs))
    for _ in range(_MAX_STEPS):
        if not len(live):
            break
        part, values = stack.rows(live), parameters[live]
        jacobian = np.nan_to_num(model.jacobian(part, values, curves[live]), posinf=0, neginf=0)
        normal = jacobian @ jacobian.mT + penalty[live, :, None] * np.eye(k)
        pull = np.matvec(jacobian, model.residuals(part, curves[live]))
        pull -= penalty[live] * values[:, :k]
        at_low, at_high = values[:, :k] <= low, values[:, :k] >= high

        full = _step(normal, pull, np.full(len(live), _LEAST_DAMPING), at_low, at_high)
        converged[live] = np.vecdot(full, pull) <= _SETTLED * costs[live]
        waiting = np.flatnonzero(~converged[live])
        while len(waiting):
            rows = live[waiting]
            step = _step(
                normal[waiting], pull[waiting], damping[rows], at_low[waiting], at_high[waiting]
            )
            trial, trying = values[waiting], part.rows(waiting)
            trial[:, :k] = _within(trial[:, :k], step, low, high)
            curve = model.curve(trying, trial)
            cost = cost_of(trying, trial, curve, penalty[rows])
            better = cost < costs[rows]
            moved = rows[better]
            parameters[moved], curves[moved], costs[moved] = (
                trial[better],
                curve[better],
                cost[better],
            )
            damping[rows] = np.maximum(damping[rows] * np.where(better, 0.1, 10), _LEAST_DAMPING)
            # Where not even a tiny step downhill helps, rounding has the last word.
            converged[rows] = damping[rows] > _MOST_DAMPING
            waiting = waiting[~better & ~converged[rows]]
        live = live[~converged[live]]
    fitted = parameters[:, :k]
    return Solution(parameters, (fitted <= low) | (fitted >= high), converged)


def _step(normal: Array, pull: Array, damping: Array, at_low: Array, at_high: Array) -> Array:
    """Marquardt's step, holding each parameter that it would push through its bound."""
    scale = 1 / np.sqrt(np.maximum(np.diagonal(normal, axis1=1, axis2=2), 1e-300))
    identity = np.eye(pull.shape[1])
    while True:
        scaled = normal * scale[:, :, None] * scale[:, None, :] + damping[:, None, None] * identity
        step = scale * np.linalg.solve(scaled, (scale * pull)[:, :, None])[:, :, 0]
        outward = (at_low & (step < 0)) | (at_high & (step > 0))
        if not outward.any():
            return step
        scale = np.where(outward, 0.0, scale)


def _within(values: Array, step: Array, low: Array, high: Array) -> Array:
    """Shorten the whole step to end on the first bound: its direction follows a narrow valley."""
    bound = np.where(step > 0, high, low)
    room = np.where(step == 0, np.inf, (bound - values) / step)
    share = np.minimum(room.min(axis=1, keepdims=True), 1)
    return np.where(room <= share, bound, values + share * step)
