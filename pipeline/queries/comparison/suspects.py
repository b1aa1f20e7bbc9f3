"""Points that an author should look at again."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipeline.analysis.consensus.inputs import terms_at
from pipeline.analysis.consensus.model.contrasts import orthogonal_contrasts
from pipeline.analysis.consensus.model.outliers import outlier_distances
from pipeline.analysis.consensus.reasons import power_of_ten
from pipeline.equations.surface import Floats, one_atmosphere
from schemas.properties import PROPERTIES, PropertyPrior

_MIN_TREND_POINTS = 3
"""Of two points, neither can be told to be the outlier."""
_MIN_STRICT_POINTS = 5
"""The strict test needs enough points to estimate the table's own noise."""
_STRICT_FACTOR = 3
"""The strict test takes the usual scatter of a table to be this many times less."""
_TRANSPORT_SIGMAS = 15
"""The strict test's limit for transport properties, whose noise has heavy tails."""
_ROUNDING_DIGITS = 2
"""A residual within this many units of the last digit may be due to rounding."""
SUSPECT_HALF_WIDTHS = 3
"""So many half-widths of the 95 % interval from the literature are too many for scatter."""


def screen(points: pl.DataFrame) -> pl.DataFrame:
    """`points`, which have their reference values, with `suspect` and `used`.

    A point that is at odds with its own table is not used; one that only disagrees with others is.
    """
    value, reference, high = (points[c].to_numpy() for c in ("value", "reference_value", "high"))
    apart, half_width = np.log(value / reference), np.log(high / reference)
    far = np.abs(apart) > SUSPECT_HALF_WIDTHS * half_width
    unit_error = (np.abs(apart) > half_width) & (power_of_ten(apart) != 0)
    agreeing = np.abs(apart) <= half_width
    unflagged = points["flag"].is_null().to_numpy()
    # Compare with the literature first, since many rows in a wrong unit hide the trend.
    misfit = unit_error | (far & (unflagged.sum() < _MIN_TREND_POINTS))
    used = unflagged & ~(misfit & (agreeing & unflagged).any())
    gross = _off_trend(points, used, strict=False)
    used &= np.isnan(gross)
    off_trend = np.where(np.isnan(gross), _off_trend(points, used, strict=True), gross)
    used &= np.isnan(off_trend)

    compared = apart[used & np.isfinite(apart)]
    alike = np.zeros(len(points), dtype=bool)
    if len(compared) >= _MIN_TREND_POINTS:  # A common offset makes no single point suspect.
        alike = np.abs(apart - np.median(compared)) <= SUSPECT_HALF_WIDTHS * half_width
    reasons = []
    for i, point in enumerate(points.iter_rows(named=True)):
        causes = []
        if np.isfinite(off_trend[i]):
            expected = _as_printed(point, off_trend[i])
            causes.append(f"{_describe_ratio(off_trend[i])} the table's own trend{expected}")
        if unflagged[i] and (unit_error[i] or (far[i] and (causes or not alike[i]))):
            name = "the predicted value" if point["basis"] == "predicted" else "the consensus"
            causes.append(f"{_describe_ratio(apart[i])} {name}")
        if causes and (unit_error[i] or power_of_ten(np.nan_to_num(off_trend[i]))):
            causes[-1] += ": check the unit and the decimal point"
        reasons.append(", and ".join(causes) or None)
    return points.with_columns(suspect=pl.Series(reasons, dtype=pl.String), used=used)


def _off_trend(points: pl.DataFrame, among: np.ndarray, *, strict: bool) -> Floats:
    """The logarithmic distance of each outlier from the curve through the others; else NaN."""
    distance = np.full(len(points), np.nan)
    if among.sum() < (_MIN_STRICT_POINTS if strict else _MIN_TREND_POINTS):
        return distance
    part = points.filter(among)
    prior = PROPERTIES[part["property"][0]].prior
    temperature, value = part["temperature_k"].to_numpy(), part["value"].to_numpy()
    terms = terms_at(prior, temperature, one_atmosphere(part["pressure_mpa"].to_numpy()))
    if strict:
        found = _strict_outliers(prior, temperature, terms, np.log(value))
        found[np.abs(found) * value <= _ROUNDING_DIGITS * part["last_digit"].to_numpy()] = np.nan
    else:
        found = outlier_distances(np.zeros(len(part), dtype=np.intp), terms, np.log(value), prior)
    distance[among] = found
    return distance


def _strict_outliers(prior: PropertyPrior, temperature: Floats, terms: Floats, y: Floats) -> Floats:
    prior, owner = (
        replace(prior, scatter=prior.scatter / _STRICT_FACTOR),
        np.zeros(len(y), dtype=np.intp),
    )
    found = outlier_distances(owner, terms, y, prior)
    if prior.bend_per_k:
        # Half a kelvin moves a viscosity by percents, most of all at the ends of the range.
        rest = np.isnan(found)
        _, noise = orthogonal_contrasts(owner[rest], terms[rest], y[rest], prior)
        within = (temperature > temperature[rest].min()) & (temperature < temperature[rest].max())
        found[~within | (np.abs(found) <= _TRANSPORT_SIGMAS * noise)] = np.nan
    return found


def _describe_ratio(distance: Floats) -> str:
    if decades := power_of_ten(distance):
        return f"about {10.0**decades:g} times"
    return f"{abs(100 * np.expm1(distance)):.3g} % {'above' if distance > 0 else 'below'}"


def _as_printed(point: dict[str, str | float], distance: float) -> str:
    """The trend's value in the file's unit, unless that is a volume or the like."""
    if point["converted"]:
        return ""
    digits = max(int(point["digits"]), 3)
    return f" ({float(point['printed_value']) * np.exp(-distance):#.{digits}g})".replace(".)", ")")
