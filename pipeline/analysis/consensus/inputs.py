"""From the curated tables to the model's data on one property."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.contrasts import orthogonal_contrasts
from pipeline.analysis.consensus.model.data import LogPoints, PropertyData
from pipeline.analysis.consensus.model.hyperparameters import COVARIATES
from pipeline.analysis.consensus.model.outliers import outlier_distances
from pipeline.analysis.consensus.reprints import clusters, originals
from pipeline.equations.surface import (
    Floats,
    basis,
    one_atmosphere,
    reduced_pressure,
    reduced_temperature,
)
from schemas.conditions import ATMOSPHERIC_MPA, SODIUM_D_NM
from schemas.properties import PROPERTIES, PropertyPrior
from schemas.shared_constants import SAME_WAVELENGTH_NM

_LABEL_EFFECT_SD = {"method": 0.3, "purity": 0.1, "source": 0.4, "author": 0.4}
"""Prior standard deviation of each kind of label's effect on the logarithm of the scatter."""
_MAX_DIGITS, _DIGIT_TOLERANCE = 6, 1e-9
"""Digits are counted up to where rounding stops mattering, allowing for floating-point error."""
_USUAL_STATED_RATIO, _USUAL_NOISE_RATIO = 2, 1 / 8
"""An ordinary series' stated uncertainty and noise, as multiples of the scatter between sources."""
_USUAL_WATER_FRACTION = 5e-4
"""The water content of an ordinary dried sample."""
_MIN_COVARIATE, _MAX_COVARIATE, _MAX_WATER_COVARIATE = -1.5, 3, 4
"""Bounds on the logarithmic covariates, so that no stated figure gives an extreme weight."""


@dataclass(frozen=True)
class ConsensusInputs:
    property: str
    data: PropertyData
    points: pl.DataFrame
    """The comparable measurements, with their `series` and any `outlier_distance`."""
    series: pl.DataFrame
    """`dataset_id`, `source`, `liquid` and `source_group` of each series."""


def at_sodium_d() -> pl.Expr:
    """At the sodium D line. An unstated wavelength counts, as refractometers use it."""
    return ((pl.col("wavelength_nm") - SODIUM_D_NM).abs() <= SAME_WAVELENGTH_NM).fill_null(True)


def author_keys() -> pl.Expr:
    """A list of each author's surname and first initial: citations differ in the further ones."""
    authors = pl.col("authors").str.to_lowercase().str.split("; ")
    return authors.list.eval(pl.element().str.extract(r"^([^,]+(?:, ?.)?)"))


def terms_at(prior: PropertyPrior, temperature_k: Floats, pressure_mpa: Floats) -> Floats:
    x = reduced_temperature(temperature_k, prior.bend_per_k)
    return basis(x, reduced_pressure(pressure_mpa, prior.pressure_scale_mpa))


def build_inputs(
    measurements: pl.DataFrame, datasets: pl.DataFrame, sources: pl.DataFrame
) -> list[ConsensusInputs]:
    """The inputs for each property that has comparable points."""
    comparable = measurements.filter("comparable", at_sodium_d()).select(
        "measurement_id",
        "dataset_id",
        "source",
        "liquid",
        "property",
        "temperature_k",
        "pressure_mpa",
        "value",
        "uncertainty",
    )
    described = datasets.select(
        "dataset_id", "source", "method", "purity", "water_mass_fraction", "quoted_by"
    ).join(sources.select("source", "authors", "year"), on="source", how="left")
    parts = comparable.partition_by("property", as_dict=True)
    return [_inputs_of(name, parts[name,], described) for name in PROPERTIES if (name,) in parts]


def _inputs_of(name: str, points: pl.DataFrame, described: pl.DataFrame) -> ConsensusInputs:
    prior = PROPERTIES[name].prior
    points = points.sort(
        "liquid", "source", "dataset_id", "temperature_k", "pressure_mpa", "measurement_id"
    ).with_columns(series=pl.col("dataset_id").rle_id().cast(pl.Int64))
    owner, temperature = points["series"].to_numpy(), points["temperature_k"].to_numpy()
    pressure = one_atmosphere(points["pressure_mpa"].to_numpy())
    terms, y = terms_at(prior, temperature, pressure), np.log(points["value"].to_numpy())
    outlier = outlier_distances(owner, terms, y, prior)
    kept = np.isnan(outlier)
    contrasts, noise = orthogonal_contrasts(owner[kept], terms[kept], y[kept], prior)
    points = points.with_columns(
        pressure_mpa=pressure, outlier_distance=pl.Series(outlier, nan_to_null=True)
    )

    series = _summaries(points.filter(kept)).join(
        described.drop("source"), on="dataset_id", how="left", maintain_order="left"
    )
    source_group, original = (
        series["source_group"].to_numpy(),
        originals(points.filter(kept), series),
    )
    described_series = _with_quoted_records(series.with_columns(noise=noise))
    data = PropertyData(
        prior=prior,
        all_points=LogPoints(owner, temperature, pressure, y),
        points=LogPoints(owner[kept], temperature[kept], pressure[kept], y[kept]),
        contrasts=contrasts,
        liquid=series["liquid"].rle_id().cast(pl.Int64).to_numpy(),
        source_group=source_group,
        cluster=clusters(source_group, original),
        original=original,
        source=series["source"].rank("dense").cast(pl.Int64).to_numpy() - 1,
        noise=noise,
        ranges={c: series[c].to_numpy() for c in series.columns if "_min_" in c or "_max_" in c},
        covariates=_covariates(described_series, prior),
        labels=_labels(described_series),
    )
    names = series.select("dataset_id", "source", "liquid", "source_group", "n_points")
    return ConsensusInputs(name, data, points, names)


def _summaries(points: pl.DataFrame) -> pl.DataFrame:
    temperature, pressure, value = (pl.col(c) for c in ("temperature_k", "pressure_mpa", "value"))
    compressed = pl.when(pressure > ATMOSPHERIC_MPA[1]).then(temperature)
    digits = pl.sum_horizontal(
        (value.round_sig_figs(n) / value - 1).abs() > _DIGIT_TOLERANCE
        for n in range(1, _MAX_DIGITS)
    )
    return (
        points.with_columns(digits=digits + 1, compressed=compressed)
        .group_by("series", maintain_order=True)
        .agg(
            pl.col("dataset_id", "source", "liquid").first(),
            pl.col("digits").max(),
            n_points=pl.len().cast(pl.Int64),
            stated=(pl.col("uncertainty") / value).median(),
            temperature_min_k=temperature.min(),
            temperature_max_k=temperature.max(),
            pressure_min_mpa=pressure.min(),
            pressure_max_mpa=pressure.max(),
            compressed_min_k=pl.col("compressed").min(),
            compressed_max_k=pl.col("compressed").max(),
        )
        .with_columns(source_group=pl.struct("liquid", "source").rle_id().cast(pl.Int64))
    )


def _with_quoted_records(series: pl.DataFrame) -> pl.DataFrame:
    """A quotation says little of how it was measured, so its source's own series describe it."""
    quoted = pl.col("quoted_by").is_not_null()
    if not series.select(quoted.any()).item():
        return series

    def own(name: str) -> pl.Expr:
        return pl.col(name).filter(~quoted).drop_nulls()

    inherited = {
        name: pl.max_horizontal(name, own(name).median().over("source"))
        for name in ("stated", "noise", "water_mass_fraction")
    } | {
        name: pl.coalesce(name, own(name).mode().min().over("source"))
        for name in ("method", "purity")
    }
    return series.with_columns(
        pl.when(quoted).then(value).otherwise(name).alias(name) for name, value in inherited.items()
    )


def _covariates(series: pl.DataFrame, prior: PropertyPrior) -> Floats:
    """The `COVARIATES` of each series. They are near 0 for an ordinary one."""
    bounds = _MIN_COVARIATE, _MAX_COVARIATE
    stated = pl.when(pl.col("stated") > 0).then(pl.col("stated"))
    covariates = {
        "stated_uncertainty": (stated / (_USUAL_STATED_RATIO * prior.scatter)).log().clip(*bounds),
        "unstated": stated.is_null(),
        "roughness": (pl.col("noise") / (prior.scatter * _USUAL_NOISE_RATIO)).log().clip(*bounds),
        "rounding": (10.0 ** (1.0 - pl.col("digits")) / prior.scatter)
        .log1p()
        .clip(0, _MAX_COVARIATE),
        "single_point": pl.col("n_points") == 1,
        "water": (pl.col("water_mass_fraction") / _USUAL_WATER_FRACTION)
        .log1p()
        .clip(0, _MAX_WATER_COVARIATE),
    }
    return series.select(
        covariates[name].cast(pl.Float64).fill_null(0).alias(name) for name in COVARIATES
    ).to_numpy()


def _labels(series: pl.DataFrame) -> csr_array:
    words = {
        "method": pl.concat_list(pl.col("method").str.to_lowercase()),
        "purity": pl.col("purity").str.to_lowercase().str.extract_all(r"[a-z]{4,}|\b9\d\b"),
        "source": pl.concat_list("source"),
        "author": author_keys(),
    }
    rows = pl.concat(
        series.select("series", label=labels.list.unique())
        .explode("label")
        .drop_nulls()
        .select(
            "series",
            label=kind + ":" + pl.col("label"),
            # A paper's authors share one effect, however many they are.
            effect=_LABEL_EFFECT_SD[kind]
            / (pl.len().over("series").sqrt() if kind == "author" else pl.lit(1.0)),
        )
        for kind, labels in words.items()
    )
    column = rows["label"].rank("dense").to_numpy() - 1
    return csr_array((rows["effect"].to_numpy(), (rows["series"].to_numpy(), column)))
