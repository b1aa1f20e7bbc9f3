"""Points that an author should look at again."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipeline.analysis.consensus.inputs import terms_at
from pipeline.analysis.consensus.model.contrasts import form_opinions
from pipeline.analysis.consensus.model.screening import stray_points
from pipeline.equations.surface import Floats, one_atmosphere
from schemas.properties import PROPERTIES, PropertyPrior

_FEWEST_FOR_A_TREND = 3
_FEWEST_FOR_A_CLOSER_LOOK = 5
_CLOSER = 3
"""The closer look takes the usual scatter of a table to be this many times less."""
_TRANSPORT_SIGMAS = 15
_ROUNDING_DIGITS = 2
_SLIP_DECADES = 0.15
FAR = 3
"""So many half-widths of the 95 % interval from the literature are too many for scatter."""


def screen(points: pl.DataFrame) -> pl.DataFrame:
    """`points`, which have their reference values, with `suspect` and `used`.

    A point that is at odds with its own table is not used; one that only disagrees with others is.
    """
    value, reference, high = (points[c].to_numpy() for c in ("value", "reference_value", "high"))
    apart, half_width = np.log(value / reference), np.log(high / reference)
    far = np.abs(apart) > FAR * half_width
    slipped = (np.abs(apart) > half_width) & (_decades(apart) != 0)
    agreeing = np.abs(apart) <= half_width
    sound = points["flag"].is_null().to_numpy()
    # The literature goes first, as the trend is lost where many rows have slipped.
    misfit = slipped | (far & (sound.sum() < _FEWEST_FOR_A_TREND))
    used = sound & ~(misfit & (agreeing & sound).any())
    gross = _off_trend(points, used, closer=False)
    used &= np.isnan(gross)
    off_trend = np.where(np.isnan(gross), _off_trend(points, used, closer=True), gross)
    used &= np.isnan(off_trend)

    compared = apart[used & np.isfinite(apart)]
    alike = np.zeros(len(points), dtype=bool)
    if len(compared) >= _FEWEST_FOR_A_TREND:  # An offset that all share is no point's fault.
        alike = np.abs(apart - np.median(compared)) <= FAR * half_width
    reasons = []
    for i, point in enumerate(points.iter_rows(named=True)):
        causes = []
        if np.isfinite(off_trend[i]):
            expected = _as_printed(point, off_trend[i])
            causes.append(f"{_stands(off_trend[i])} the table's own trend{expected}")
        if sound[i] and (slipped[i] or (far[i] and (causes or not alike[i]))):
            name = "the predicted value" if point["basis"] == "predicted" else "the consensus"
            causes.append(f"{_stands(apart[i])} {name}")
        if causes and (slipped[i] or _decades(np.nan_to_num(off_trend[i]))):
            causes[-1] += ": check the unit and the decimal point"
        reasons.append(", and ".join(causes) or None)
    return points.with_columns(suspect=pl.Series(reasons, dtype=pl.String), used=used)


def _off_trend(points: pl.DataFrame, among: np.ndarray, *, closer: bool) -> Floats:
    """The logarithmic distance of each stray from the curve through the others; else NaN."""
    distance = np.full(len(points), np.nan)
    if among.sum() < (_FEWEST_FOR_A_CLOSER_LOOK if closer else _FEWEST_FOR_A_TREND):
        return distance
    part = points.filter(among)
    form = PROPERTIES[part["property"][0]].prior
    temperature, value = part["temperature_k"].to_numpy(), part["value"].to_numpy()
    terms = terms_at(form, temperature, one_atmosphere(part["pressure_mpa"].to_numpy()))
    if closer:
        found = _closer_look(form, temperature, terms, np.log(value))
        found[np.abs(found) * value <= _ROUNDING_DIGITS * part["last_digit"].to_numpy()] = np.nan
    else:
        found = stray_points(np.zeros(len(part), dtype=np.intp), terms, np.log(value), form)
    distance[among] = found
    return distance


def _closer_look(form: PropertyPrior, temperature: Floats, terms: Floats, y: Floats) -> Floats:
    form, owner = replace(form, scatter=form.scatter / _CLOSER), np.zeros(len(y), dtype=np.intp)
    found = stray_points(owner, terms, y, form)
    if form.bend_per_k:
        # Half a kelvin moves a viscosity by percents, most of all at the ends of the range.
        rest = np.isnan(found)
        _, noise = form_opinions(owner[rest], terms[rest], y[rest], form)
        within = (temperature > temperature[rest].min()) & (temperature < temperature[rest].max())
        found[~within | (np.abs(found) <= _TRANSPORT_SIGMAS * noise)] = np.nan
    return found


def _decades(distance: Floats) -> Floats:
    """The power of ten that a ratio is near to, or 0."""
    decades = distance / np.log(10)
    return np.where(np.abs(decades - np.round(decades)) < _SLIP_DECADES, np.round(decades), 0)


def _stands(distance: Floats) -> str:
    if decades := _decades(distance):
        return f"about {10.0**decades:g} times"
    return f"{abs(100 * np.expm1(distance)):.3g} % {'above' if distance > 0 else 'below'}"


def _as_printed(point: dict[str, str | float], distance: float) -> str:
    """The trend's value in the file's unit, unless that is a volume or the like."""
    if point["converted"]:
        return ""
    digits = max(int(point["digits"]), 3)
    return f" ({float(point['printed_value']) * np.exp(-distance):#.{digits}g})".replace(".)", ")")
