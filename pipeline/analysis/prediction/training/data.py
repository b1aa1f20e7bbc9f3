"""The training data of one property, and the regression targets derived from them."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.prediction.applicability import ion_classes
from pipeline.analysis.prediction.curves import REFERENCE_K, Curve, curve_of
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Floats, Pair, Rows, SaltFeatures, pair_of, tabulate
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import surface_value
from schemas.conditions import SCORED_K, STANDARD_PRESSURE_MPA
from schemas.transitions import TRANSITIONS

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
    """The numeric columns of `recommended_surfaces`. A transition is a constant surface."""
    points: ScoringPoints
    """The values at atmospheric pressure."""
    compiled: Mask
    """The liquid has compiled values only."""
    lead_sources: list[str | None]
    """The source with the most weight in each surface."""

    @property
    def curve(self) -> Curve:
        return curve_of(self.property_)

    @property
    def is_transition(self) -> bool:
        return self.property_ in TRANSITIONS

    @cached_property
    def pairs(self) -> list[Pair]:
        return [pair_of(liquid) for liquid in self.liquids]

    @cached_property
    def salts(self) -> SaltFeatures:
        return tabulate(self.pairs, self.ions)

    @cached_property
    def classes(self) -> list[set[str]]:
        of_ion = {smiles: ion_classes(ion) for smiles, ion in self.ions.items()}
        return [of_ion[cation] | of_ion[anion] for cation, anion in self.pairs]

    @cached_property
    def baseline(self) -> Floats:
        return self.curve.baseline(self.salts.sums)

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
        """A high-pressure state of each liquid, and the shift of y there; NaN if it has none."""
        ends = (self.surfaces["compressed_min_k"], self.surfaces["compressed_max_k"])
        temperature = np.clip(REFERENCE_K, *ends)
        pressure = np.minimum(self.surfaces["pressure_max_mpa"], _MAX_TARGET_MPA)
        compressed, atmospheric = (
            self.curve.ordinate(self.recommended(temperature, at), self.baseline)
            for at in (pressure, STANDARD_PRESSURE_MPA)
        )
        return (
            temperature,
            pressure,
            np.where(self.spans_pressure, compressed - atmospheric, np.nan),
        )


def stable_hashes(keys: Iterable[str]) -> Rows:
    """A pseudo-random number for each key, the same in every run."""
    return np.array([zlib.crc32(key.encode()) >> 8 for key in keys])


def targets_of(training: TrainingSet) -> dict[str, TermTargets]:
    """Each liquid's surface as the terms of its curve."""
    curve, grid = training.curve, training.grid_k
    u = curve.abscissa(grid)
    y = curve.ordinate(training.recommended(grid, STANDARD_PRESSURE_MPA), training.baseline)
    inverse_sources = np.where(training.compiled, 0, 1 / training.surfaces["n_sources"])
    sensitivity = curve.sensitivity(y.mean(axis=0), training.baseline)
    surface_variance = (training.surfaces["uncertainty_pct"] / sensitivity) ** 2
    origin = [inverse_sources, training.compiled.astype(float)]
    if training.is_transition:
        return {"level": TermTargets(y[0], np.array([*origin, surface_variance]))}

    centred = u - u.mean(axis=0)
    spread = np.maximum((centred**2).sum(axis=0), _MIN_SUM_OF_SQUARES)
    slope = (centred * y).sum(axis=0) / spread
    term = np.where(training.spans_temperature, curve.temperature_term(slope), np.nan)
    has_slope = np.isfinite(term)
    typical = np.median(slope[has_slope]) if has_slope.any() else curve.typical_slope()
    slope = np.where(has_slope, slope, typical)

    # A liquid's own slope is used inside its range only.
    nearest = np.clip(0, u.min(axis=0), u.max(axis=0))
    level = y.mean(axis=0) + slope * (nearest - u.mean(axis=0)) - typical * nearest
    temperature, pressure, shift = training.compression()
    pressure_term = curve.pressure_term(shift, slope * curve.abscissa(temperature), pressure)
    return {
        "level": TermTargets(level, np.array([*origin, surface_variance, nearest**2])),
        "temperature": TermTargets(
            term, np.array([*origin, surface_variance, 1 / training.surfaces["n_sources"] / spread])
        ),
        "pressure": TermTargets(pressure_term, np.array([*origin, 1 / (1 + pressure) ** 2])),
    }
