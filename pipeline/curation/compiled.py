"""Second-hand values, which have no source and so take no part in the search for copies."""

import polars as pl

from schemas.readings import IS_TRANSITION

_CONTENT = ["liquid", "property", "temperature_k", "pressure_mpa", "wavelength_nm", "value"]


def compiled_rows(points: pl.DataFrame) -> pl.DataFrame:
    """One row a value. What another file repeats is a copy; what one file repeats is kept."""
    repeat = pl.int_range(pl.len()).over("file", *_CONTENT)
    return with_comparable(
        points.sort(*_CONTENT, "file", "table_name", "file_row").filter(
            pl.struct(*_CONTENT, repeat=repeat).is_first_distinct()
        )
    )


def with_comparable(points: pl.DataFrame) -> pl.DataFrame:
    return points.with_columns(
        comparable=(pl.col("kind") == "measured")
        & ~pl.col("water_saturated")
        & pl.col("flag").is_null()
        & ~(IS_TRANSITION & pl.col("metastable"))
    )
