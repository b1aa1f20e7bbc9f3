"""Fitting the recommended surface of one property of one system to all its sources.

The recommended pure components count as further sources, which have points only at their ends.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.model import LinearPrior, RandomEffectsFit, fit_random_effects
from pipeline.analysis.mixtures.priors import (
    LIQUID_END,
    OTHER_END,
    TermPrior,
    ideal_logarithm,
    term_prior,
)
from pipeline.analysis.mixtures.ranges import (
    MAX_BEYOND_K,
    MAX_BEYOND_MPA,
    MeasuredRange,
    measured_ranges,
    without_nested,
)
from pipeline.analysis.mixtures.surface import LogEstimate, MixtureSurface, State
from pipeline.equations.arrays import Array
from pipeline.equations.mixture_surface import (
    NODES,
    STATE_TERMS,
    composition_basis,
    state_basis,
)
from pipeline.equations.mixtures import reweighted_fraction
from pipeline.equations.surface import one_atmosphere, reduced_pressure, reduced_temperature
from schemas.properties import PROPERTIES

_SIZE_FACTORS = (1.0, 0.3, 0.1, 3.0, 10.0, 50.0)
"""The size ratios that are tried, over the ratio of the molar masses, which is preferred."""
_SIZE_TRIAL_TERMS = 6
_SIZE_GAIN = 0.5
"""Another ratio is taken if a low-order fit with it leaves less than this share of the squares."""
_END_GRID = np.linspace(0, 1, 5)
_TEMPERATURE_GRID = np.linspace(0, 1, 7)
_MIN_SPAN_K = 5.0
"""An isotherm's uncertainty in temperature is judged over this distance on both sides."""
_PROBE_Q = 0.1
"""The reduced pressure at which the uncertainty of a system without such data is judged."""
_CONFIDENCE_FACTOR = 2.8
_PREDICTION_FACTOR = 3.2
"""From standard deviations to 95 % half-widths; above 1.96, as sources' errors have heavy tails."""
_MAX_PURE_WIDENING = 3.0
_SCATTER_DOF = 3.0
"""The usual scatter between sources has the weight of this many of a system's own sources."""

_AT_NODES = composition_basis(NODES)


@dataclass(frozen=True)
class SystemPoints:
    """The comparable points of one property of one system, source by source."""

    property: str
    mass_ratio: float
    both_ionic: bool
    sources: list[str]
    starts: Array
    state: State
    value: Array

    @cached_property
    def spans(self) -> list[slice]:
        return [slice(start, end) for start, end in pairwise(self.starts)]

    def state_of(self, span: slice | Array) -> State:
        return self.state[0][span], self.state[1][span], self.state[2][span]


def is_per_mass_fraction(property_name: str, both_ionic: bool) -> bool:
    """Conductivity vanishes in the pure solvent, so its ratio to the salt's share is fitted."""
    return property_name == "conductivity" and not both_ionic


@dataclass(frozen=True)
class SystemFit:
    points: SystemPoints
    ends: tuple[PureEnd | None, PureEnd | None]
    size_ratio: float
    prior: TermPrior
    posterior: RandomEffectsFit
    end_ranges: list[MeasuredRange]
    pure_width: float
    """h of the recommended pure liquid, or 0 without one."""

    @cached_property
    def source_ranges(self) -> list[list[MeasuredRange]]:
        points = self.points
        return [measured_ranges(*points.state_of(span), points.mass_ratio) for span in points.spans]

    def design(self, state: State) -> Array:
        return _design(self.points.property, self.prior, self.size_ratio, state)

    def to_meet(self, state: State) -> list[LogEstimate | None]:
        return [end.to_meet(state[1], state[2]) if end else None for end in self.ends]

    def surface(self, sources: list[int] | None = None) -> MixtureSurface:
        """From the pure components and these sources, or all."""
        n_sources = len(self.points.sources)
        chosen = list(range(n_sources)) if sources is None else sources
        ends = list(range(n_sources, len(self.posterior.precisions)))
        coefficients, covariance = self.posterior.coefficients, self.posterior.covariance
        if sources is not None:
            coefficients, covariance = self.posterior.solve(np.array(chosen + ends))
        measured = [each for source in chosen for each in self.source_ranges[source]]
        table = np.zeros((_AT_NODES.shape[1], len(STATE_TERMS)))
        table[self.prior.composition, self.prior.state] = coefficients
        widths = self._widths(covariance, np.array(measured), chosen)
        return MixtureSurface(
            self.points.property,
            self.points.mass_ratio,
            self.size_ratio,
            is_per_mass_fraction(self.points.property, self.points.both_ionic),
            # Single precision is ample, and halves the stored size.
            np.hstack([_AT_NODES @ table, widths]).astype(np.float32).astype(float),
            without_nested(measured + self.end_ranges),
        )

    def _widths(self, covariance: Array, ranges: Array, sources: list[int]) -> Array:
        """The columns `WIDTHS`: the least half-widths at each node, and how they grow."""
        known = PROPERTIES[self.points.property].prior
        low, high = ranges[:, 2].min() - _MIN_SPAN_K, ranges[:, 3].max() + _MIN_SPAN_K
        temperatures = low + (high - low) * _TEMPERATURE_GRID
        x = reduced_temperature(temperatures, known.bend_per_k)
        q_low, q_high = reduced_pressure(
            [ranges[:, 4].min(), ranges[:, 5].max()], known.pressure_scale_mpa
        )
        q_high = max(q_high, q_low + _PROBE_Q)

        def terms(x: Array, q: float) -> Array:
            of_state = state_basis(x, np.full_like(x, q))[..., self.prior.state]
            return _AT_NODES[:, None, self.prior.composition] * of_state

        def variance(rows: Array) -> Array:
            return np.vecdot(rows @ covariance, rows)

        on_grid = terms(x, q_low)
        along = variance(on_grid)
        best = along.argmin(axis=1)
        least, apart = along.min(axis=1), (x - x[best, None]) ** 2
        per_x = np.vecdot(along - least[:, None], apart) / np.vecdot(apart, apart)
        compressed = variance(terms(x[best, None], q_high))[:, 0]
        per_q = np.maximum(compressed - least, 0) / q_high**2
        at_best = on_grid[np.arange(len(NODES)), best] ** 2
        rare = at_best @ self.prior.rare_variance
        of_source = at_best @ self._source_variance(sources) + rare + self.prior.noise**2
        least = least + rare / len(sources)
        return np.column_stack(
            [
                _CONFIDENCE_FACTOR * np.sqrt(least),
                _PREDICTION_FACTOR * np.sqrt(least + of_source),
                temperatures[best],
                _CONFIDENCE_FACTOR * np.sqrt(per_x),
                _CONFIDENCE_FACTOR * np.sqrt(per_q),
            ]
        )

    def _source_variance(self, sources: list[int]) -> Array:
        """Of a further source's errors: the usual one, moved towards what these sources show."""
        factors = self.posterior.source_factors[sources]
        evidence = np.minimum(self.posterior.source_evidence[sources], 1)
        mean_log = (evidence * np.log(factors)).sum(axis=0) / (evidence.sum(axis=0) + _SCATTER_DOF)
        variance = self.prior.source_variance * (np.exp(mean_log) @ self.prior.source_blocks)
        # Where measurements of the pure liquid scatter more than that, so do those of its mixtures.
        at_end = _PREDICTION_FACTOR**2 * variance[self.prior.is_level_of(LIQUID_END)]
        widening = np.clip(self.pure_width**2 / at_end, 1, _MAX_PURE_WIDENING**2)
        is_solvent = (self.prior.composition == OTHER_END) & (not self.points.both_ionic)
        return variance * np.where(is_solvent, 1, widening)


def fit_system(
    points: SystemPoints, ends: tuple[PureEnd | None, PureEnd | None], *, ends_only: bool = False
) -> SystemFit:
    """`ends_only` fits no excess terms, for the points of a pure solvent."""
    prior = term_prior(points.property, both_ionic=points.both_ionic, ends_only=ends_only)
    y = np.log(points.value)
    if is_per_mass_fraction(points.property, points.both_ionic):
        y = y - np.log(reweighted_fraction(points.state[0], points.mass_ratio))
        ends = (ends[0], None)
    size_ratio = points.mass_ratio if ends_only else _size_ratio(points, y)

    states, values, variances = [points.state], [y], [prior.source_variance] * len(points.sources)
    starts, end_ranges = list(points.starts), []
    levels, pure_width = {}, 0.0
    for column, end in zip((LIQUID_END, OTHER_END), ends, strict=True):
        if end is not None and (observed := _end_points(end, column, points)):
            state, estimate, measured = observed
            states.append(state)
            values.append(estimate.logarithm)
            starts.append(starts[-1] + len(state[0]))
            level = (estimate.confidence_width.min() / _CONFIDENCE_FACTOR) ** 2
            variances.append(np.where(prior.is_level_of(column), level, prior.source_variance))
            end_ranges += measured
            pure_width = max(pure_width, float(estimate.width.min()) * end.ionic)
            levels[column] = estimate.logarithm.mean()
    x, temperature, pressure = map(np.concatenate, zip(*states, strict=True))
    posterior = fit_random_effects(
        _design(points.property, prior, size_ratio, (x, temperature, pressure)),
        np.concatenate(values),
        np.array(starts),
        LinearPrior(
            _prior_mean(points, prior, size_ratio, levels, y.mean()),
            prior.variance,
            prior.blocks,
            prior.max_factor,
            np.array(variances),
            prior.source_blocks,
            prior.noise,
        ),
    )
    return SystemFit(points, ends, size_ratio, prior, posterior, end_ranges, pure_width)


def _prior_mean(
    points: SystemPoints,
    prior: TermPrior,
    size_ratio: float,
    levels: dict[int, float],
    typical: float,
) -> Array:
    """Ideal mixing between the `levels` of the ends, which are logarithms by column."""
    ends = np.array([levels.get(column, typical) for column in (LIQUID_END, OTHER_END)])
    x = reweighted_fraction(NODES, 1 / size_ratio)
    ideal = ideal_logarithm(points.property, x, points.mass_ratio, *ends)
    if len(levels) < 2:
        ideal = NODES * ends[0] + (1 - NODES) * ends[1]
    return np.where(
        prior.state == 0, np.linalg.solve(_AT_NODES, ideal)[prior.composition], prior.mean
    )


def _design(property_name: str, prior: TermPrior, size_ratio: float, state: State) -> Array:
    known = PROPERTIES[property_name].prior
    of_state = state_basis(
        reduced_temperature(state[1], known.bend_per_k),
        reduced_pressure(state[2], known.pressure_scale_mpa),
    )
    of_composition = composition_basis(reweighted_fraction(state[0], size_ratio))
    return of_composition[:, prior.composition] * of_state[:, prior.state]


def _size_ratio(points: SystemPoints, y: Array) -> float:
    """Surface tension, for one, changes almost wholly within the first per cent of salt."""
    known = PROPERTIES[points.property].prior
    ratios = points.mass_ratio * np.array(_SIZE_FACTORS)
    x = reduced_temperature(points.state[1], known.bend_per_k)[:, None]
    q = reduced_pressure(points.state[2], known.pressure_scale_mpa)[:, None]
    level = composition_basis(reweighted_fraction(points.state[0], ratios[:, None]))
    level, slope = level[..., :_SIZE_TRIAL_TERMS], level[..., : _SIZE_TRIAL_TERMS // 2]
    design = np.concatenate([level, slope * x, slope * x**2, slope * q], axis=2)
    ridge = (known.scatter / known.between_liquid_sd) ** 2 * np.eye(design.shape[2])
    centred = y - y.mean()
    fitted = np.linalg.solve(design.mT @ design + ridge, (centred @ design)[..., None])
    residuals = centred - (design @ fitted)[..., 0]
    squares = np.mean(residuals**2, axis=1) + (known.scatter / 4) ** 2
    best = squares.argmin()
    return float(np.float32(ratios[best if squares[best] < _SIZE_GAIN * squares[0] else 0]))


def _end_points(
    end: PureEnd, column: int, points: SystemPoints
) -> tuple[State, LogEstimate, list[MeasuredRange]] | None:
    """A pure component's values as far out as the mixture is answered, and the range they share."""
    t_min, t_max, p_min, p_max = end.span()
    _, temperature, pressure = points.state
    low = max(t_min, min(temperature.min(), t_max) - MAX_BEYOND_K)
    high = min(t_max, max(temperature.max(), t_min) + MAX_BEYOND_K)
    p_high = np.clip(one_atmosphere(pressure.max()), p_min, p_max)
    p_span = min(float(p_high) + MAX_BEYOND_MPA, p_max) - p_min
    pressures = p_min + p_span * (_END_GRID[::2] if p_span else _END_GRID[:1])
    t, p = np.tile(low + (high - low) * _END_GRID, len(pressures)), pressures.repeat(len(_END_GRID))
    estimate = end.measured(t, p)
    if not (known := np.isfinite(estimate.logarithm)).any():
        return None
    x = 1.0 if column == LIQUID_END else 0.0
    shared = max(t_min, temperature.min()), min(t_max, temperature.max())
    measured = [MeasuredRange(x, x, *shared, p_min, float(p_high))] * bool(shared[0] <= shared[1])
    state = np.full(known.sum(), x), t[known], p[known]
    return state, LogEstimate(*(each[known] for each in estimate)), measured
