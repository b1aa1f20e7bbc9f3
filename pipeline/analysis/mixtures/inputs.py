"""From the tables to the arrays of each system, and to the pure components at its ends."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.ends import PureEnd, pure_ends
from pipeline.analysis.mixtures.reprints import with_clusters
from pipeline.analysis.mixtures.system import SystemPoints, fit_system
from pipeline.equations.mixture_surface import STATE_TERMS
from pipeline.equations.surface import one_atmosphere
from schemas.conditions import SODIUM_D_NM, STANDARD_PRESSURE_MPA
from schemas.mixture_surfaces import SolventSurfaces
from schemas.shared_constants import SAME_WAVELENGTH_NM

SYSTEM = ["liquid", "mixed_with", "property"]
STATE = ["mole_fraction", "temperature_k", "pressure_mpa"]
IS_MIXED = pl.col("mole_fraction").is_between(0, 1, closed="none")
_AT_D_LINE = (
    pl.col("wavelength_nm").fill_null(SODIUM_D_NM) - SODIUM_D_NM
).abs() <= SAME_WAVELENGTH_NM
_SOLVENT_CONDUCTS = (pl.col("property") == "conductivity") & (pl.col("mole_fraction") == 0)


def with_components(points: pl.DataFrame, components: pl.DataFrame) -> pl.DataFrame:
    """`points` with the molar masses `mass_1` and `mass_2`, and `both_ionic`."""
    first = components.select(liquid="component", mass_1="molar_mass_g_mol")
    second = components.select(
        mixed_with="component", mass_2="molar_mass_g_mol", both_ionic="ionic"
    )
    return points.join(first, on="liquid", maintain_order="left").join(
        second, on="mixed_with", maintain_order="left"
    )


def poolable_points(
    measurements: pl.DataFrame, components: pl.DataFrame, sources: pl.DataFrame
) -> pl.DataFrame:
    """One property's points that enter a surface, in order of system and reprint cluster.

    A pure solvent conducts only by its impurities, and a system needs more than its pure ends.
    """
    return (
        with_components(measurements, components)
        .filter("comparable", _AT_D_LINE, pl.col("both_ionic") | ~_SOLVENT_CONDUCTS)
        .filter(IS_MIXED.any().over(*SYSTEM, "source"))
        .pipe(with_clusters, sources)
        .sort(*SYSTEM, "cluster", *STATE, "value", "measurement_id")
    )


def systems(points: pl.DataFrame) -> Iterator[tuple[tuple[str, str, str], slice, SystemPoints]]:
    """Each system's key, its rows of the sorted `points`, and its arrays."""
    x, temperature, pressure, value = (points[name].to_numpy() for name in (*STATE, "value"))
    grouped = (
        points.group_by(*SYSTEM, "cluster", maintain_order=True)
        .agg(pl.len(), pl.first("both_ionic"), mass_ratio=pl.first("mass_1") / pl.first("mass_2"))
        .group_by(SYSTEM, maintain_order=True)
        .agg("cluster", "len", pl.col("mass_ratio", "both_ionic").first())
    )
    end = 0
    for liquid, mixed_with, name, sources, counts, mass_ratio, both_ionic in grouped.iter_rows():
        rows = slice(end, end := end + sum(counts))
        state = x[rows], temperature[rows], pressure[rows]
        starts = np.cumsum([0, *counts])
        arrays = SystemPoints(name, mass_ratio, both_ionic, sources, starts, state, value[rows])
        yield (liquid, mixed_with, name), rows, arrays


def solvent_surfaces(points: pl.DataFrame) -> pl.DataFrame:
    """Each solvent's surface, from the pure ends of all its series with any ionic liquid."""
    pure = (
        points.filter(~pl.col("both_ionic"), pl.col("mole_fraction") == 0)
        .with_columns(liquid=pl.lit(""), mass_1="mass_2")
        .select(*SYSTEM, "cluster", *STATE, "value", "mass_1", "mass_2", "both_ionic")
        .unique()
        .sort(pl.all())
    )
    return SolventSurfaces.from_rows(
        {"solvent": solvent, "property": name, **_solvent_surface(arrays)}
        for (_, solvent, name), _, arrays in systems(pure)
    )


def _solvent_surface(points: SystemPoints) -> dict[str, float]:
    surface = fit_system(points, (None, None), ends_only=True).surface()
    temperature, pressure = points.state[1], one_atmosphere(points.state[2])
    compressed = temperature[pressure > STANDARD_PRESSURE_MPA]
    compressed = compressed if len(compressed) else temperature
    return {
        "n_sources": len(points.sources),
        "temperature_min_k": temperature.min(),
        "temperature_max_k": temperature.max(),
        "pressure_min_mpa": pressure.min(),
        "pressure_max_mpa": pressure.max(),
        "compressed_min_k": compressed.min(),
        "compressed_max_k": compressed.max(),
        "confidence_width": float(np.median(surface.estimate(points.state).confidence_width)),
        **dict(zip(STATE_TERMS, surface.isopleths[0], strict=False)),
    }


def known_ends(
    property_name: str, surfaces: pl.DataFrame, widths: pl.DataFrame, solvents: pl.DataFrame
) -> dict[str, PureEnd]:
    """From `recommended_surfaces`, `confidence_widths` and `solvent_surfaces`."""
    liquids = surfaces.join(widths, on=["liquid", "property"]).filter(property=property_name)
    return pure_ends(
        property_name,
        liquids.iter_rows(named=True),
        solvents.filter(property=property_name).iter_rows(named=True),
    )
