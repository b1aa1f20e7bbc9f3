"""The results of `benchmarks.recommended`, as the manual's tables."""

import math
from typing import Any

from benchmarks.confidence import Coverage
from benchmarks.manual import significant, title, write_table

ERRORS = "Held-out papers"
PREDICTION_COVERAGE = "Coverage of the prediction interval"
CONFIDENCE_COVERAGE = "Coverage of the confidence interval, and liquids, by the sources kept"
HALF_WIDTHS = "Half-widths of the confidence interval, as 100 g"
REFERENCE_LIQUID = "[C6mim][NTf2]"

_PAGE = "methods/consensus.md"
_SHOWN_WITHOUT_PREDICTOR = "density", "viscosity"
_MIN_POINTS = 20
"""Fewer cannot show a coverage of 95 %."""
_FACTOR_FROM_PCT = 30
"""A wider interval is too lopsided to be given as ± so many per cent."""

Row = dict[str, Any]
Results = dict[str, list[Row]]
"""Rows, by the title of their table."""


def write_tables(results: Results) -> None:
    _write_errors(results[ERRORS])
    _write_prediction_coverage(results[PREDICTION_COVERAGE])
    _write_confidence_coverage(results[CONFIDENCE_COVERAGE])
    _write_half_widths(results[HALF_WIDTHS])


def _write_errors(rows: list[Row]) -> None:
    strict = {
        row["property"]: row["ratio"] for row in rows if row["liquids"] == "all, reprints out"
    }
    header = "Property", "Series", "Error, %", "Pooled fit, %", "Ratio", "Strict", "Coverage, %"
    cells = [
        [
            title(row["property"]),
            f"{row['n_series']:,}",
            *(
                significant(row[f"{name}_error_pct"], 3, decimals=3)
                for name in ("median", "pooled")
            ),
            f"{row['ratio']:.2f}",
            f"{strict[row['property']]:.2f}",
            f"{row['coverage_pct']:.1f}",
            *(significant(row[f"{name}_score_pct"], 3) for name in ("interval", "constant")),
        ]
        for row in rows
        if row["liquids"] == "all"
    ]
    write_table(
        _PAGE, "held-out papers", (*header, "Interval score, %", "Constant width, %"), cells
    )


def _write_prediction_coverage(rows: list[Row]) -> None:
    def share(found: Coverage | None) -> str:
        return f"{found.pct:.1f}" if found and found.count >= _MIN_POINTS else ""

    cases = list(rows[0])[1:]
    cells = [[title(row["property"]), *(share(row[case]) for case in cases)] for row in rows]
    write_table(_PAGE, "prediction interval", ["Property", *map(title, cases)], cells)


def _write_confidence_coverage(rows: list[Row]) -> None:
    strata = list(rows[0])[2:]
    cells = [
        [title(row["property"]), *(str(row[stratum] or "") for stratum in strata)]
        for row in rows
        if row["case"] == "inside"
    ]
    cells += [
        [f"{title(row['property'])}, no predictor", *(f"{row[one].pct:.1f}" for one in strata)]
        for row in rows
        if row["case"] == "no predictor" and row["property"] in _SHOWN_WITHOUT_PREDICTOR
    ]
    write_table(_PAGE, "confidence interval", ["Property", *map(title, strata)], cells)


def _write_half_widths(rows: list[Row]) -> None:
    def in_words(hundred_g: float) -> str:
        pct = 100 * math.expm1(hundred_g / 100)
        if pct < _FACTOR_FROM_PCT:
            return f"{significant(pct, 2)} %"
        return f"a factor of {1 + pct / 100:.1f}"

    cases = "one source", "one source, no predictor", REFERENCE_LIQUID
    cells = [[title(row["property"]), *(in_words(row[case]) for case in cases)] for row in rows]
    write_table(_PAGE, "half-widths", ["Property", *map(title, cases)], cells)
