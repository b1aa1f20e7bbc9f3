"""How often `compare` condemns a trusted series, and how often it catches a planted offset.

    IONBASE_CORPUS=FOLDER python -m benchmarks.verdicts

Each series is judged against a consensus that is refitted without its source and its reprints.
"""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from benchmarks.corpus import curated_corpus
from benchmarks.manual import title, write_table
from pipeline.analysis.consensus.fit import fit_consensus, source_surface_rows
from pipeline.analysis.consensus.inputs import build_inputs
from pipeline.analysis.consensus.literature import Literature
from pipeline.analysis.consensus.reasons import weight_rows
from pipeline.analysis.consensus.shipped import shipped_hyperparameters
from pipeline.curation.matching import last_digit
from pipeline.equations.surface import Surface
from pipeline.queries.comparison.verdict import assess
from schemas.base import Tables

FOLDS = 6
"""A liquid with more sources than this loses several at once, which can only hurt its consensus."""
WELL_MEASURED_SOURCES = 5
SHOWN = "density", "viscosity", "conductivity", "heat_capacity", "refractive_index"
PLANTED_PCT = {"density": (0.2, 0.4, 1), "viscosity": (10, 20, 50)}
OUTCOMES = "agrees", "undecided", "disagrees"

Case = tuple[Surface, pl.DataFrame]
"""A trusted series' points, and the consensus of other sources."""


def main() -> None:
    report(list(held_out_series(curated_corpus())))


def held_out_series(tables: Tables) -> Iterator[Case]:
    measurements, datasets, sources = (tables[n] for n in ("measurements", "datasets", "sources"))
    for inputs in build_inputs(measurements, datasets, sources):
        fit = fit_consensus(inputs, shipped_hyperparameters(inputs.property))
        cluster = pl.col("reprint_cluster").rank("dense").over("liquid")
        folds = source_surface_rows(fit).select("liquid", "source", fold=cluster % FOLDS)
        points = measurements.join(folds, on=["liquid", "source"]).filter(property=inputs.property)
        trusted = (
            points.join(weight_rows(fit).filter(status="used"), on="dataset_id", how="semi")
            .join(
                inputs.points.filter(pl.col("outlier_distance").is_null()), "measurement_id", "semi"
            )
            .with_columns(last_digit=last_digit(pl.col("value")))
        )
        shared = pl.col("fold").n_unique().over("liquid") > 1
        for (fold,), held_out in trusted.join(folds.filter(shared), "liquid", "semi").group_by(
            "fold"
        ):
            rest = points.filter(~(shared & (pl.col("fold") == fold)))
            surfaces = Literature(inputs.property, rest, datasets, sources).surfaces()
            for series in held_out.partition_by("dataset_id"):
                yield surfaces[series["liquid"][0]], series


def report(cases: list[Case]) -> None:
    rows = [_row("all", "any", 0, cases)]
    for name in SHOWN:
        own = [case for case in cases if case[0]["property"] == name]
        rows.append(_row(name, "any", 0, own))
        if name in PLANTED_PCT:
            lone = [case for case in own if case[0]["n_sources"] == 1]
            many = [case for case in own if case[0]["n_sources"] >= WELL_MEASURED_SOURCES]
            rows.append(_row(name, "1", 0, lone))
            label = f"{WELL_MEASURED_SOURCES} or more"
            rows += [_row(name, label, pct, many) for pct in (0, *PLANTED_PCT[name])]
    header = "Property", "Other sources", "Added offset, %", "Series"
    shares = (f"{title(outcome)}, %" for outcome in OUTCOMES)
    write_table("methods/verdict.md", "verdicts", [*header, *shares], rows, labels=2)


def _row(name: str, n_sources: str, planted_pct: float, cases: list[Case]) -> list[str]:
    """Offsets are planted up and down in turn. Series outside the others' range do not count."""
    counts = Counter[str]()
    for i, (surface, points) in enumerate(cases):
        factor = (1 + planted_pct / 100) ** (-1) ** i
        if found := assess(surface, points.with_columns(pl.col("value", "uncertainty") * factor)):
            counts[found.outcome] += 1
    total = counts.total()
    shares = (f"{100 * counts[outcome] / total:.1f}" if total else "" for outcome in OUTCOMES)
    return [title(name), n_sources, str(planted_pct or ""), f"{total:,}", *shares]


if __name__ == "__main__":
    main()
