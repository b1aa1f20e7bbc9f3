"""The papers' methods as baselines, cross-validated on the same splits as the Gaussian process."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pipeline.analysis.estimates.volumes import method_file
from pipeline.analysis.prediction import published
from pipeline.analysis.prediction.applicability import LOW_PRESSURE_MPA
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.salts import METHYLENE, Floats, Rows, additive_parts
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.data import Mask, TrainingSet
from pipeline.analysis.prediction.training.model import limits_of
from pipeline.equations.ion_volumes import effective_volume, ye_shreeve
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA

Method = tuple[str, str]
"""`method` and `parameters` of `prediction_accuracy`."""

_ROOM_WITHIN_K = 5.5
"""Ye and Shreeve give the density at room temperature only."""
_ADDITIVITY_ERROR_PCT = 1.0
"""The error of additive volumes themselves. A liquid's own uncertainty adds to it in quadrature."""
_MAX_RELATIVE_NOISE = 100
"""Keeps every liquid's noise variance well below `_UNDETERMINED_VARIANCE`."""
_MIN_LIQUIDS_FOR_WIDTH = 5
"""Fewer liquids give no usable estimate of a method's error."""
_QUADRATIC_NODES_K = (0.0, 25.0, 50.0)
"""Jacquemin's quadratic passes through each surface at these distances above room temperature."""

# Least squares is solved as a Gaussian model with a vague prior on each ion's volume. If a sum's
# posterior variance keeps 1 % of that prior, the other liquids do not determine it.
_PRIOR_VARIANCE, _UNDETERMINED_VARIANCE = 1e5, 1e3


class IonSums:
    """Weighted least squares for a quantity that is a sum over a liquid's `additive_parts`."""

    def __init__(self, training: TrainingSet) -> None:
        found = [additive_parts(pair, training.ions) for pair in training.pairs]
        self.parts, columns = np.unique(
            [part for one in found for part in one], return_inverse=True
        )
        rows = np.repeat(np.arange(len(found)), [len(one) for one in found])
        counts = [float(count) for one in found for count in one.values()]
        self.counts = csr_array((counts, (rows, columns)))
        relative = 1 + (training.surfaces["uncertainty_pct"] / _ADDITIVITY_ERROR_PCT) ** 2
        size = training.salts.sums.volume / np.median(training.salts.sums.volume)
        self.noise = np.minimum(relative * size**2, _MAX_RELATIVE_NOISE)
        self.precision = inverse(
            _PRIOR_VARIANCE * (self.counts @ self.counts.T).toarray(), self.noise
        )

    def held_out(self, sums: Floats, groups: Rows) -> Floats:
        """Each row of sums from the other groups; NaN where they do not determine a liquid's."""
        mean, variance = leave_out(self.precision, sums.T, groups)
        return np.where(variance - self.noise < _UNDETERMINED_VARIANCE, mean.T, np.nan)

    def of_parts(self, sums: Floats) -> dict[str, float]:
        """The values of CH2 and of the largest connected set of ions, which pair freely."""
        is_ion = self.parts != METHYLENE
        methylenes = self.counts @ ~is_ion
        if (
            _PRIOR_VARIANCE - _PRIOR_VARIANCE**2 * methylenes @ self.precision @ methylenes
            > _UNDETERMINED_VARIANCE
        ):
            return {}
        ions = self.counts[:, is_ion]
        _, linked = connected_components(ions.T @ ions)
        kept = ~is_ion
        kept[is_ion] = linked == np.bincount(linked).argmax()
        values = _PRIOR_VARIANCE * (self.counts.T @ (self.precision @ sums))
        return dict(zip(self.parts[kept].tolist(), values[kept], strict=True))


def density_baselines(
    training: TrainingSet, splits: Mapping[str, Rows]
) -> Iterator[tuple[str, Method, PredictedValues]]:
    """Each method's prediction of each point in each split, with an interval of constant width."""
    for split, method, value in _densities(training, splits):
        in_half = training.half[training.points.row]
        widths = [_width(training, value, among) for among in (~in_half, in_half)]
        factor = np.exp(np.where(in_half, *widths))
        yield split, method, PredictedValues(value, value / factor, value * factor)


def fallback_settings(training: TrainingSet) -> dict[tuple[str, str], dict[str, float]]:
    """By method and term: the interval widths, limits and volumes that `PapersMethods` needs."""
    settings: dict[tuple[str, str], dict[str, float]] = {}
    everywhere = np.ones(len(training.points.row), dtype=bool)
    for _, (method, parameters), value in _densities(training, {"": training.splits["liquid"]}):
        width = _width(training, value, everywhere)
        if method in ("gardas_coutinho", "valderrama_robles") and np.isfinite(width):
            settings.setdefault((method, "level"), {})[f"width:{parameters}"] = width

    temperature, pressure, shift = training.compression()
    error = -shift - np.log(published.compressed(temperature, pressure))
    per_mpa = (error / pressure)[shift < 0]
    with_pressure = len(per_mpa) >= _MIN_LIQUIDS_FOR_WIDTH
    limits, stated = limits_of(training, with_pressure), method_file("gardas2008")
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
        volumes = IonSums(training).of_parts(_gardas_coutinho_volumes(training))
        found.update({f"volume:{part}": volume for part, volume in volumes.items()})
    return settings


def _width(training: TrainingSet, value: Floats, among: Mask) -> float:
    points = training.points
    among = among & scores.scored(points) & np.isfinite(value)
    if len(np.unique(points.row[among])) < _MIN_LIQUIDS_FOR_WIDTH:
        return np.nan
    errors = np.log(value[among] / points.value[among])
    return scores.constant_width(errors, scores.point_weights(points, among))


def _gardas_coutinho_volumes(training: TrainingSet) -> Floats:
    grid, mass = training.grid_k, training.salts.sums.mass
    density = training.recommended(grid, STANDARD_PRESSURE_MPA)
    return (published.by_gardas_coutinho(mass, np.ones(1), grid) / density).mean(axis=0)


def _densities(
    training: TrainingSet, splits: Mapping[str, Rows]
) -> Iterator[tuple[str, Method, Floats]]:
    liquids, row, temperature = training.liquids, training.points.row, training.points.temperature_k
    mass = training.salts.sums.mass

    def at_room(volume: Floats) -> Floats:
        near = abs(temperature - ROOM_K) <= _ROOM_WITHIN_K
        return np.where(near, ye_shreeve(mass, volume)[row], np.nan)

    def expanding(volume: Floats) -> Floats:
        return published.by_gardas_coutinho(mass[row], volume[row], temperature)

    printed = {
        "valderrama_robles": published.by_valderrama_robles(liquids, row, temperature),
        "ye_shreeve": at_room(published.printed_volumes(liquids, "ye_shreeve")),
        "gardas_coutinho": expanding(published.printed_volumes(liquids, "gardas_coutinho")),
    }
    steps = np.array(_QUADRATIC_NODES_K)
    states = np.broadcast_to(ROOM_K + steps[:, None], (3, len(liquids)))
    densities = training.recommended(states, STANDARD_PRESSURE_MPA)
    quadratic = np.polynomial.polynomial.polyfit(steps, 1000 * mass / densities, 2)
    volumes = [ye_shreeve(mass, 1) / densities[0], _gardas_coutinho_volumes(training), *quadratic]
    sums = IonSums(training)

    for split, groups in splits.items():
        room_volumes, expanding_volumes, *coefficients = sums.held_out(np.array(volumes), groups)
        effective = _effective_volumes(temperature, np.array(coefficients)[:, row])
        refitted = {
            "ye_shreeve": at_room(room_volumes),
            "gardas_coutinho": expanding(expanding_volumes),
            "jacquemin": 1000 * mass[row] / effective,
        }
        for parameters, values in (("printed", printed), ("refitted", refitted)):
            for method, value in values.items():
                yield split, (method, parameters), np.where(value > 0, value, np.nan)


def _effective_volumes(temperature: Floats, coefficients: Floats) -> Floats:
    """Each temperature with its own column of coefficients."""
    return (effective_volume(temperature, np.eye(3)) * coefficients).sum(axis=0)
