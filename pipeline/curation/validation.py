"""A reading that fails its pandera model is rejected; the other readings are kept."""

import polars as pl
from pandera.errors import SchemaErrors

from pipeline.curation.rejecting import reject
from pipeline.ingest.parsed import Parsed
from schemas.readings import Readings


def refuse_invalid(parsed: Parsed) -> Parsed:
    failures = pl.concat([_failed_checks(parsed.readings), *_not_finite(parsed.readings)])
    if failures.is_empty():
        return parsed
    checked = (
        parsed.readings.with_row_index("index")
        .join(failures.group_by("index").first(), on="index", how="left", maintain_order="left")
        .with_columns(fault=True)
    )
    valid, rejections = reject(checked, content=pl.col("content"))
    return Parsed(valid.drop("index", "content"), pl.concat([parsed.rejections, rejections]))


def _failed_checks(readings: pl.DataFrame) -> pl.DataFrame:
    try:
        Readings.validate(readings, lazy=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].has_nulls():  # A whole column failed: a bug in a reader.
            raise
        return cases.select(
            pl.col("index").cast(pl.UInt32),
            content=pl.col("failure_case").cast(pl.String),
            reason=pl.format("{} fails the check {}; correct the cell", "column", "check"),
        ).sort("index", "reason")
    return pl.DataFrame(schema={"index": pl.UInt32, "content": pl.String, "reason": pl.String})


def _not_finite(readings: pl.DataFrame) -> list[pl.DataFrame]:
    return [
        readings.select(name)
        .with_row_index("index")
        .filter(~pl.col(name).is_finite())
        .select(
            "index",
            content=pl.col(name).cast(pl.String),
            reason=pl.lit(f"{name} is not a finite number; correct the cell"),
        )
        for name, dtype in readings.schema.items()
        if dtype.is_float()
    ]
