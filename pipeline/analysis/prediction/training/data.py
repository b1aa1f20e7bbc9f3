"""The training data of one property, and the regression targets derived from them."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.prediction.applicability import ion_classes
from pipeline.analysis.prediction.curves import (
    CURVES,
    REFERENCE_K,
    pressure_term,
    van_der_waals_density,
)
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Floats, Pair, Rows, SaltFeatures, pair_of, tabulate
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import surface_value
from schemas.conditions import SCORED_K, STANDARD_PRESSURE_MPA

Mask = NDArray[np.bool_]

SPLITS = {"liquid": "formula", "cation": "cation_smiles", "anion": "anion_smiles"}
"""The column of `liquids` by which each split leaves liquids out together."""

# A slope is a target only if it was measured over a nominal 10 K or 10 MPa.
_MIN_SPAN_K = 9.5
_MIN_SPAN_MPA = 9.5
_MAX_TARGET_MPA = 100.0
"""The compression is evaluated at no more than this, so that liquids are compared alike."""
_GRID_POINTS = 5
"""The temperatures at which a smooth surface is sampled to fit a straight line."""
_MIN_SUM_OF_SQUARES = 1e-12
"""Prevents a division by zero for a liquid that was measured at one temperature."""


class ScoringPoints(NamedTuple):
    """Measurements of the liquids in `row`. Each liquid's weights sum to 1."""

    row: Rows
    temperature_k: Floats
    value: Floats
    weight: Floats


class TermTargets(NamedTuple):
    """One term of each liquid's curve; NaN where its data do not determine it."""

    value: Floats
    noise_components: Floats
    """One row per source of error, proportional to the variance that it contributes."""


@dataclass(frozen=True)
class TrainingSet:
    """One row a liquid."""

    property_: str
    liquids: list[Liquid]
    ions: Mapping[str, Descriptors]
    surfaces: Mapping[str, Floats]
    """The numeric columns of `recommended_surfaces`."""
    points: ScoringPoints
    """The measurements at atmospheric pressure."""

    @cached_property
    def pairs(self) -> list[Pair]:
        return [pair_of(liquid) for liquid in self.liquids]

    @cached_property
    def salts(self) -> SaltFeatures:
        return tabulate(self.pairs, self.ions)

    @cached_property
    def classes(self) -> list[set[str]]:
        ions = self.ions
        return [
            ion_classes("cation", ions[c]) | ion_classes("anion", ions[a]) for c, a in self.pairs
        ]

    @cached_property
    def vdw_density(self) -> Floats:
        return van_der_waals_density(self.salts.molar_mass, self.salts.volume)

    @cached_property
    def splits(self) -> dict[str, Rows]:
        """Each liquid's group in each split."""
        return {
            split: np.unique([getattr(one, key) for one in self.liquids], return_inverse=True)[1]
            for split, key in SPLITS.items()
        }

    @cached_property
    def half(self) -> Mask:
        """A two-fold split by formula, so isomers stay together. Other liquids do not affect it."""
        return stable_hashes(str(liquid.formula) for liquid in self.liquids) % 2 == 0

    def recommended(self, temperature_k: Floats, pressure_mpa: Floats | float) -> Floats:
        """The recommended values at these states. The last axis runs over the liquids."""
        pressure = np.broadcast_to(pressure_mpa, temperature_k.shape)
        return surface_value(self.surfaces, temperature_k, pressure)

    @cached_property
    def grid_k(self) -> Floats:
        """Temperatures across each liquid's measured range, clipped to the scored range."""
        coldest, hottest = self.surfaces["temperature_min_k"], self.surfaces["temperature_max_k"]
        first, last = (np.clip(end, coldest, hottest) for end in SCORED_K)
        return np.linspace(first, last, _GRID_POINTS)

    @cached_property
    def spans_temperature(self) -> Mask:
        """Whether the slope was measured. Otherwise the surface's slope comes from the prior."""
        return np.ptp(self.grid_k, axis=0) >= _MIN_SPAN_K

    @cached_property
    def spans_pressure(self) -> Mask:
        span = self.surfaces["pressure_max_mpa"] - self.surfaces["pressure_min_mpa"]
        return span >= _MIN_SPAN_MPA

    def compression(self) -> tuple[Floats, Floats, Floats]:
        """A high-pressure state of each liquid, and ln(density there / atmospheric density)."""
        ends = (self.surfaces["compressed_min_k"], self.surfaces["compressed_max_k"])
        temperature = np.clip(REFERENCE_K, *ends)
        pressure = np.minimum(self.surfaces["pressure_max_mpa"], _MAX_TARGET_MPA)
        log_compression = np.log(
            self.recommended(temperature, pressure)
            / self.recommended(temperature, STANDARD_PRESSURE_MPA)
        )
        return (
            temperature,
            pressure,
            np.where(self.spans_pressure & (log_compression > 0), log_compression, np.nan),
        )


def stable_hashes(keys: Iterable[str]) -> Rows:
    """A pseudo-random number for each key, the same in every run."""
    return np.array([zlib.crc32(key.encode()) >> 8 for key in keys])


def targets_of(training: TrainingSet) -> dict[str, TermTargets]:
    """Each liquid's recommended surface as the terms of its curve."""
    curve, grid = CURVES[training.property_], training.grid_k
    u = curve.abscissa(grid)
    y = curve.ordinate(training.recommended(grid, STANDARD_PRESSURE_MPA), training.vdw_density)
    centred = u - u.mean(axis=0)
    spread = np.maximum((centred**2).sum(axis=0), _MIN_SUM_OF_SQUARES)
    slope = (centred * y).sum(axis=0) / spread
    has_slope = training.spans_temperature & (slope > 0)
    typical = np.median(slope[has_slope]) if has_slope.any() else 0.0
    slope = np.where(has_slope, slope, typical)

    # A liquid's own slope is used inside its range only.
    nearest = np.clip(0, u.min(axis=0), u.max(axis=0))
    level = y.mean(axis=0) + slope * (nearest - u.mean(axis=0)) - typical * nearest
    inverse_sources = 1 / training.surfaces["n_sources"]
    surface_variance = (training.surfaces["uncertainty_pct"] / curve.sensitivity(level)) ** 2
    targets = {
        "level": TermTargets(level, np.array([inverse_sources, surface_variance, nearest**2])),
        "temperature": TermTargets(
            np.log(np.where(has_slope, slope, np.nan)),
            np.array([inverse_sources, surface_variance, inverse_sources / spread]),
        ),
    }
    if training.property_ == "density":
        temperature, pressure, log_compression = training.compression()
        modulus = pressure_term(log_compression, slope * curve.abscissa(temperature), pressure)
        targets["pressure"] = TermTargets(
            modulus, np.array([inverse_sources, 1 / (1 + pressure) ** 2])
        )
    return targets
