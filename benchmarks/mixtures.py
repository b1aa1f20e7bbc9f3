"""How well the recommended surfaces of mixtures predict held-out papers.

    IONBASE_CORPUS=FOLDER python -m benchmarks.mixtures

A paper is scored on its mixtures at atmospheric pressure, inside the compositions and temperatures
of another paper on that system. It is left out of the system, of the pure liquid and of the
solvent, together with its reprints. The baseline is one least-squares polynomial through all other
points of the system. A second table scores the extrapolation in composition.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from benchmarks.corpus import curated_corpus
from benchmarks.manual import significant, title, write_table
from pipeline.analysis.consensus import job as consensus
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.inputs import (
    IS_MIXED,
    STATE,
    SYSTEM,
    known_ends,
    poolable_points,
    solvent_surfaces,
    systems,
)
from pipeline.analysis.mixtures.system import fit_system
from pipeline.queries.lookup.mixture_ranges import remarks_on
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
KEPT_COMPOSITIONS = ((0, 0.03), (0, 0.3), (0.7, 1), (0.97, 1))
"""In the mean of mole and mass fraction. Each system is extrapolated from each of these ranges."""
EXTRAPOLATION_HEADER = (
    *("Property", "Extrapolations", "Median error", "Mean error", "Median half-width"),
    "Inside the 95 % interval",
)


def main() -> None:
    tables = curated_corpus("mixtures")
    rows, extrapolation_rows = [], []
    for name in ("density", "refractive_index", "viscosity", "speed_of_sound"):
        measurements = tables["mixture_measurements"].filter(property=name)
        points = poolable_points(
            measurements, tables["mixture_components"], tables["mixture_sources"]
        ).with_columns(source="cluster")
        if len(scored := scored_points(points)):
            predictions = pl.concat(
                prediction
                for papers in folds(scored)
                for prediction in predict_papers(
                    points, scored, papers, pure_components(tables, points, scored, papers)
                )
            )
            rows.append([title(name), *summary(predictions)])
        scores = extrapolations(points.filter(AMBIENT), pure_components(tables, points, points))
        extrapolation_rows.append([title(name), *extrapolation_summary(np.array(list(scores)))])
    write_table("methods/mixtures.md", "mixtures", HEADER, rows)
    write_table("methods/mixtures.md", "extrapolation", EXTRAPOLATION_HEADER, extrapolation_rows)


def scored_points(points: pl.DataFrame) -> pl.DataFrame:
    x, t = pl.col("mole_fraction"), pl.col("temperature_k")
    mixed = points.filter(AMBIENT, IS_MIXED)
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


def pure_components(
    tables: Tables, points: pl.DataFrame, needed: pl.DataFrame, without: Sequence[str] = ()
) -> dict[str, PureEnd]:
    """The ends of the systems in `needed`, as recommended `without` those papers."""
    is_kept = ~pl.col("source").is_in(pl.Series(without, dtype=pl.String).implode())
    liquids = pl.concat([needed["liquid"], needed["mixed_with"]]).implode()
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


def extrapolations(
    points: pl.DataFrame, ends: dict[str, PureEnd]
) -> Iterator[tuple[float, float, float]]:
    """Mean error, median half-width and coverage of what `get` gives beyond each kept range."""
    fraction = (pl.col("mole_fraction") + pl.col("mass_fraction")) / 2
    for bounds in KEPT_COMPOSITIONS:
        is_kept = fraction.is_between(*bounds)
        kept = points.filter(is_kept).filter(IS_MIXED.any().over(SERIES))
        held_out = points.filter(~is_kept, IS_MIXED).partition_by(SYSTEM, as_dict=True)
        for key, _, arrays in systems(kept):
            if key not in held_out:
                continue
            x, t, p, value = held_out[key].select(*STATE, "value").to_numpy().T
            fit = fit_system(arrays, (ends.get(key[0]), ends.get(key[1])))
            surface = fit.surface()
            estimate = surface.estimate((x, t, p), *fit.to_meet((x, t, p)))
            given = [
                basis == "extrapolated" for basis, _ in remarks_on(surface, (x, t, p), estimate)
            ]
            if any(given):
                error = np.abs(np.log(value) - estimate.logarithm)[given]
                width = estimate.width[given]
                yield error.mean(), np.median(width), np.mean(error <= width)


def extrapolation_summary(scores: np.ndarray) -> list[str]:
    errors, widths, covered = 100 * scores.T
    sizes = np.median(errors), errors.mean(), np.median(widths)
    return [
        f"{len(scores):,}",
        *(f"{significant(size, 2)} %" for size in sizes),
        f"{covered.mean():.1f} %",
    ]


if __name__ == "__main__":
    main()
