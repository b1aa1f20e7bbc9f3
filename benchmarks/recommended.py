"""How well the recommended values predict held-out papers, and how well their intervals cover.

    IONBASE_CORPUS=FOLDER python -m benchmarks.recommended [--ship]

Estimation starts from the default hyperparameters: the shipped ones were fitted to every paper.
"""

import argparse
import json
import re
from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import polars as pl

from benchmarks.confidence import (
    Coverage,
    calibrate,
    coverage,
    published_widths,
    slope_cases,
    value_cases,
)
from benchmarks.corpus import curated_corpus
from benchmarks.recommended_tables import (
    CONFIDENCE_COVERAGE,
    ERRORS,
    HALF_WIDTHS,
    PREDICTION_COVERAGE,
    REFERENCE_LIQUID,
    Results,
    write_tables,
)
from benchmarks.thinning import thin
from pipeline.analysis.consensus.confidence import evidence_of
from pipeline.analysis.consensus.fit import (
    ConsensusFit,
    fit_consensus,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.inputs import build_inputs
from pipeline.analysis.consensus.job import MIN_SCORED_SERIES
from pipeline.analysis.consensus.model.confidence import ConfidenceCoefficients
from pipeline.analysis.consensus.model.cross_validation import (
    CrossValidation,
    count_series,
    cross_validate,
    holdout_groups_on_liquid,
    scored_points,
    scores,
)
from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.hyperparameters import (
    COVARIATES,
    WIDTH_PREDICTORS,
    Hyperparameters,
    default_hyperparameters,
)
from pipeline.analysis.consensus.reasons import weight_rows
from pipeline.analysis.consensus.shipped import SCATTER_FILE
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.prediction.job import describe_ions
from pipeline.cli.output import print_rows
from pipeline.equations.surface import TERMS, confidence_half_width, surface_value
from schemas.base import Tables
from schemas.catalog import published_tables
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA
from schemas.recommended import RecommendedSurfaces

FOLDS = 10
EVERY_PAPER_ALONE = 10_000
TARGET_RATIOS = {"density": 0.62, "viscosity": 0.78}
SURFACE_TENSIONS = "corpus-extra/surface-tension-thermoml.csv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ship", action="store_true", help="write raw/scatter.json anew")
    ship = parser.parse_args().ship
    results, shipped = measure(curated_corpus(SURFACE_TENSIONS))
    for title, rows in results.items():
        print(f"\n{title}")
        print_rows(list(rows[0]), [list(rounded(row).values()) for row in rows], "table")
    if ship:
        write_shipped(shipped)
    write_tables(results)


def measure(tables: Tables) -> tuple[Results, dict[str, dict[str, Any]]]:
    """The tables of results, and what is shipped of each property."""
    fits = [
        fit_consensus(inputs, default_hyperparameters(inputs.data.prior))
        for inputs in build_inputs(tables["measurements"], tables["datasets"], tables["sources"])
    ]
    residuals = structure_residuals(tables, fits)
    results: Results = defaultdict(list)
    shipped = {}
    for fit in fits:
        data = fit.inputs.data
        enough = count_series(data, scored_points(data, data.source_group)) >= MIN_SCORED_SERIES
        shipped[fit.inputs.property] = {
            "hyperparameters": listed(fit.hyperparameters),
            "accuracy": score_values(fit, results) if enough else None,
            "confidence": score_confidence(fit, tables, residuals, results) if enough else None,
        }
    return results, shipped


def structure_residuals(tables: Tables, fits: list[ConsensusFit]) -> pl.DataFrame:
    """`prediction_residuals` of the fitted surfaces."""
    job = next(job for job in all_jobs() if job.name == "learn_predictions")
    surfaces = pl.concat(RecommendedSurfaces.conform(recommended_surface_rows(f)) for f in fits)
    empty = {name: model.from_rows() for name, model in published_tables().items()}
    inputs = empty | tables | describe_ions(tables["liquids"]) | {"recommended_surfaces": surfaces}
    return job.run(inputs)["prediction_residuals"]


def score_values(fit: ConsensusFit, results: Results) -> dict[str, float]:
    """Add the rows on held-out papers to `results`, and give the accuracy to ship."""
    data = fit.inputs.data
    start, scored = default_hyperparameters(data.prior), scored_points(data, data.source_group)
    validation, strict = (
        cross_validate(data, holdout_group, start, np.ones_like(scored), FOLDS, EVERY_PAPER_ALONE)
        for holdout_group in (data.source_group, data.cluster)
    )
    results[ERRORS] += error_rows(fit, validation, strict)
    results[PREDICTION_COVERAGE].append(
        {"property": fit.inputs.property, **coverage_elsewhere(data, strict)}
    )
    return scores(data, validation, scored)


def score_confidence(
    fit: ConsensusFit, tables: Tables, residuals: pl.DataFrame, results: Results
) -> dict[str, float]:
    """Add the rows on the confidence interval to `results`, and give the coefficients to ship."""
    name, hyperparameters = fit.inputs.property, fit.hyperparameters
    large, small = (thin(fit, tables["sources"], one) for one in (residuals, None))
    factors, by_fold = calibrate(large, small, hyperparameters)
    cases = value_cases(large, hyperparameters)
    cases["no predictor"] = value_cases(small, hyperparameters)["inside"]
    results[CONFIDENCE_COVERAGE] += [
        {"property": name, "case": case, **coverage(one, by_fold)}
        for case, one in (cases | slope_cases(large, hyperparameters)).items()
    ]
    results[HALF_WIDTHS].append(
        {"property": name, **typical_half_widths(fit, tables, residuals, factors)}
    )
    return asdict(factors)


def typical_half_widths(
    fit: ConsensusFit, tables: Tables, residuals: pl.DataFrame, factors: ConfidenceCoefficients
) -> dict[str, Any]:
    """At the measured temperature nearest to 298.15 K: medians, and the reference liquid's."""
    surfaces, members = recommended_surface_rows(fit), source_surface_rows(fit)
    weights = weight_rows(fit).join(tables["datasets"], on="dataset_id")
    evidence = evidence_of(surfaces, members, weights, tables["sources"], residuals)
    unpredicted = replace(evidence, residual=np.nan * evidence.residual)
    chosen = {
        "one source": np.bincount(evidence.group) == 1,
        REFERENCE_LIQUID: (surfaces["liquid"] == REFERENCE_LIQUID).to_numpy(),
    }
    found: dict[str, Any] = {}
    for suffix, one in (("", evidence), (", no predictor", unpredicted)):
        widths = published_widths(one, factors, fit.hyperparameters)
        near_k = np.clip(ROOM_K, widths["temperature_min_k"], widths["temperature_max_k"])
        half = pl.Series(100 * confidence_half_width(widths, near_k, widths["pressure_min_mpa"]))
        found |= {label + suffix: half.filter(among).median() for label, among in chosen.items()}
    return found


def error_rows(
    fit: ConsensusFit, validation: CrossValidation, strict: CrossValidation
) -> list[dict[str, Any]]:
    """All liquids; all with reprints held out too; and each half, which shows what is chance.

    `ratio_if_seen` is that of a consensus that includes the scored paper: a bound, not a forecast.
    """
    name, data = fit.inputs.property, fit.inputs.data
    points = data.all_points
    liquid = data.liquid[points.series]
    fitted = surface_value(fit.recommended.at(liquid), points.temperature_k, points.pressure_mpa)
    rows = []
    for part, unseen, among in (
        ("all", validation, True),
        ("all, reprints out", strict, True),
        ("even", validation, liquid % 2 == 0),
        ("odd", validation, liquid % 2 == 1),
    ):
        chosen = scored_points(data, unseen.holdout_group) & among
        seen = replace(unseen, error=points.y - np.log(fitted))
        found, if_seen = (scores(data, one, chosen) for one in (unseen, seen))
        ratios = {
            "ratio": found["median_error_pct"] / found["pooled_error_pct"],
            "target": TARGET_RATIOS.get(name),
            "ratio_if_seen": if_seen["median_error_pct"] / found["pooled_error_pct"],
        }
        rows.append({"property": name, "liquids": part, **found, **ratios})
    return rows


def coverage_elsewhere(
    data: PropertyData, validation: CrossValidation
) -> dict[str, Coverage | None]:
    """The intervals' coverage, and the number of points, where the main score does not look."""
    points = data.all_points
    others = (
        holdout_groups_on_liquid(data, validation.holdout_group, np.ones_like(validation.covered))
        - 1
    )
    compressed = points.pressure_mpa > STANDARD_PRESSURE_MPA
    cases = {
        "one other source": validation.covered & (others == 1),
        "two others": validation.covered & (others == 2),
        "under pressure": validation.covered & compressed,
        "beyond in T": ~validation.covered & ~compressed & validation.within_limits,
        "beyond in p": ~validation.covered & compressed & validation.within_limits,
    }
    inside = np.abs(validation.error) <= validation.half_width
    return {
        case: Coverage(100 * inside[chosen].mean(), chosen.sum()) if chosen.any() else None
        for case, chosen in cases.items()
    }


def listed(hyperparameters: Hyperparameters) -> dict[str, list[float]]:
    return {
        name: [float(f"{v:.4g}") for v in values]
        for name, values in asdict(hyperparameters).items()
    }


def rounded(row: dict[str, Any]) -> dict[str, Any]:
    return {k: float(f"{v:.4g}") if isinstance(v, float) else v for k, v in row.items()}


def write_shipped(properties: dict[str, dict[str, Any]]) -> None:
    for one in properties.values():
        for part in ("accuracy", "confidence"):
            one[part] = one[part] and rounded(one[part])
    content = {
        "made_by": "python -m benchmarks.recommended --ship",
        "meaning": "docs/methods/consensus-model.md",
        "order": {"terms": TERMS, "covariates": COVARIATES, "width_predictors": WIDTH_PREDICTORS},
        "properties": properties,
    }
    # A list a line, so that a change can be read.
    text = re.sub(r"\[[^]]*\]", lambda m: " ".join(m[0].split()), json.dumps(content, indent=2))
    SCATTER_FILE.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
