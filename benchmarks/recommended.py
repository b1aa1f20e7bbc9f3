"""How well the recommended values foretell whole papers that were left out.

    IONBASE_CORPUS=FOLDER python -m benchmarks.recommended [--ship]

Learning starts from the assumed figures, not from the shipped ones, which have seen every paper.
"""

import argparse
import json
import re
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from benchmarks.corpus import curated_corpus
from pipeline.analysis.consensus.agreement import Agreement, agree
from pipeline.analysis.consensus.inputs import gather
from pipeline.analysis.consensus.job import ENOUGH_SERIES
from pipeline.analysis.consensus.model.accuracy import (
    Trial,
    count_series,
    leave_papers_out,
    leavers_on_liquid,
    scored_points,
    scores,
)
from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.hyperparameters import (
    SIGNS,
    TRAITS,
    Hyperparameters,
    assumed_figures,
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
    for gathered in gather(tables["measurements"], tables["datasets"], tables["sources"]):
        name, evidence = gathered.property, gathered.evidence
        start = assumed_figures(evidence.form)
        agreement = agree(gathered, start)
        scored, accuracy = scored_points(evidence, evidence.voice), None
        if count_series(evidence, scored) >= ENOUGH_SERIES:
            trial, strict = (
                leave_papers_out(
                    evidence, leaver, start, np.ones_like(scored), FOLDS, EVERY_PAPER_ALONE
                )
                for leaver in (evidence.voice, evidence.party)
            )
            accuracy = scores(evidence, trial, scored)
            errors += error_rows(agreement, trial, strict)
            coverages.append({"property": name, **coverage_elsewhere(evidence, strict)})
        shipped[name] = {"figures": listed(agreement.figures), "accuracy": accuracy}
    for rows in (errors, coverages):
        print_rows(list(rows[0]), [list(rounded(row).values()) for row in rows], "table")
        print()
    if ship:
        write_shipped(shipped)


def error_rows(agreement: Agreement, trial: Trial, strict: Trial) -> list[dict[str, Any]]:
    """All liquids; all with reprints leaving too; and each half, which shows what is chance.

    `ratio_if_seen` is that of a consensus that includes the scored paper: a bound, not a forecast.
    """
    name, evidence = agreement.gathered.property, agreement.gathered.evidence
    points = evidence.all_points
    liquid = evidence.liquid[points.series]
    fitted = surface_value(
        agreement.recommended.at(liquid), points.temperature_k, points.pressure_mpa
    )
    rows = []
    for part, unseen, among in (
        ("all", trial, True),
        ("all, reprints out", strict, True),
        ("even", trial, liquid % 2 == 0),
        ("odd", trial, liquid % 2 == 1),
    ):
        chosen = scored_points(evidence, unseen.leaver) & among
        seen = replace(unseen, error=points.y - np.log(fitted))
        found, if_seen = (scores(evidence, one, chosen) for one in (unseen, seen))
        ratios = {
            "ratio": found["median_error_pct"] / found["pooled_error_pct"],
            "target": TARGET_RATIOS.get(name),
            "ratio_if_seen": if_seen["median_error_pct"] / found["pooled_error_pct"],
        }
        rows.append({"property": name, "liquids": part, **found, **ratios})
    return rows


def coverage_elsewhere(evidence: Evidence, trial: Trial) -> dict[str, str]:
    """The intervals' coverage, and the number of points, where the main score does not look."""
    points = evidence.all_points
    others = leavers_on_liquid(evidence, trial.leaver, np.ones_like(trial.covered)) - 1
    compressed = points.pressure_mpa > STANDARD_PRESSURE_MPA
    cases = {
        "one other source": trial.covered & (others == 1),
        "two others": trial.covered & (others == 2),
        "under pressure": trial.covered & compressed,
        "beyond in T": ~trial.covered & ~compressed & trial.reached,
        "beyond in p": ~trial.covered & compressed & trial.reached,
    }
    inside = np.abs(trial.error) <= trial.half_width
    return {
        case: f"{inside[chosen].mean():.1%} of {chosen.sum()}" if chosen.any() else ""
        for case, chosen in cases.items()
    }


def listed(figures: Hyperparameters) -> dict[str, list[float]]:
    return {name: [float(f"{v:.4g}") for v in values] for name, values in asdict(figures).items()}


def rounded(row: dict[str, Any]) -> dict[str, Any]:
    return {k: float(f"{v:.4g}") if isinstance(v, float) else v for k, v in row.items()}


def write_shipped(properties: dict[str, dict[str, Any]]) -> None:
    for one in properties.values():
        one["accuracy"] = one["accuracy"] and rounded(one["accuracy"])
    content = {
        "made_by": "python -m benchmarks.recommended --ship",
        "meaning": "Hyperparameters in pipeline/analysis/consensus/model/hyperparameters.py",
        "order": {"terms": TERMS, "traits": TRAITS, "signs": SIGNS},
        "properties": properties,
    }
    # A list a line, so that a change can be read.
    text = re.sub(r"\[[^]]*\]", lambda m: " ".join(m[0].split()), json.dumps(content, indent=2))
    SCATTER_FILE.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
