"""The jobs on binary mixtures."""

import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.mixtures.excess import excess_points
from pipeline.analysis.mixtures.inputs import known_ends, poolable_points, solvent_surfaces
from pipeline.analysis.mixtures.recommended import recommended_tables
from pipeline.analysis.mixtures.redlich_kister import redlich_kister_tables
from pipeline.analysis.mixtures.water import with_saturated_samples
from schemas.base import Tables
from schemas.excess import (
    EXCESS_UNITS,
    ExcessProperties,
    RedlichKisterCovariances,
    RedlichKisterFits,
    RedlichKisterParameters,
)
from schemas.mixture_surfaces import (
    MixtureDeviations,
    MixtureIsopleths,
    MixtureOffsets,
    MixtureRanges,
    MixtureSurfaces,
    SolventSurfaces,
    WaterSensitivities,
)


@job(
    MixtureSurfaces,
    MixtureIsopleths,
    MixtureRanges,
    SolventSurfaces,
    MixtureDeviations,
    MixtureOffsets,
    WaterSensitivities,
    by_property=True,
)
def compare_mixtures(
    mixture_measurements: pl.DataFrame,
    mixture_components: pl.DataFrame,
    mixture_sources: pl.DataFrame,
    recommended_surfaces: pl.DataFrame,
    confidence_widths: pl.DataFrame,
    water_effects: pl.DataFrame,
    water_contents: pl.DataFrame,
    *,
    property_name: str,
) -> Tables:
    """Pool the sources of each system, and measure how each deviates and what water does."""
    points = poolable_points(mixture_measurements, mixture_components, mixture_sources)
    solvents = solvent_surfaces(points)
    ends = known_ends(property_name, recommended_surfaces, confidence_widths, solvents)
    tables = recommended_tables(points, ends)
    water = with_saturated_samples(tables["water_sensitivities"], water_effects, water_contents)
    return tables | {"solvent_surfaces": solvents, "water_sensitivities": water}


@job(
    RedlichKisterFits,
    RedlichKisterParameters,
    RedlichKisterCovariances,
    ExcessProperties,
    by_property=list(EXCESS_UNITS),
)
def fit_excess_properties(
    mixture_measurements: pl.DataFrame,
    mixture_components: pl.DataFrame,
    measurements: pl.DataFrame,
    recommended_surfaces: pl.DataFrame,
    confidence_widths: pl.DataFrame,
    solvent_surfaces: pl.DataFrame,
    *,
    property_name: str,
) -> Tables:
    """Excess properties, their Redlich-Kister fits, and partial and apparent molar volumes."""
    ends = known_ends(property_name, recommended_surfaces, confidence_widths, solvent_surfaces)
    points = excess_points(mixture_measurements, mixture_components, measurements, ends)
    return redlich_kister_tables(points, property_name)
