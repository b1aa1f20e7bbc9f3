"""How well the recommended melting points predict sources that were left out.

Run it from the repository: python -m benchmarks.transitions
"""

import polars as pl

from benchmarks.corpus import curated_corpus
from pipeline.analysis.transitions.job import compare_transitions
from schemas.transitions import MELTING

_FOLDS = 10
_MIN_SOURCES_FOR_TRUTH = 5
"""The consensus of this many other sources stands in for the true value."""


def held_out(reported: pl.DataFrame, sources: pl.DataFrame) -> pl.DataFrame:
    """Each source's melting point beside the answer of a workspace that lacks its paper."""
    fold = pl.col("source").rank("dense") % _FOLDS
    reported = reported.filter("comparable", property=MELTING).with_columns(fold=fold)
    reported = reported.filter(pl.col("source").n_unique().over("liquid") > 1)
    parts = []
    for number in range(_FOLDS):
        rest = reported.filter(pl.col("fold") != number)
        answers = compare_transitions(rest, sources)["recommended_transitions"]
        plain = rest.group_by("liquid").agg(
            mean=pl.col("value").mean(), median=pl.col("value").median()
        )
        own = (
            reported.filter(fold=number)
            .group_by("liquid", "source")
            .agg(reported=pl.col("value").median())
        )
        parts.append(own.join(answers, on="liquid").join(plain, on="liquid"))
    return pl.concat(parts)


def scores(rows: pl.DataFrame) -> pl.DataFrame:
    errors = {
        name: (pl.col(name) - pl.col("reported")).abs() for name in ("value", "mean", "median")
    }
    groups = pl.concat(
        [
            rows.with_columns(other_sources=pl.lit("any")),
            rows.with_columns(other_sources=pl.col("n_sources").clip(1, 3).cast(pl.String)),
        ]
    )
    return (
        groups.group_by("other_sources")
        .agg(
            n=pl.len(),
            median_error_k=errors["value"].median(),
            mean_error_k=errors["value"].mean(),
            of_plain_mean_k=errors["mean"].mean(),
            of_plain_median_k=errors["median"].mean(),
            coverage_pct=100 * pl.col("reported").is_between("low", "high").mean(),
            half_width_k=(pl.col("high") - pl.col("low")).median() / 2,
        )
        .sort("other_sources")
    )


def confidence_coverage(reported: pl.DataFrame, sources: pl.DataFrame) -> tuple[int, float]:
    """How often one source's confidence interval holds the consensus of many others."""
    whole = compare_transitions(reported.filter(property=MELTING), sources)
    truths = (
        whole["transition_offsets"]
        .filter(pl.len().over("liquid") > _MIN_SOURCES_FOR_TRUTH)
        .select("liquid", "source", truth=pl.col("value") - pl.col("offset_k"))
        .with_columns(alone=pl.format("{} {}", "liquid", "source"))
    )
    alone = reported.join(truths, on=["liquid", "source"]).with_columns(liquid="alone")
    others = reported.join(truths, on="liquid", how="anti")
    answers = compare_transitions(pl.concat([others, alone.select(others.columns)]), sources)
    rows = truths.join(
        answers["recommended_transitions"].filter(property=MELTING),
        left_on="alone",
        right_on="liquid",
    )
    inside = pl.col("truth").is_between("confidence_low", "confidence_high")
    return len(rows), rows.select(100 * inside.mean()).item()


if __name__ == "__main__":
    tables = curated_corpus("corpus-extra")
    inputs = tables["phase_transitions"], tables["sources"]
    with pl.Config(float_precision=2, tbl_cols=-1, tbl_width_chars=160):
        print(scores(held_out(*inputs)))
    print(
        "Confidence intervals of one source: {} cases, {:.1f} % covered".format(
            *confidence_coverage(*inputs)
        )
    )
