"""From the curated tables to the evidence on one property."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.contrasts import form_opinions
from pipeline.analysis.consensus.model.evidence import Evidence, Points
from pipeline.analysis.consensus.model.hyperparameters import TRAITS
from pipeline.analysis.consensus.model.screening import stray_points
from pipeline.analysis.consensus.reprints import originals, parties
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

_LABEL_EFFECTS = {"method": 0.3, "purity": 0.1, "source": 0.4, "author": 0.4}
"""Prior standard deviation of each kind of label's effect on the logarithm of the scatter."""


@dataclass(frozen=True)
class Gathered:
    property: str
    evidence: Evidence
    points: pl.DataFrame
    """The comparable measurements, with their `series` and, for a stray, its distance `stray`."""
    series: pl.DataFrame
    """`dataset_id`, `source`, `liquid` and `voice` of each series of the evidence."""


def at_sodium_d() -> pl.Expr:
    """At the sodium D line. An unstated wavelength counts, as refractometers use it."""
    return ((pl.col("wavelength_nm") - SODIUM_D_NM).abs() <= SAME_WAVELENGTH_NM).fill_null(True)


def terms_at(form: PropertyPrior, temperature_k: Floats, pressure_mpa: Floats) -> Floats:
    x = reduced_temperature(temperature_k, form.bend_per_k)
    return basis(x, reduced_pressure(pressure_mpa, form.pressure_scale_mpa))


def gather(
    measurements: pl.DataFrame, datasets: pl.DataFrame, sources: pl.DataFrame
) -> list[Gathered]:
    """The evidence on each property that has comparable points."""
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
        "dataset_id", "source", "method", "purity", "water_mass_fraction"
    ).join(sources.select("source", "authors", "year"), on="source", how="left")
    parts = comparable.partition_by("property", as_dict=True)
    return [_gather(name, parts[name,], described) for name in PROPERTIES if (name,) in parts]


def _gather(name: str, points: pl.DataFrame, described: pl.DataFrame) -> Gathered:
    form = PROPERTIES[name].prior
    points = points.sort(
        "liquid", "source", "dataset_id", "temperature_k", "pressure_mpa", "measurement_id"
    ).with_columns(series=pl.col("dataset_id").rle_id().cast(pl.Int64))
    owner, temperature = points["series"].to_numpy(), points["temperature_k"].to_numpy()
    pressure = one_atmosphere(points["pressure_mpa"].to_numpy())
    terms, y = terms_at(form, temperature, pressure), np.log(points["value"].to_numpy())
    stray = stray_points(owner, terms, y, form)
    kept = np.isnan(stray)
    opinions, noise = form_opinions(owner[kept], terms[kept], y[kept], form)
    points = points.with_columns(pressure_mpa=pressure, stray=pl.Series(stray, nan_to_null=True))

    series = _summaries(points.filter(kept)).join(
        described.drop("source"), on="dataset_id", how="left", maintain_order="left"
    )
    voice, original = series["voice"].to_numpy(), originals(points.filter(kept), series)
    evidence = Evidence(
        form=form,
        all_points=Points(owner, temperature, pressure, y),
        points=Points(owner[kept], temperature[kept], pressure[kept], y[kept]),
        opinions=opinions,
        liquid=series["liquid"].rle_id().cast(pl.Int64).to_numpy(),
        voice=voice,
        party=parties(voice, original),
        original=original,
        source=series["source"].rank("dense").cast(pl.Int64).to_numpy() - 1,
        noise=noise,
        ranges={c: series[c].to_numpy() for c in series.columns if "_min_" in c or "_max_" in c},
        traits=_traits(series.with_columns(noise=noise), form),
        labels=_labels(series),
    )
    names = series.select("dataset_id", "source", "liquid", "voice", "n_points")
    return Gathered(name, evidence, points, names)


def _summaries(points: pl.DataFrame) -> pl.DataFrame:
    temperature, pressure, value = (pl.col(c) for c in ("temperature_k", "pressure_mpa", "value"))
    compressed = pl.when(pressure > ATMOSPHERIC_MPA[1]).then(temperature)
    digits = pl.sum_horizontal(
        (value.round_sig_figs(n) / value - 1).abs() > 1e-9 for n in range(1, 6)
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
        .with_columns(voice=pl.struct("liquid", "source").rle_id().cast(pl.Int64))
    )


def _traits(series: pl.DataFrame, form: PropertyPrior) -> Floats:
    """Each is 0 for an ordinary data set, and bounded, so that no claim buys unlimited trust."""
    stated = pl.when(pl.col("stated") > 0).then(pl.col("stated"))
    traits = {
        "stated_uncertainty": (stated / (2 * form.scatter)).log().clip(-1.5, 3),
        "unstated": stated.is_null(),
        "roughness": (pl.col("noise") / (form.scatter / 8)).log().clip(-1.5, 3),
        "rounding": (10.0 ** (1.0 - pl.col("digits")) / form.scatter).log1p().clip(0, 3),
        "lone_point": pl.col("n_points") == 1,
        "water": (pl.col("water_mass_fraction") / 5e-4).log1p().clip(0, 4),
    }
    return series.select(
        traits[name].cast(pl.Float64).fill_null(0).alias(name) for name in TRAITS
    ).to_numpy()


def _labels(series: pl.DataFrame) -> csr_array:
    words = {
        "method": pl.concat_list(pl.col("method").str.to_lowercase()),
        "purity": pl.col("purity").str.to_lowercase().str.extract_all(r"[a-z]{4,}|\b9\d\b"),
        "source": pl.concat_list("source"),
        # Surname and first initial: citations differ in the further ones.
        "author": pl.col("authors")
        .str.to_lowercase()
        .str.split("; ")
        .list.eval(pl.element().str.extract(r"^([^,]+(?:, ?.)?)")),
    }
    rows = pl.concat(
        series.select("series", label=labels.list.unique())
        .explode("label")
        .drop_nulls()
        .select(
            "series",
            label=kind + ":" + pl.col("label"),
            # A paper's authors share one effect, however many they are.
            effect=_LABEL_EFFECTS[kind]
            / (pl.len().over("series").sqrt() if kind == "author" else pl.lit(1.0)),
        )
        for kind, labels in words.items()
    )
    column = rows["label"].rank("dense").to_numpy() - 1
    return csr_array((rows["effect"].to_numpy(), (rows["series"].to_numpy(), column)))
