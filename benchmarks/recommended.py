"""How well the recommended values predict held-out papers.

    IONBASE_CORPUS=FOLDER python -m benchmarks.recommended [--ship]

Estimation starts from the default hyperparameters: the shipped ones were fitted to every paper.
"""

import argparse
import json
import re
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from benchmarks.corpus import curated_corpus
from pipeline.analysis.consensus.fit import ConsensusFit, fit_consensus
from pipeline.analysis.consensus.inputs import build_inputs
from pipeline.analysis.consensus.job import MIN_SCORED_SERIES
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
from pipeline.analysis.consensus.shipped import SCATTER_FILE
from pipeline.cli.output import print_rows
from pipeline.equations.surface import TERMS, surface_value
from schemas.conditions import STANDARD_PRESSURE_MPA

FOLDS = 10
EVERY_PAPER_ALONE = 10_000
TARGET_RATIOS = {"density": 0.62, "viscosity": 0.78}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ship", action="store_true", help="write raw/scatter.json anew")
    ship = parser.parse_args().ship
    tables = curated_corpus()

    errors, coverages, shipped = [], [], {}
    for inputs in build_inputs(tables["measurements"], tables["datasets"], tables["sources"]):
        name, data = inputs.property, inputs.data
        start = default_hyperparameters(data.prior)
        fit = fit_consensus(inputs, start)
        scored, accuracy = scored_points(data, data.source_group), None
        if count_series(data, scored) >= MIN_SCORED_SERIES:
            validation, strict = (
                cross_validate(
                    data, holdout_group, start, np.ones_like(scored), FOLDS, EVERY_PAPER_ALONE
                )
                for holdout_group in (data.source_group, data.cluster)
            )
            accuracy = scores(data, validation, scored)
            errors += error_rows(fit, validation, strict)
            coverages.append({"property": name, **coverage_elsewhere(data, strict)})
        shipped[name] = {"hyperparameters": listed(fit.hyperparameters), "accuracy": accuracy}
    for rows in (errors, coverages):
        print_rows(list(rows[0]), [list(rounded(row).values()) for row in rows], "table")
        print()
    if ship:
        write_shipped(shipped)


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


def coverage_elsewhere(data: PropertyData, validation: CrossValidation) -> dict[str, str]:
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
        case: f"{inside[chosen].mean():.1%} of {chosen.sum()}" if chosen.any() else ""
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
        one["accuracy"] = one["accuracy"] and rounded(one["accuracy"])
    content = {
        "made_by": "python -m benchmarks.recommended --ship",
        "meaning": "Hyperparameters in pipeline/analysis/consensus/model/hyperparameters.py",
        "order": {"terms": TERMS, "covariates": COVARIATES, "width_predictors": WIDTH_PREDICTORS},
        "properties": properties,
    }
    # A list a line, so that a change can be read.
    text = re.sub(r"\[[^]]*\]", lambda m: " ".join(m[0].split()), json.dumps(content, indent=2))
    SCATTER_FILE.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
