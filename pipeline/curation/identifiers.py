"""The kept points as `datasets` and `measurements`, with ids that follow from their content."""

import hashlib

import polars as pl

from pipeline.curation.copies import REVISED, ROUNDED
from pipeline.curation.wide_frames import rows_at, with_looked_up

_DESCRIPTION = ["sample", "method", "purity", "water_mass_fraction"]
_SAMPLE_FLAGS = ["water_saturated", "metastable"]
# Released ids hash these fields in this order. Never add a field.
_IDENTITY = ["source", "liquid", "property", "kind", "quoted_by", *_DESCRIPTION, *_SAMPLE_FLAGS]
_STATE = ["temperature_k", "pressure_mpa", "wavelength_nm", "value", "uncertainty"]
_MAX_VERSION_LN_RATIO = 0.1
"""About 10 %: versions further apart differ by an error, not by a small revision."""
_VERSIONS_CONFLICT = (
    "two versions of this point differ by over 10 %, and nothing says which is right"
)
_ID_DIGEST_LENGTH = 8
"""Hex digits, unique enough within one source. Released ids depend on it."""


def kept_points(points: pl.DataFrame) -> pl.DataFrame:
    """One row a point, with any sample description or flag that only its copies have."""
    from_copies = (
        points.filter(pl.col("copy_reason") == ROUNDED)
        .group_by(row="kept_row")
        .agg(
            pl.col(*_DESCRIPTION, "flag", "wavelength_nm", "crystal_form").max(),
            pl.col(_SAMPLE_FLAGS).any(),
        )
    )
    from_copies = from_copies.select("row", pl.exclude("row").name.suffix("_right"))
    kept = with_looked_up(points.filter(pl.col("copy_reason").is_null()), from_copies, "row")
    versions = points.filter(pl.col("copy_reason") == REVISED).join(
        kept.select("row", "value"), left_on="kept_row", right_on="row", suffix="_kept"
    )
    apart = (pl.col("value") / pl.col("value_kept")).log().abs() > _MAX_VERSION_LN_RATIO
    conflicting = pl.col("row").is_in(versions.filter(apart)["kept_row"].implode())
    return kept.with_columns(
        *(pl.col(name) | pl.col(f"{name}_right").fill_null(False) for name in _SAMPLE_FLAGS),
        *(pl.coalesce(name, f"{name}_right") for name in ("wavelength_nm", "crystal_form")),
        pl.coalesce("flag", "flag_right", pl.when(conflicting).then(pl.lit(_VERSIONS_CONFLICT))),
        *(
            pl.coalesce(name, _filled_within_series(pl.col(f"{name}_right")))
            for name in _DESCRIPTION
        ),
    ).select(points.columns)


def _filled_within_series(from_copies: pl.Expr) -> pl.Expr:
    """If all copies of a series agree, apply their value also to its points without a copy."""
    agreed = from_copies.drop_nulls().n_unique().over("series") == 1
    return pl.when(agreed).then(from_copies.max().over("series")).otherwise(from_copies)


def with_ids(points: pl.DataFrame, *, keep_order: bool = False) -> pl.DataFrame:
    """`points` with `dataset_id`, `measurement_id` and `comparable`, by default sorted by id."""
    points = points.with_columns(dataset=pl.col("row").min().over("series", *_IDENTITY))
    by_state = points.select(
        "dataset", *_STATE, "file_row", "row", position=pl.int_range(pl.len())
    ).sort(*_STATE, "file_row", "row")
    contents = by_state.group_by("dataset").agg(
        content=pl.concat_str(_STATE, separator=" ", ignore_nulls=True).str.join(";")
    )
    datasets = (
        points.filter(pl.col("row") == pl.col("dataset"))
        .select("dataset", "source", "file", "table_name", identity=pl.struct(_IDENTITY))
        .join(contents, on="dataset")
        .sort("content", "file", "table_name", "dataset")
    )
    digests = [_digest(tuple(identity.values())) for identity in datasets["identity"]]
    base = pl.concat_str("source", pl.lit(":"), pl.Series(digests, dtype=pl.String))
    # Series that are described alike are told apart by their order in temperature.
    ordinal = pl.int_range(1, pl.len() + 1).over("base")
    ids = datasets.with_columns(base=base).select(
        "dataset",
        dataset_id=pl.when(ordinal == 1)
        .then("base")
        .otherwise(pl.format("{}-{}", "base", ordinal)),
    )
    number = pl.int_range(1, pl.len() + 1).over("dataset")
    ordered = (
        with_looked_up(by_state, ids, "dataset")
        .select("position", "dataset_id", measurement_id=pl.format("{}:{}", "dataset_id", number))
        .sort("dataset_id", maintain_order=True)
    )
    if keep_order:
        ordered = ordered.sort("position")
    else:
        points = rows_at(points, ordered["position"])
    is_sound = (pl.col("kind") == "measured") & pl.col("flag").is_null()
    return points.with_columns(ordered.drop("position").get_columns()).with_columns(
        comparable=is_sound & ~pl.col("water_saturated")
    )


def _digest(identity: tuple[object, ...]) -> str:
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:_ID_DIGEST_LENGTH]
