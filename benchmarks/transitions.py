"""How well the recommended melting points predict sources that were left out.

Run it from the repository: python -m benchmarks.transitions
"""

import polars as pl

from benchmarks.corpus import curated_corpus
from benchmarks.manual import write_table
from pipeline.analysis.transitions.job import compare_transitions
from schemas.transitions import MELTING

_FOLDS = 10
_MIN_SOURCES_FOR_TRUTH = 5
"""The consensus of this many other sources stands in for the true value."""
_HEADER = (
    *("Other sources", "Cases", "Median error", "Mean error"),
    *("Inside the 95 % prediction interval", "Its median half-width"),
)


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


def scores(rows: pl.DataFrame) -> list[list[str]]:
    others = pl.col("n_sources")
    groups = {"1": others == 1, "2": others == 2, "3 or more": others >= 3, "All": others > 0}
    return [[label, *_score(rows.filter(chosen))] for label, chosen in groups.items()]


def _score(rows: pl.DataFrame) -> list[str]:
    error = (rows["value"] - rows["reported"]).abs()
    coverage = rows["reported"].is_between(rows["low"], rows["high"]).mean()
    half_width = (rows["high"] - rows["low"]).median() / 2
    errors = f"{error.median():.1f} K", f"{error.mean():.1f} K"
    return [f"{len(rows):,}", *errors, f"{100 * coverage:.1f} %", f"{half_width:.0f} K"]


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
    cases = held_out(*inputs)
    write_table("methods/transitions.md", "melting points", _HEADER, scores(cases))
    for plain in ("mean", "median"):
        error_k = (cases[plain] - cases["reported"]).abs().mean()
        print(f"Mean error of the sources' plain {plain}: {error_k:.1f} K")
    print(
        "Confidence intervals of one source: {} cases, {:.1f} % covered".format(
            *confidence_coverage(*inputs)
        )
    )
