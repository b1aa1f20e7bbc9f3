"""The papers' methods on the same left-out liquids, with ion volumes refitted without them."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pipeline.analysis.estimates.volumes import method_file
from pipeline.analysis.prediction import published
from pipeline.analysis.prediction.forecast import Forecast
from pipeline.analysis.prediction.salts import METHYLENE, Floats, Rows, additive_parts
from pipeline.analysis.prediction.support import LOW_PRESSURE_MPA
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.evidence import Evidence, Mask
from pipeline.analysis.prediction.training.model import limits_of
from pipeline.equations.ion_volumes import REFERENCE_K, effective_volume, ye_shreeve
from schemas.conditions import STANDARD_PRESSURE_MPA

Method = tuple[str, str]
"""`method` and `parameters` of `prediction_accuracy`."""

_ROOM_WITHIN_K = 5.5
"""Ye and Shreeve give the density at room temperature only."""
_ADDITIVE_WITHIN_PCT = 1.0
_FEWEST_FOR_WIDTH = 5
# Least squares as a Gaussian model: next to the noise, an ion's prior variance is as good as
# infinite, and a sum that keeps a part of it is not determined by the other liquids.
_VAGUE, _UNDETERMINED = 1e5, 1e3


class IonSums:
    """Weighted least squares for a quantity that is a sum over a liquid's `additive_parts`."""

    def __init__(self, evidence: Evidence) -> None:
        found = [additive_parts(pair, evidence.ions) for pair in evidence.pairs]
        self.parts, columns = np.unique(
            [part for one in found for part in one], return_inverse=True
        )
        rows = np.repeat(np.arange(len(found)), [len(one) for one in found])
        counts = [float(count) for one in found for count in one.values()]
        self.counts = csr_array((counts, (rows, columns)))
        relative = 1 + (evidence.surfaces["uncertainty_pct"] / _ADDITIVE_WITHIN_PCT) ** 2
        size = evidence.salts.volume / np.median(evidence.salts.volume)
        self.noise = np.minimum(relative * size**2, 100)
        self.precision = inverse(_VAGUE * (self.counts @ self.counts.T).toarray(), self.noise)

    def left_out(self, sums: Floats, groups: Rows) -> Floats:
        """Each liquid's sum from the other groups; NaN where they do not determine it."""
        mean, variance = leave_out(self.precision, sums, groups)
        return np.where(variance - self.noise < _UNDETERMINED, mean, np.nan)

    def of_parts(self, sums: Floats) -> dict[str, float]:
        """For CH2 and the largest set of ions that liquids link, which may be freely paired."""
        is_ion = self.parts != METHYLENE
        methylenes = self.counts @ ~is_ion
        if _VAGUE - _VAGUE**2 * methylenes @ self.precision @ methylenes > _UNDETERMINED:
            return {}
        ions = self.counts[:, is_ion]
        _, linked = connected_components(ions.T @ ions)
        kept = ~is_ion
        kept[is_ion] = linked == np.bincount(linked).argmax()
        values = _VAGUE * (self.counts.T @ (self.precision @ sums))
        return dict(zip(self.parts[kept].tolist(), values[kept], strict=True))


def density_forecasts(
    evidence: Evidence, splits: Mapping[str, Rows]
) -> Iterator[tuple[str, Method, Forecast]]:
    """Each method's forecast of each point in each split, with an interval of constant width."""
    for split, method, value in _densities(evidence, splits):
        in_half = evidence.half[evidence.points.row]
        widths = [_width(evidence, value, among) for among in (~in_half, in_half)]
        factor = np.exp(np.where(in_half, *widths))
        yield split, method, Forecast(value, value / factor, value * factor)


def fallback_settings(evidence: Evidence) -> dict[tuple[str, str], dict[str, float]]:
    """By method and term: what answering with the papers' methods needs, from their errors here."""
    settings: dict[tuple[str, str], dict[str, float]] = {}
    everywhere = np.ones(len(evidence.points.row), dtype=bool)
    for _, (method, parameters), value in _densities(evidence, {"": evidence.splits["liquid"]}):
        width = _width(evidence, value, everywhere)
        if method in ("gardas_coutinho", "valderrama_robles") and np.isfinite(width):
            settings.setdefault((method, "level"), {})[f"width:{parameters}"] = width

    temperature, pressure, gain = evidence.compression()
    known = np.isfinite(gain)
    per_mpa = ((gain - np.log(published.compressed(temperature, pressure))) / pressure)[known]
    with_pressure = len(per_mpa) >= _FEWEST_FOR_WIDTH
    limits, stated = limits_of(evidence, with_pressure), method_file("gardas2008")
    coldest, hottest = stated["temperature_k"]
    shared = {
        "temperature_min_k": max(limits["temperature_min_k"], coldest),
        "temperature_max_k": min(limits["temperature_max_k"], hottest),
        "pressure_max_mpa": min(limits["pressure_max_mpa"], stated["pressure_max_mpa"]),
        "width_per_mpa": scores.constant_width(per_mpa, np.ones_like(per_mpa))
        if limits["pressure_max_mpa"] > LOW_PRESSURE_MPA
        else 0.0,
    }
    for found in settings.values():
        found.update(shared)
    if "width:refitted" in (found := settings.get(("gardas_coutinho", "level"), {})):
        volumes = IonSums(evidence).of_parts(_gardas_coutinho_volumes(evidence))
        found.update({f"volume:{part}": volume for part, volume in volumes.items()})
    return settings


def _width(evidence: Evidence, value: Floats, among: Mask) -> float:
    points = evidence.points
    among = among & scores.scored(points) & np.isfinite(value)
    if len(np.unique(points.row[among])) < _FEWEST_FOR_WIDTH:
        return np.nan
    errors = np.log(value[among] / points.value[among])
    return scores.constant_width(errors, scores.shares(points, among))


def _gardas_coutinho_volumes(evidence: Evidence) -> Floats:
    grid, mass = evidence.grid_k, evidence.salts.molar_mass
    density = evidence.recommended(grid, STANDARD_PRESSURE_MPA)
    return (published.by_gardas_coutinho(mass, np.ones(1), grid) / density).mean(axis=0)


def _densities(
    evidence: Evidence, splits: Mapping[str, Rows]
) -> Iterator[tuple[str, Method, Floats]]:
    liquids, row, temperature = evidence.liquids, evidence.points.row, evidence.points.temperature_k
    mass = evidence.salts.molar_mass

    def at_room(volume: Floats) -> Floats:
        near = abs(temperature - REFERENCE_K) <= _ROOM_WITHIN_K
        return np.where(near, ye_shreeve(mass, volume)[row], np.nan)

    def expanding(volume: Floats) -> Floats:
        return published.by_gardas_coutinho(mass[row], volume[row], temperature)

    printed = {
        "valderrama_robles": published.by_valderrama_robles(liquids, row, temperature),
        "ye_shreeve": at_room(published.printed_volumes(liquids, "ye_shreeve")),
        "gardas_coutinho": expanding(published.printed_volumes(liquids, "gardas_coutinho")),
    }
    # Jacquemin's quadratic, through each recommended surface at three temperatures.
    steps = np.array([0.0, 25.0, 50.0])
    states = np.broadcast_to(REFERENCE_K + steps[:, None], (3, len(liquids)))
    densities = evidence.recommended(states, STANDARD_PRESSURE_MPA)
    quadratic = np.polynomial.polynomial.polyfit(steps, 1000 * mass / densities, 2)
    room_volumes = ye_shreeve(mass, 1) / densities[0]
    expanding_volumes = _gardas_coutinho_volumes(evidence)
    sums = IonSums(evidence)

    for split, groups in splits.items():
        coefficients = np.array([sums.left_out(one, groups) for one in quadratic])[:, row]
        refitted = {
            "ye_shreeve": at_room(sums.left_out(room_volumes, groups)),
            "gardas_coutinho": expanding(sums.left_out(expanding_volumes, groups)),
            "jacquemin": 1000 * mass[row] / _effective_volumes(temperature, coefficients),
        }
        for parameters, values in (("printed", printed), ("refitted", refitted)):
            for method, value in values.items():
                yield split, (method, parameters), np.where(value > 0, value, np.nan)


def _effective_volumes(temperature: Floats, coefficients: Floats) -> Floats:
    """Each temperature with its own column of coefficients."""
    return (effective_volume(temperature, np.eye(3)) * coefficients).sum(axis=0)
