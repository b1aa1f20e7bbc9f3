"""Integrate a speed-of-sound fit over pressure, and compare the density fits with the result."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.fits.catalog import MODELS
from pipeline.analysis.fits.catalog.acoustic import PADE
from pipeline.analysis.fits.derived.derivatives import (
    COMPRESSIBILITY,
    EXPANSIVITY,
    derivatives,
    rows_with_status,
)
from pipeline.analysis.fits.derived.isobars import Isobar, best_isobar
from pipeline.analysis.fits.model import columns
from pipeline.analysis.fits.stored import StoredFits
from pipeline.analysis.fits.uncertainty import propagate_through
from pipeline.equations.acoustic import AcousticSurfaces, acoustic_integration
from pipeline.equations.arrays import Array
from pipeline.equations.tait import REFERENCE_MPA
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, ZERO_CELSIUS_K
from schemas.derived import AcousticDeviations, AcousticIntegrations

_STEP_MPA = _STEP_K = 5
"""The spacing of the published grid."""
_ROUNDING_STEPS = 1e-6
"""Keeps a node at the very end of the range from being lost to rounding."""
_HEAT_CAPACITIES = "isobaric_heat_capacity", "isochoric_heat_capacity"


@dataclass(frozen=True)
class _AcousticGrid:
    temperature: Array
    pressure: Array
    values: dict[str, Array]
    """By quantity, with the axes (pressure, temperature)."""
    uncertainties: dict[str, Array]

    def at(self, surface: Array, states: pl.DataFrame) -> Array:
        """Bilinear interpolation; the grid is fine enough for 0.02 %."""
        rows = _interpolation_weights(states["pressure_mpa"].to_numpy(), self.pressure)
        return np.vecdot(
            rows @ surface,
            _interpolation_weights(states["temperature_k"].to_numpy(), self.temperature),
        )


def _interpolation_weights(positions: Array, nodes: Array) -> Array:
    """Each node's weight at each position."""
    return np.stack([np.interp(positions, nodes, unit) for unit in np.eye(len(nodes))], axis=1)


def acoustic_results(stored: StoredFits, printed_parameters: pl.DataFrame) -> list[Tables]:
    """Rows of three tables for each Padé fit that starts at 0.1 MPa and has its two isobars."""
    sounds = stored.fits.filter(
        pl.col("model") == PADE.name,
        pl.col("pressure_min_mpa") <= ATMOSPHERIC_MPA[1],
        pl.col("molar_mass_g_mol").is_not_null(),
    )
    stored = stored.of_liquids(sounds["liquid"])
    results = []
    for sound in sounds.iter_rows(named=True):
        span = sound["temperature_min_k"], sound["temperature_max_k"]
        density = best_isobar("density", sound, span, stored, printed_parameters)
        if density is None:
            continue
        capacity = best_isobar("heat_capacity", sound, density.overlap, stored, printed_parameters)
        if capacity is None:
            continue
        grid = _integrate(sound, density, capacity, stored)
        inputs = sound | {
            "density_source": density.source,
            "density_fit_id": density.fit_id,
            "heat_capacity_source": capacity.source,
            "heat_capacity_fit_id": capacity.fit_id,
            "temperature_min_k": capacity.overlap[0],
            "temperature_max_k": capacity.overlap[1],
        }
        results.append(
            {
                "acoustic_integrations": AcousticIntegrations.from_rows([inputs]),
                "derived_properties": _tabulate(sound, grid, capacity.fit_id is None),
                "acoustic_deviations": _deviations(sound, grid, stored),
            }
        )
    return results


def _integrate(sound: dict, density: Isobar, capacity: Isobar, stored: StoredFits) -> _AcousticGrid:
    low, high = capacity.overlap
    temperature = np.linspace(low, high, round(high - low) + 1)
    top = sound["pressure_max_mpa"]
    pressure = np.array([REFERENCE_MPA, *np.arange(_STEP_MPA, top, _STEP_MPA), top])
    kg_mol = sound["molar_mass_g_mol"] / 1e3
    (pade,), (pade_covariance,) = stored.arrays(PADE, pl.Series([sound["fit_id"]]))

    def surfaces(u: Array, rho: Array, cp: Array) -> Array:
        computed = acoustic_integration(
            temperature,
            pressure,
            lambda t, p: PADE.function(t, p, *columns(u)),
            density.model.function(temperature, *columns(rho)),
            capacity.model.function(temperature, *columns(cp)) / kg_mol,
        )
        molar = computed._replace(
            **{name: getattr(computed, name) * kg_mol for name in _HEAT_CAPACITIES}
        )
        return np.moveaxis(np.array(molar), 2, 0)

    with np.errstate(all="ignore"):
        values, uncertainties = propagate_through(
            surfaces,
            [pade, density.parameters, capacity.parameters],
            [pade_covariance, density.covariance, capacity.covariance],
        )
    by_name = (
        dict(zip(AcousticSurfaces._fields, computed, strict=True))
        for computed in (values, uncertainties)
    )
    return _AcousticGrid(temperature, pressure, *by_name)


def _tabulate(sound: dict, grid: _AcousticGrid, printed_capacity: bool) -> pl.DataFrame:
    """Every 5 °C and 5 MPa."""
    first, last = (grid.temperature[[0, -1]] - ZERO_CELSIUS_K) / _STEP_K
    steps = np.arange(np.ceil(first - _ROUNDING_STEPS), last + _ROUNDING_STEPS)
    on_grid = (grid.pressure == REFERENCE_MPA) | (grid.pressure % _STEP_MPA == 0)
    temperature, pressure = np.meshgrid(
        (ZERO_CELSIUS_K + _STEP_K * steps).round(2), grid.pressure[on_grid]
    )
    states = pl.DataFrame([sound]).join(
        pl.DataFrame({"temperature_k": temperature.ravel(), "pressure_mpa": pressure.ravel()}),
        how="cross",
    )
    states = states.with_columns(model=pl.lit("acoustic"))
    computed = {
        name: (grid.at(values, states), grid.at(grid.uncertainties[name], states))
        for name, values in grid.values.items()
    }
    rows = rows_with_status(states, computed, len(PADE.parameters))
    # A printed isobar has no covariance, and it would dominate the heat capacities' uncertainty.
    unknown = pl.col("quantity").is_in(_HEAT_CAPACITIES) & printed_capacity
    return rows.with_columns(pl.when(~unknown).then("uncertainty"))


def _deviations(sound: dict, grid: _AcousticGrid, stored: StoredFits) -> pl.DataFrame:
    fits = stored.fits.filter(liquid=sound["liquid"], water_saturated=sound["water_saturated"])
    compressed = fits.filter(pl.col("pressure_max_mpa").max().over("dataset_id") > _STEP_MPA)
    names = COMPRESSIBILITY, EXPANSIVITY
    direct = pl.concat(
        derivatives(model, compressed, stored)
        for model in MODELS
        if model.over != "isobar" and any(one.name in names for one in model.quantities)
    ).filter(
        pl.col("status") == "ok",
        pl.col("temperature_k").is_between(*grid.temperature[[0, -1]]),
        pl.col("pressure_mpa") <= grid.pressure[-1],
    )
    parts = [direct.filter(quantity=name) for name in names]
    rows = pl.concat(
        part.with_columns(acoustic=grid.at(grid.values[name], part))
        for name, part in zip(names, parts, strict=True)
    )
    return AcousticDeviations.conform(
        rows.filter(pl.col("acoustic").is_finite(), pl.col("acoustic") > 0).with_columns(
            acoustic_fit_id=pl.lit(sound["fit_id"]),
            direct="value",
            deviation_pct=100 * (pl.col("value") / pl.col("acoustic") - 1),
        )
    )
