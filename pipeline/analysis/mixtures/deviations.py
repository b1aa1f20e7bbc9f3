"""How each point and each source of a system deviates from the surface and from the others."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.inputs import IS_MIXED, SYSTEM
from pipeline.analysis.mixtures.ranges import covers
from pipeline.analysis.mixtures.surface import LogEstimate, MixtureSurface
from pipeline.analysis.mixtures.system import SystemFit
from pipeline.equations.arrays import Array
from schemas.offsets import CONSENSUS
from schemas.properties import PROPERTIES

_OUTLIER_SD = 6.0
"""A point this far from its source's curve is an outlier, if also by the scatter of sources."""
_CONFLICT_SCATTERS = 4.0
"""A source whose typical residual exceeds this many usual scatters is named in a note."""
_MAX_NAMED = 3


class SystemDeviations(NamedTuple):
    """Logarithms of ratios, one for each point of the system."""

    residual: Array
    outlier: Array
    from_references: dict[str, Array]
    """From each other source and from their consensus; NaN outside that reference's range."""


def system_deviations(fit: SystemFit, surface: MixtureSurface) -> SystemDeviations:
    points, posterior = fit.points, fit.posterior
    n_points, n_sources = len(points.value), len(points.sources)
    observed, pure = np.log(points.value), fit.to_meet(points.state)
    from_own_curve = posterior.residuals[:n_points]
    noise = np.repeat(posterior.noise[:n_sources], np.diff(points.starts))
    limit = np.maximum(_OUTLIER_SD * noise, PROPERTIES[points.property].prior.scatter)
    references = {}
    if n_sources > 1:
        references[CONSENSUS] = consensus = np.full(n_points, np.nan)
        offsets = fit.design(points.state) @ posterior.effects[:n_sources].T
        own_offset = offsets[
            np.arange(n_points), np.repeat(range(n_sources), np.diff(points.starts))
        ]
        for i, (source, span) in enumerate(zip(points.sources, points.spans, strict=True)):
            others = fit.surface([other for other in range(n_sources) if other != i])
            state = points.state_of(span)
            ends = [end and LogEstimate(*(each[span] for each in end)) for end in pure]
            deviation = observed[span] - others.estimate(state, *ends).logarithm
            consensus[span] = np.where(others.covers(state), deviation, np.nan)

            inside = covers(np.array(fit.source_ranges[i]), points.mass_ratio, points.state)
            inside[span] = False
            references[source] = np.where(
                inside, from_own_curve + own_offset - offsets[:, i], np.nan
            )
    residual = observed - surface.estimate(points.state, *pure).logarithm
    return SystemDeviations(residual, np.abs(from_own_curve) > limit, references)


def conflict_note(fit: SystemFit, surface: MixtureSurface, residual: Array) -> str | None:
    limit = _CONFLICT_SCATTERS * PROPERTIES[fit.points.property].prior.scatter
    return _missed_sources(fit, residual, limit) or _missed_end(fit, surface, limit)


def _missed_end(fit: SystemFit, surface: MixtureSurface, limit: float) -> str | None:
    """The mixtures may agree on another value than a recommended pure component's."""
    x, temperature, pressure = fit.points.state
    for end, fraction in zip(fit.ends, (1.0, 0.0), strict=True):
        (nearest,) = np.nonzero(x == (x.max() if fraction else x.min()))
        state = np.full(len(nearest), fraction), temperature[nearest], pressure[nearest]
        if end is None:
            continue
        misses = surface.estimate(state).logarithm - end.measured(*state[1:]).logarithm
        miss = max(np.nan_to_num(misses), key=abs)
        if abs(miss) > limit:
            meets = ", towards which the surface bends at its end" if end.ionic else ""
            return (
                f"the mixtures lead to a pure {'liquid' if end.ionic else 'solvent'} "
                f"{100 * np.expm1(miss):+.2g} % from the recommended one{meets}"
            )
    return None


def _missed_sources(fit: SystemFit, residual: Array, limit: float) -> str | None:
    points = fit.points
    typical = [float(np.median(np.abs(residual[span]))) for span in points.spans]
    far = sorted(
        (
            (miss, source)
            for miss, source in zip(typical, points.sources, strict=True)
            if miss > limit
        ),
        reverse=True,
    )
    # Among many sources, a few far ones have lost their weight and are no reason for doubt.
    if 3 * len(far) < len(typical) or not far:
        return None
    named = ", ".join(
        f"{source} by {100 * np.expm1(miss):.2g} %" for miss, source in far[:_MAX_NAMED]
    )
    return (
        f"the sources conflict with each other or with a pure component: the surface misses {named}"
    )


def offset_rows(points: pl.DataFrame, deviations: pl.DataFrame) -> pl.DataFrame:
    """`deviations` has a `reference` and a `deviation_pct` for each `index` into `points`."""
    key = [*SYSTEM, "source", "reference"]
    deviation, w = pl.col("deviation_pct"), pl.col("mass_fraction")
    compared = (
        deviations.join(points.filter(~pl.col("outlier")), on="index")
        .filter(IS_MIXED.any().over(key))
        .sort("index", "reference")
    )
    # The points of one solution share the error of its composition, so they count as one.
    uncertainties = (
        compared.group_by(*key, w.round(3), maintain_order=True)
        .agg(deviation.mean())
        .group_by(key)
        .agg(offset_uncertainty_pct=(deviation.std() / pl.len().sqrt()))
    )
    return (
        compared.group_by(key)
        .agg(
            n_points=pl.len(),
            temperature_mean_k=pl.col("temperature_k").mean(),
            offset_pct=deviation.mean(),
            rms_pct=(deviation**2).mean().sqrt(),
        )
        .join(uncertainties, on=key)
        .with_columns(pl.col(pl.Float64).round_sig_figs(10))
        .sort(key)
    )
