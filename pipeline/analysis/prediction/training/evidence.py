"""What is known of one property, and the terms of the curves that it gives."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.prediction.curves import CURVES, REFERENCE_K, packed_density, pressure_term
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Floats, Pair, Rows, Salts, pair_of, tabulate
from pipeline.analysis.prediction.support import kinds_of
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.surface import surface_value
from schemas.conditions import STANDARD_PRESSURE_MPA

Mask = NDArray[np.bool_]

SCORED_K = (273.0, 374.0)
SPLITS = {"liquid": "formula", "cation": "cation_smiles", "anion": "anion_smiles"}
"""The column of `liquids` by which each split leaves liquids out together."""

_SHORTEST_SPAN_K = 9.5
_SHORTEST_SPAN_MPA = 9.5
_HIGHEST_PROBE_MPA = 100.0


class Points(NamedTuple):
    """Measurements of the liquids in `row`. Each liquid's shares sum to 1."""

    row: Rows
    temperature_k: Floats
    value: Floats
    share: Floats


class Targets(NamedTuple):
    """One term of each liquid's curve; NaN where its data do not show it."""

    value: Floats
    doubts: Floats
    """One row for each cause of error, in proportion to the variance that it brings."""


@dataclass(frozen=True)
class Evidence:
    """One row a liquid."""

    property_: str
    liquids: list[Liquid]
    ions: Mapping[str, Descriptors]
    surfaces: Mapping[str, Floats]
    """The numeric columns of `recommended_surfaces`."""
    points: Points
    """Those at atmospheric pressure."""

    @cached_property
    def pairs(self) -> list[Pair]:
        return [pair_of(liquid) for liquid in self.liquids]

    @cached_property
    def salts(self) -> Salts:
        return tabulate(self.pairs, self.ions)

    @cached_property
    def kinds(self) -> list[set[str]]:
        ions = self.ions
        return [kinds_of("cation", ions[c]) | kinds_of("anion", ions[a]) for c, a in self.pairs]

    @cached_property
    def packed(self) -> Floats:
        return packed_density(self.salts.molar_mass, self.salts.volume)

    @cached_property
    def splits(self) -> dict[str, Rows]:
        """Each liquid's group in each split."""
        return {
            split: np.unique([getattr(one, key) for one in self.liquids], return_inverse=True)[1]
            for split, key in SPLITS.items()
        }

    @cached_property
    def half(self) -> Mask:
        """About every second liquid, isomers together, whatever else the workspace holds."""
        return scrambled(str(liquid.formula) for liquid in self.liquids) % 2 == 0

    def recommended(self, temperature_k: Floats, pressure_mpa: Floats | float) -> Floats:
        """The last axis is the liquids'."""
        pressure = np.broadcast_to(pressure_mpa, temperature_k.shape)
        return surface_value(self.surfaces, temperature_k, pressure)

    @cached_property
    def grid_k(self) -> Floats:
        """Temperatures across each liquid's measured range, kept to the scored one if they meet."""
        coldest, hottest = self.surfaces["temperature_min_k"], self.surfaces["temperature_max_k"]
        first, last = (np.clip(end, coldest, hottest) for end in SCORED_K)
        return np.linspace(first, last, 5)

    @cached_property
    def spans_temperature(self) -> Mask:
        """Elsewhere the surface's slope is a typical one, and no evidence."""
        return np.ptp(self.grid_k, axis=0) >= _SHORTEST_SPAN_K

    @cached_property
    def spans_pressure(self) -> Mask:
        span = self.surfaces["pressure_max_mpa"] - self.surfaces["pressure_min_mpa"]
        return span >= _SHORTEST_SPAN_MPA

    def compression(self) -> tuple[Floats, Floats, Floats]:
        """A high-pressure state of each liquid, and ln(density there / atmospheric density)."""
        ends = (self.surfaces["compressed_min_k"], self.surfaces["compressed_max_k"])
        temperature = np.clip(REFERENCE_K, *ends)
        pressure = np.minimum(self.surfaces["pressure_max_mpa"], _HIGHEST_PROBE_MPA)
        gain = np.log(
            self.recommended(temperature, pressure)
            / self.recommended(temperature, STANDARD_PRESSURE_MPA)
        )
        return temperature, pressure, np.where(self.spans_pressure & (gain > 0), gain, np.nan)


def scrambled(keys: Iterable[str]) -> Rows:
    """A number for each key that is the same in every run and has no bearing on the chemistry."""
    return np.array([zlib.crc32(key.encode()) >> 8 for key in keys])


def targets_of(evidence: Evidence) -> dict[str, Targets]:
    """Each liquid's recommended surface as the terms of its curve."""
    curve, grid = CURVES[evidence.property_], evidence.grid_k
    u = curve.abscissa(grid)
    y = curve.ordinate(evidence.recommended(grid, STANDARD_PRESSURE_MPA), evidence.packed)
    centred = u - u.mean(axis=0)
    spread = np.maximum((centred**2).sum(axis=0), 1e-12)
    slope = (centred * y).sum(axis=0) / spread
    shown = evidence.spans_temperature & (slope > 0)
    typical = np.median(slope[shown]) if shown.any() else 0.0
    slope = np.where(shown, slope, typical)

    # A liquid's own slope is trusted inside its range only.
    nearest = np.clip(0, u.min(axis=0), u.max(axis=0))
    level = y.mean(axis=0) + slope * (nearest - u.mean(axis=0)) - typical * nearest
    lone = 1 / evidence.surfaces["n_sources"]
    stated = (evidence.surfaces["uncertainty_pct"] / curve.sensitivity(level)) ** 2
    targets = {
        "level": Targets(level, np.array([lone, stated, nearest**2])),
        "temperature": Targets(
            np.log(np.where(shown, slope, np.nan)), np.array([lone, stated, lone / spread])
        ),
    }
    if evidence.property_ == "density":
        temperature, pressure, gain = evidence.compression()
        modulus = pressure_term(gain, slope * curve.abscissa(temperature), pressure)
        targets["pressure"] = Targets(modulus, np.array([lone, 1 / (1 + pressure) ** 2]))
    return targets
