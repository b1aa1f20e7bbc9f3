"""By which route each point came. One route never holds a measurement twice.

A route is a file, or one release of ILThermo within a folder or archive.
"""

import polars as pl

from pipeline.curation.errata import IS_ERRATUM
from pipeline.curation.wide_frames import with_looked_up
from pipeline.ingest.ilthermo.releases import RELEASE_IN_NAME

IS_ILTHERMO = pl.col("format") == "ilthermo"
RELEASE = pl.when(IS_ILTHERMO).then(pl.col("file").str.extract(RELEASE_IN_NAME).fill_null(""))
"""Empty where `fetch` has not recorded it, and null for other formats."""


def with_routes(points: pl.DataFrame) -> pl.DataFrame:
    """`points` with the column `route`.

    ILThermo gives its compounds new ids with each release. So where no release is recorded, two
    ids for one name show that a folder holds several, and the ids tell them apart.
    """
    folder = ["folder", "release", "property"]
    compound = [*folder, "liquid_name", "other_name"]
    ids = pl.col("compound_id")
    is_mixed = (pl.col("release") == "") & (pl.col("n_ids").max().over(folder) > 1)
    # Numbered, so that two names of one liquid in one paper do not make four routes of two.
    ordinal = ids.rank("dense").over(*compound, "source").cast(pl.String)
    release = pl.when(ids.n_unique().over(*compound, "source") > 1).then(ordinal).otherwise(ids)
    parts = ["folder", "release", pl.when(is_mixed).then(release), IS_ERRATUM]
    routes = (
        points.filter(pl.col("series").is_first_distinct())
        .with_columns(folder=pl.col("file").str.replace(r"[^/]*$", ""), release=RELEASE)
        .with_columns(n_ids=ids.drop_nulls().n_unique().over(compound))
        .select(
            "series",
            route=pl.when(IS_ILTHERMO)
            .then(pl.concat_str(parts, separator="|", ignore_nulls=True))
            .otherwise("file"),
        )
    )
    return with_looked_up(points, routes, "series")
