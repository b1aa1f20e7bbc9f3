"""Density by the papers' methods, in one form: NaN where a method does not cover a liquid."""

from collections.abc import Callable, Sequence

import numpy as np

from pipeline.analysis.estimates.critical import critical_point, groups_of
from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.analysis.estimates.volumes import expansion_coefficients, molecular_volume
from pipeline.analysis.prediction.salts import Floats, Rows
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.ion_volumes import gardas_coutinho
from pipeline.equations.lydersen import CriticalPoint, spencer_danner
from schemas.conditions import STANDARD_PRESSURE_MPA


def molar_masses(liquids: Sequence[Liquid]) -> Floats:
    return np.array([liquid.molar_mass_g_mol for liquid in liquids], dtype=float)


def printed_volumes(liquids: Sequence[Liquid], method: str) -> Floats:
    """The molecular volumes in Å³ that follow from the printed ones."""
    return _each(liquids, lambda smiles, _: [molecular_volume(smiles, method)], 1)[:, 0]


def by_gardas_coutinho(molar_mass: Floats, volume: Floats, temperature_k: Floats) -> Floats:
    """At atmospheric pressure."""
    return gardas_coutinho(
        temperature_k, STANDARD_PRESSURE_MPA, molar_mass, volume, expansion_coefficients()
    )


def by_valderrama_robles(liquids: Sequence[Liquid], rows: Rows, temperature_k: Floats) -> Floats:
    """At atmospheric pressure, for the liquid of each of `rows`."""
    points = _each(liquids, lambda smiles, mass: critical_point(groups_of(smiles), mass), 4)
    return spencer_danner(
        temperature_k, molar_masses(liquids)[rows], CriticalPoint(*points[rows].T)
    )


def compressed(temperature_k: Floats, pressure_mpa: Floats) -> Floats:
    """The factor by which pressure raises any density, after Gardas and Coutinho."""
    at_pressure = gardas_coutinho(temperature_k, pressure_mpa, 1, 1, expansion_coefficients())
    return at_pressure / by_gardas_coutinho(np.ones(1), np.ones(1), temperature_k)


def _each(
    liquids: Sequence[Liquid], estimate: Callable[[str, float], Sequence[float]], size: int
) -> Floats:
    found = np.full((len(liquids), size), np.nan)
    for row, liquid, mass in zip(found, liquids, molar_masses(liquids), strict=True):
        try:
            row[:] = estimate(str(liquid.smiles), mass)
        except NoEstimate:
            continue
    return found
