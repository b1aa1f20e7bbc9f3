"""A liquid's row of `density_estimates` by each method. Without one, it raises `NoEstimate`."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from pipeline.analysis.estimates.critical import critical_point, groups_of
from pipeline.analysis.estimates.effective import EffectiveVolume
from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.analysis.estimates.salts import MeasuredSalt, in_range
from pipeline.analysis.estimates.volumes import IonVolume, expansion_coefficients, method_file
from pipeline.equations.arrays import Array
from pipeline.equations.ion_volumes import CM3_MOL_PER_A3, effective_volume
from pipeline.equations.lydersen import spencer_danner
from schemas.conditions import (
    ATMOSPHERIC_MPA,
    POSSIBLE_TEMPERATURE_K,
    ROOM_K,
    STANDARD_PRESSURE_MPA,
)

Row = dict[str, Any]
Volume = TypeVar("Volume")


def by_spencer_danner(salt: MeasuredSalt) -> Row:
    point = critical_point(groups_of(salt.smiles), salt.molar_mass)
    limits = POSSIBLE_TEMPERATURE_K[0], point.boiling_temperature_k, ATMOSPHERIC_MPA[1]
    return _estimate_with_errors(
        salt, lambda t, _: spencer_danner(t, salt.molar_mass, point), *limits
    )


def by_ye_shreeve(salt: MeasuredSalt, volumes: Mapping[str, IonVolume]) -> Row:
    volume = [_molecular_cm3_mol(salt, volumes), 0, 0]
    return _from_volume(salt, volume, 0, ROOM_K, ROOM_K, ATMOSPHERIC_MPA[1])


def by_gardas_coutinho(salt: MeasuredSalt, volumes: Mapping[str, IonVolume]) -> Row:
    a, b, c = np.multiply(expansion_coefficients(), _molecular_cm3_mol(salt, volumes))
    limits = method_file("gardas2008")
    volume = [a + b * ROOM_K + c * STANDARD_PRESSURE_MPA, b, 0]
    return _from_volume(salt, volume, c, *limits["temperature_k"], limits["pressure_max_mpa"])


def by_jacquemin(salt: MeasuredSalt, volumes: Mapping[str, EffectiveVolume]) -> Row:
    ions = _volumes_of(salt, volumes)
    coldest, hottest = max(ion.coldest for _, ion in ions), min(ion.hottest for _, ion in ions)
    if coldest > hottest:
        raise NoEstimate("The ions' volumes are known at different temperatures only.")
    volume = sum(count * ion.coefficients for count, ion in ions)
    _, slope, curvature = np.asarray(volume)
    if any(slope + 2 * curvature * (t - ROOM_K) < 0 for t in (coldest, hottest)):
        raise NoEstimate("The ions' volumes would make the density rise with temperature.")
    return _from_volume(salt, volume, 0, coldest, hottest, ATMOSPHERIC_MPA[1])


def _volumes_of(salt: MeasuredSalt, volumes: Mapping[str, Volume]) -> list[tuple[int, Volume]]:
    if lacking := [ion for ion in salt.ions if ion not in volumes]:
        raise NoEstimate(f"No volume is known for {' or '.join(lacking)}.")
    return [(count, volumes[ion]) for ion, count in salt.ions.items()]


def _molecular_cm3_mol(salt: MeasuredSalt, volumes: Mapping[str, IonVolume]) -> float:
    return CM3_MOL_PER_A3 * sum(count * ion.volume_a3 for count, ion in _volumes_of(salt, volumes))


def _from_volume(salt: MeasuredSalt, volume: Array, per_mpa: float, *limits: float) -> Row:
    def density(t: Array, p: Array) -> Array:
        compression = per_mpa * (p - STANDARD_PRESSURE_MPA)
        return 1000 * salt.molar_mass / (effective_volume(t, volume) + compression)

    names = ("v0_cm3_mol", "v1_cm3_mol_k", "v2_cm3_mol_k2", "vp_cm3_mol_mpa")
    row = dict(zip(names, map(float, (*volume, per_mpa)), strict=True))
    return row | _estimate_with_errors(salt, density, *limits)


def _estimate_with_errors(
    salt: MeasuredSalt, density: Callable[[Array, Array], Array], *limits: float
) -> Row:
    """The estimate at the standard state, and its deviations from the points within `limits`."""
    coldest, hottest, highest = map(float, limits)
    t = np.append(salt.temperature, ROOM_K)
    p = np.append(salt.pressure, STANDARD_PRESSURE_MPA)
    inside = in_range(t, coldest, hottest) & (p <= highest)
    estimate = density(t, p)
    deviations = 100 * (estimate[:-1] / salt.density - 1)[inside[:-1]]
    return {
        "value": estimate[-1] if inside[-1] else None,
        "n_points": deviations.size,
        "bias_pct": deviations.mean() if deviations.size else None,
        "aad_pct": abs(deviations).mean() if deviations.size else None,
        "temperature_min_k": coldest,
        "temperature_max_k": hottest,
        "pressure_max_mpa": highest,
    }
