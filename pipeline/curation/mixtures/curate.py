"""From the readings of mixtures to their curated tables: every step, in order.

The shared steps group points by `liquid`, so until the end that column holds the whole system.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from pipeline.curation.copies import link_copies
from pipeline.curation.corrections import Correction, apply_corrections
from pipeline.curation.errata import IS_ERRATUM
from pipeline.curation.identifiers import kept_points, with_ids
from pipeline.curation.mixtures.components import identify_components
from pipeline.curation.mixtures.compositions import with_mole_fractions
from pipeline.curation.mixtures.direction import refuse_reversed
from pipeline.curation.mixtures.unphysical import unphysical_flags
from pipeline.curation.plausibility import refuse_impossible
from pipeline.curation.provenance import copies_of, effective_changes, with_kept_id
from pipeline.curation.rejecting import reject
from pipeline.curation.sources import identify_sources
from pipeline.curation.standardize import convert_units, numbered
from pipeline.curation.wide_frames import with_looked_up
from pipeline.equations.mixtures import mass_fraction
from schemas.base import Table
from schemas.mixtures import (
    MixtureComponents,
    MixtureCopies,
    MixtureCorrections,
    MixtureDatasets,
    MixtureMeasurements,
    MixtureSources,
)
from schemas.provenance import Rejections
from schemas.readings import IS_TRANSITION

_TABLES = (
    *(MixtureSources, MixtureComponents, MixtureDatasets),
    *(MixtureMeasurements, MixtureCopies, MixtureCorrections),
)
_MASS_FRACTION = mass_fraction(
    pl.col("mole_fraction"), pl.col("mass_1"), pl.col("mass_2")
).round_sig_figs(12)
_NAMES = pl.format(
    "{} + {}", pl.coalesce("liquid_name", "smiles"), pl.coalesce("other_name", "other_smiles")
)


@dataclass(frozen=True)
class PureLiterature:
    """What curation has made of the pure liquids. Mixtures take their labels and keys from it."""

    points: pl.DataFrame
    liquids: pl.DataFrame
    sources: pl.DataFrame
    declared: pl.DataFrame
    structures: Mapping[str, str]

    def references(self) -> pl.DataFrame:
        """Every way in which a pure liquid's source is cited, under the key that it got."""
        cited = self.points.select("citation", "doi", "title", source_key="source").unique()
        return pl.concat([cited.filter(~IS_ERRATUM), self.declared], how="diagonal")


def curate_mixtures(
    readings: pl.DataFrame, pure: PureLiterature, corrections: list[Correction]
) -> tuple[dict[type[Table], pl.DataFrame], pl.DataFrame]:
    """The tables of mixtures, and the rejections."""
    if readings.is_empty() and not corrections:
        return {model: model.from_rows() for model in _TABLES}, Rejections.from_rows()
    points, components, sources, unreadable = _standardize(readings, pure)
    points, changes, unused = apply_corrections(points, corrections)
    points, impossible = _refuse_impossible(points, pure)
    points = link_copies(points)
    kept = _stored(with_ids(kept_points(points)))

    changes = effective_changes(changes, points)
    held = pl.concat([kept["liquid"], kept["mixed_with"]]).implode()
    frames: dict[type[Table], pl.DataFrame] = {
        MixtureSources: sources.filter(pl.col("source").is_in(kept["source"].implode())),
        MixtureComponents: components.filter(pl.col("component").is_in(held)),
        MixtureDatasets: kept.group_by("dataset_id", maintain_order=True).agg(
            pl.all().first(), n_points=pl.len()
        ),
        MixtureMeasurements: kept,
        MixtureCopies: MixtureCopies.conform(copies_of(kept, points)).sort(pl.all()),
        MixtureCorrections: MixtureCorrections.conform(with_kept_id(changes, kept)).sort(pl.all()),
    }
    return frames, pl.concat([unreadable, unused, impossible])


def preview_mixtures(
    readings: pl.DataFrame, pure: PureLiterature
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The points and the rejections of new files on their own, before copies are removed."""
    points, components, _, unreadable = _standardize(readings, pure)
    points, impossible = _refuse_impossible(points, pure)
    points = _stored(with_ids(points, keep_order=True))
    for side in ("liquid", "mixed_with"):
        structure = pl.col("smiles").alias(f"{side}_smiles")
        points = with_looked_up(points, components.select(structure, **{side: "component"}), side)
    points = with_looked_up(
        points, components.select(mixed_with="component", both_ionic="ionic"), "mixed_with"
    )
    return points, pl.concat([unreadable, impossible])


def _standardize(
    readings: pl.DataFrame, pure: PureLiterature
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The points, their components and sources, and the rejections."""
    points, out_of_scope = reject(
        numbered(readings).with_columns(reason=_scope_reason(), fault=False), content=_NAMES
    )
    points, components = identify_components(points, pure.points, pure.liquids, pure.structures)
    points, unknown = reject(points, content=_NAMES)
    for side, mass in (("first", "mass_1"), ("mixed_with", "mass_2")):
        masses = components.select(**{side: "component", mass: "molar_mass_g_mol"})
        points = with_looked_up(points, masses, side)
    points = points.with_columns(liquid=pl.format("{} + {}", "first", "mixed_with"))
    points, sources = _identify_sources(points, pure)
    points, no_composition = reject(with_mole_fractions(points), content=pl.col("liquid"))

    x = pl.col("mole_fraction")
    mean_mass = x * pl.col("mass_1") + (1 - x) * pl.col("mass_2")
    points = convert_units(points.with_columns(molar_mass_g_mol=mean_mass))
    points, unconverted = reject(points, content=pl.col("printed_unit"))
    rejections = pl.concat([out_of_scope, unknown, no_composition, unconverted])
    return points, components, sources, rejections


def _scope_reason() -> pl.Expr:
    return (
        pl.when(IS_TRANSITION)
        .then(pl.lit("a phase transition of a mixture, not of a pure ionic liquid"))
        .when("compiled")
        .then(pl.lit("a mixture without its citation; only pure liquids are taken as compiled"))
    )


def _identify_sources(
    points: pl.DataFrame, pure: PureLiterature
) -> tuple[pl.DataFrame, pl.DataFrame]:
    # Short references are joined by their values, which are not yet converted here.
    provisional = convert_units(points.with_columns(molar_mass_g_mol=pl.lit(None, pl.Float64)))
    provisional = provisional.with_columns(pl.col("value", "last_digit").fill_null(0))
    references = pure.references() if len(points) else pure.declared
    cited, sources = identify_sources(provisional, references)
    points = points.with_columns(cited["source"])
    return points, sources.update(pure.sources, on="source")


def _refuse_impossible(
    points: pl.DataFrame, pure: PureLiterature
) -> tuple[pl.DataFrame, pl.DataFrame]:
    no_ions = pl.all_horizontal(
        pl.col("property") == "conductivity", pl.col("value") == 0, pl.col("mole_fraction") == 0
    )
    reason = pl.when(no_ions).then(pl.lit("the pure solvent's conductivity, given as zero"))
    points, zeros = reject(points.with_columns(reason=reason, fault=False), pl.col("liquid"))
    points, impossible = refuse_impossible(points, of_mixtures=True)
    points = points.with_columns(mass_fraction=_MASS_FRACTION)
    points, reversed_ = refuse_reversed(points, pure.points)
    flag = pl.coalesce("flag", unphysical_flags(points, pure.points))
    return points.with_columns(flag=flag), pl.concat([zeros, impossible, reversed_])


def _stored(points: pl.DataFrame) -> pl.DataFrame:
    return points.with_columns(
        liquid="first",
        mixed_with_purity="other_purity",
        composition_of=pl.when("composition_of_other").then("mixed_with").otherwise("first"),
        comparable=(pl.col("kind") == "measured") & pl.col("flag").is_null(),
    )
