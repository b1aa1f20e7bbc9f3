"""How well the recommended surfaces of mixtures predict held-out papers.

    IONBASE_CORPUS=FOLDER python -m benchmarks.mixtures

A paper is scored on its mixtures at atmospheric pressure, inside the compositions and temperatures
of another paper on that system. It is left out of the system, of the pure liquid and of the
solvent. The baseline is one least-squares polynomial through all other points of the system.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from benchmarks.corpus import curated_corpus
from benchmarks.manual import title, write_table
from pipeline.analysis.consensus import job as consensus
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.inputs import (
    SYSTEM,
    known_ends,
    poolable_points,
    solvent_surfaces,
    systems,
)
from pipeline.analysis.mixtures.system import fit_system
from schemas.base import Tables
from schemas.catalog import published_tables
from schemas.conditions import ATMOSPHERIC_MPA, SAME_TEMPERATURE_K

FOLDS = 8
"""The pure components are refitted without each eighth of the scored papers, not without each."""
MIN_POINTS = 3
BASELINE_DEGREES = (4, 2)
"""In mass fraction and in temperature, or as many as the other points determine."""
AMBIENT = pl.col("pressure_mpa").is_between(*ATMOSPHERIC_MPA)
SERIES = [*SYSTEM, "source"]
HEADER = (
    *("Property", "Series", "Median error", "Baseline's", "Mean error", "Baseline's"),
    *("Points inside the 95 % interval", "The same, mean over series"),
)


def main() -> None:
    tables = curated_corpus("mixtures")
    rows = []
    for name in ("density", "refractive_index"):
        measurements = tables["mixture_measurements"].filter(property=name)
        points = poolable_points(measurements, tables["mixture_components"])
        scored = scored_points(points)
        predictions = pl.concat(
            prediction
            for papers in folds(scored)
            for prediction in predict_papers(
                points, scored, papers, ends_without(tables, points, papers)
            )
        )
        rows.append([title(name), *summary(predictions)])
    write_table("methods/mixtures.md", "mixtures", HEADER, rows)


def scored_points(points: pl.DataFrame) -> pl.DataFrame:
    x, t = pl.col("mole_fraction"), pl.col("temperature_k")
    mixed = points.filter(AMBIENT, x.is_between(0, 1, closed="none"))
    ranges = mixed.group_by(*SYSTEM, other="source").agg(
        x_min=x.min(), x_max=x.max(), t_min=t.min(), t_max=t.max()
    )
    inside = mixed.join(ranges, on=SYSTEM).filter(
        pl.col("source") != pl.col("other"),
        x.is_between("x_min", "x_max"),
        t.is_between(pl.col("t_min") - SAME_TEMPERATURE_K, pl.col("t_max") + SAME_TEMPERATURE_K),
    )
    scored = mixed.join(inside, on="measurement_id", how="semi")
    return scored.filter(pl.len().over(SERIES) >= MIN_POINTS)


def folds(scored: pl.DataFrame) -> list[list[str]]:
    papers = scored["source"].unique().sort().to_list()
    return [papers[fold::FOLDS] for fold in range(FOLDS)]


def ends_without(tables: Tables, points: pl.DataFrame, papers: list[str]) -> dict[str, PureEnd]:
    is_kept = ~pl.col("source").is_in(papers)
    scored = scored_points(points)
    liquids = pl.concat([scored["liquid"], scored["mixed_with"]]).implode()
    wanted = is_kept & pl.col("liquid").is_in(liquids)
    name = points["property"][0]
    pure = tables | {
        table: tables[table].filter(wanted, property=name) for table in ("measurements", "datasets")
    }
    for job in all_jobs():
        if job.function.__module__ == consensus.__name__:
            pure |= job.run(without_missing_inputs(pure, job.inputs))
    solvents = solvent_surfaces(points.filter(is_kept))
    return known_ends(name, pure["recommended_surfaces"], pure["confidence_widths"], solvents)


def without_missing_inputs(tables: Tables, inputs: list[str]) -> Tables:
    """The predictions from structure are not trained here, so their tables are empty."""
    return {name: tables.get(name, published_tables()[name].from_rows()) for name in inputs}


def predict_papers(
    points: pl.DataFrame, scored: pl.DataFrame, papers: list[str], ends: dict[str, PureEnd]
) -> Iterator[pl.DataFrame]:
    """Each scored series of these papers, with what the other papers predict."""
    by_system = points.join(scored, on=SYSTEM, how="semi", maintain_order="left").partition_by(
        SYSTEM, as_dict=True
    )
    held_out = scored.filter(pl.col("source").is_in(papers)).partition_by(SERIES, as_dict=True)
    for (liquid, mixed_with, name, source), series in held_out.items():
        others = by_system[liquid, mixed_with, name].filter(pl.col("source") != source)
        ((_, _, arrays),) = systems(others)
        fit = fit_system(arrays, (ends.get(liquid), ends.get(mixed_with)))
        x, t, p = series.select("mole_fraction", "temperature_k", "pressure_mpa").to_numpy().T
        estimate = fit.surface().estimate((x, t, p), *fit.to_meet((x, t, p)))
        observed = np.log(series["value"].to_numpy())
        yield series.select(
            *SERIES,
            "mass_fraction",
            error=observed - estimate.logarithm,
            width=estimate.width,
            baseline_error=observed - np.log(polynomial(others.filter(AMBIENT), series)),
            n_others=len(arrays.sources),
        )


def polynomial(known: pl.DataFrame, wanted: pl.DataFrame) -> np.ndarray:
    w_degree = min(BASELINE_DEGREES[0], known["mass_fraction"].round(3).n_unique() - 1)
    t_degree = min(BASELINE_DEGREES[1], known["temperature_k"].round().n_unique() - 1)

    def design(frame: pl.DataFrame) -> np.ndarray:
        w, t = frame.select("mass_fraction", (pl.col("temperature_k") - 300) / 100).to_numpy().T
        powers = [(i, j) for j in range(t_degree + 1) for i in range(max(w_degree - 2 * j, 0) + 1)]
        return np.column_stack([w**i * t**j for i, j in powers])

    return design(wanted) @ np.linalg.lstsq(design(known), known["value"].to_numpy())[0]


def summary(predictions: pl.DataFrame) -> list[str]:
    """A series' error is the mean of its absolute deviations, in per cent."""
    inside = pl.col("error").abs() <= pl.col("width")
    series = predictions.group_by(SERIES).agg(
        pl.col("error", "baseline_error").abs().mean() * 100, covered=inside.mean()
    )
    ours, theirs = series["error"].to_numpy(), series["baseline_error"].to_numpy()
    errors = np.median(ours), np.median(theirs), ours.mean(), theirs.mean()
    covered = predictions.select(inside.mean()).item(), series["covered"].to_numpy().mean()
    return [
        f"{len(series):,}",
        *(f"{error:.3f} %" for error in errors),
        *(f"{100 * share:.1f} %" for share in covered),
    ]


if __name__ == "__main__":
    main()
