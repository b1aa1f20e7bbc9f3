"""The training data of a predicted property, selected from the tables."""

from collections.abc import Iterable
from math import log
from typing import NamedTuple

import polars as pl
import polars.selectors as cs

from pipeline.analysis.consensus.plausibility import with_bounds_notes
from pipeline.analysis.prediction.curves import LOWEST_TEMPERATURE_K, REFERENCE_K, curve_of
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Floats, is_simple_salt, pair_of
from pipeline.analysis.prediction.training.compiled_curves import fit_compiled
from pipeline.analysis.prediction.training.data import ScoringPoints, TrainingSet, stable_hashes
from pipeline.analysis.transitions.glass import USUAL_MELTING_OVER_GLASS, may_be_glass
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.scoring import NORMAL_95
from pipeline.equations.surface import TERMS
from schemas.base import Table
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA
from schemas.transitions import GLASS, MELTING, TRANSITIONS

MAX_LIQUIDS = 8000
"""Per property: several times the literature on any. Memory grows as the square of this."""

_NEAR_ATMOSPHERIC_MPA = 10.0
"""A surface that starts at or below this pressure is extrapolated to one atmosphere."""
_POINT_COLUMNS = ("liquid", "source", "temperature_k", "pressure_mpa", "value")


class IonDescriptors(Table):
    """The rows of `prediction_descriptors` for every salt's ions. It is not published."""

    ion_smiles: str
    descriptor: str
    value: float

    class Config:
        name = "ion_descriptors"


class PredictionInputs(NamedTuple):
    """The tables from which the predictor learns."""

    liquids: pl.DataFrame
    measurements: pl.DataFrame
    recommended_surfaces: pl.DataFrame
    phase_transitions: pl.DataFrame
    recommended_transitions: pl.DataFrame
    compiled_values: pl.DataFrame
    ion_descriptors: pl.DataFrame

    def descriptors_of(self, ions: Iterable[str]) -> pl.DataFrame:
        return self.ion_descriptors.filter(pl.col("ion_smiles").is_in(list(ions)))

    def cited_surfaces(self, property_: str) -> pl.DataFrame:
        if property_ not in TRANSITIONS:
            return self.recommended_surfaces.filter(property=property_)
        confidence = (pl.col("confidence_high") / pl.col("confidence_low")).log() / 2
        return self.recommended_transitions.filter(property=property_).select(
            *("liquid", "n_sources", "sources"),
            c00=pl.col("value").log(),
            width=(pl.col("high") / pl.col("low")).log() / 2,
            uncertainty_pct=100 * confidence / NORMAL_95,
        )

    def compiled(self, property_: str) -> pl.DataFrame:
        """The compiled values of the liquids that have no cited data on the property."""
        usable = self.compiled_values.filter("comparable", property=property_)
        return usable.join(self.cited_surfaces(property_), on="liquid", how="anti")

    def compiled_curves(self, property_: str) -> pl.DataFrame:
        curves = fit_compiled(property_, self.compiled(property_), self.cited_surfaces(property_))
        if property_ == MELTING:
            glass = [rows(GLASS) for rows in (self.cited_surfaces, self.compiled_curves)]
            return _with_glass_check(curves, pl.concat(glass, how="diagonal_relaxed"))
        if property_ in TRANSITIONS or curves.is_empty():
            return curves
        checked = with_bounds_notes(_as_surfaces(property_, curves), property_, self.liquids)
        return curves.with_columns(checked["note"])

    def points(self, property_: str) -> pl.DataFrame:
        """All comparable values. A transition's stand at the reference temperature."""
        cited = self.phase_transitions if property_ in TRANSITIONS else self.measurements
        frames = (cited.filter("comparable", property=property_), self.compiled(property_))
        return pl.concat(
            [frame.select(cs.by_name(_POINT_COLUMNS, require_all=False)) for frame in frames],
            how="diagonal",
        ).with_columns(pl.col("temperature_k").fill_null(REFERENCE_K))


def training_set(
    property_: str, inputs: PredictionInputs, compiled_curves: pl.DataFrame
) -> TrainingSet | None:
    """None if no liquid of known structure has the property."""
    every = (Liquid(**row) for row in inputs.liquids.iter_rows(named=True))
    salts = {liquid.liquid: liquid for liquid in every if is_simple_salt(liquid)}
    usable = (
        _as_surfaces(property_, inputs.cited_surfaces(property_), compiled_curves)
        .filter(
            pl.col("liquid").is_in(list(salts)),
            pl.col("pressure_min_mpa") <= _NEAR_ATMOSPHERIC_MPA,
            pl.col("temperature_max_k") > LOWEST_TEMPERATURE_K,
        )
        .join(inputs.liquids.select("liquid", "cation_smiles", "anion_smiles"), on="liquid")
    )
    surfaces = _subsample(usable)
    if surfaces.is_empty():
        return None
    chosen = [salts[label] for label in surfaces["liquid"]]
    points, _ = points_of(inputs.points(property_), surfaces["liquid"], ATMOSPHERIC_MPA)
    return TrainingSet(
        property_,
        chosen,
        _by_ion(inputs.descriptors_of({ion for liquid in chosen for ion in pair_of(liquid)})),
        {column.name: column.to_numpy() for column in surfaces.select(cs.numeric())},
        points,
        surfaces["sources"].is_null().to_numpy(),
        surfaces["sources"].str.split("; ").list.first().to_list(),
    )


def _with_glass_check(melting: pl.DataFrame, glass: pl.DataFrame) -> pl.DataFrame:
    """A doubtful melting point's interval reaches that of a crystal with such a glass."""
    both = melting.join(
        glass.select("liquid", glass="c00"), on="liquid", how="left", maintain_order="left"
    )
    is_glass = may_be_glass(pl.col("c00").exp(), pl.col("glass").exp())
    reach = pl.when(is_glass).then(log(USUAL_MELTING_OVER_GLASS))
    note = pl.when(is_glass).then(pl.lit("doubtful, as it is probably the glass transition"))
    return both.with_columns(width=pl.max_horizontal("width", reach), note=note).drop("glass")


def _by_ion(descriptors: pl.DataFrame) -> dict[str, Descriptors]:
    grouped = descriptors.group_by("ion_smiles", maintain_order=True).all()
    return {ion: dict(zip(names, values, strict=True)) for ion, names, values in grouped.rows()}


def _as_surfaces(property_: str, *tables: pl.DataFrame) -> pl.DataFrame:
    """Cited and compiled liquids alike, with the columns of `recommended_surfaces`."""
    prior = curve_of(property_).prior
    defaults: dict[str, float | pl.Expr] = {
        **dict.fromkeys((*TERMS, "uncertainty_pct"), 0.0),
        "n_sources": 1,
        "bend_per_k": prior.bend_per_k,
        "pressure_scale_mpa": float(prior.pressure_scale_mpa),
        **dict.fromkeys(("temperature_min_k", "temperature_max_k"), REFERENCE_K),
        **dict.fromkeys(("pressure_min_mpa", "pressure_max_mpa"), STANDARD_PRESSURE_MPA),
        "compressed_min_k": pl.col("temperature_min_k"),
        "compressed_max_k": pl.col("temperature_max_k"),
        **dict.fromkeys(("slope_below", "slope_above"), pl.col("c10")),
    }
    surfaces = pl.concat(tables, how="diagonal_relaxed")
    for name, default in defaults.items():
        surfaces = surfaces.with_columns(pl.coalesce(f"^{name}$", default).alias(name))
    return surfaces


def _subsample(surfaces: pl.DataFrame) -> pl.DataFrame:
    """At most `MAX_LIQUIDS`: each ion's best-measured liquid first, then its second, and so on."""
    ranks = (pl.int_range(pl.len()).over(ion) for ion in ("cation_smiles", "anion_smiles"))
    tie_breaks = pl.Series("tie_break", stable_hashes(surfaces["liquid"]), dtype=pl.Int64)
    return (
        surfaces.with_columns(tie_breaks)
        .sort(-pl.col("n_sources"), "tie_break", "liquid")
        .sort(pl.min_horizontal(ranks), maintain_order=True)
        .head(MAX_LIQUIDS)
        .drop("tie_break")
        .sort("liquid")
    )


def points_of(
    points: pl.DataFrame, labels: pl.Series, between_mpa: tuple[float, float]
) -> tuple[ScoringPoints, Floats]:
    """These liquids' points, and their pressures. Sources have equal weight."""
    in_source = 1 / pl.len().over("liquid", "source")
    selected = (
        points.filter(pl.col("pressure_mpa").is_between(*between_mpa))
        .join(labels.to_frame().with_row_index("row"), on="liquid")
        .sort("row", *_POINT_COLUMNS)
        .select(
            pl.col("row").cast(pl.Int64),
            "temperature_k",
            "value",
            weight=in_source / pl.col("source").n_unique().over("liquid"),
            pressure="pressure_mpa",
        )
    )
    *columns, pressure = (column.to_numpy() for column in selected)
    return ScoringPoints(*columns), pressure
