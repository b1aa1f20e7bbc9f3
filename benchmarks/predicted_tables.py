"""The results of `benchmarks.predicted`, as the manual's tables."""

from typing import Any

import polars as pl

from benchmarks.manual import significant, title, write_table
from schemas.transitions import TRANSITIONS, quantities

OURS, BASELINE = "gaussian process", "trees and SVR"

_PAGE = "methods/prediction.md"
_MIN_LIQUIDS = 30
"""A smaller group is not shown."""
_LEFT_OUT = {
    "liquid": "the liquid",
    "cation": "its cation",
    "anion": "its anion",
    "compiled": "a compiled liquid",
}
_METHODS = {
    "valderrama_robles": "Valderrama-Robles",
    "ye_shreeve": "Ye-Shreeve",
    "gardas_coutinho": "Gardas-Coutinho",
    "jacquemin": "Jacquemin",
}
_ERRORS = "Median error, %", "Mean error, %", "Coverage, %"

Row = dict[str, Any]


def write_accuracy(accuracy: pl.DataFrame) -> None:
    """Both tables that come from a run's `prediction_accuracy`."""
    shown = accuracy.filter(pl.col("n_liquids") >= _MIN_LIQUIDS, method="gaussian_process")
    cells = [
        [title(name), left_out, f"{row['n_liquids']:,}", *_errors(row)]
        for name in quantities()
        for split, left_out in _LEFT_OUT.items()
        for row in shown.filter(property=name, split=split).to_dicts()
    ]
    write_table(_PAGE, "accuracy", ["Property", "Left out", "Liquids", *_ERRORS], cells, labels=2)

    density = accuracy.filter(property="density", split="liquid").sort("parameters")
    cells = [
        [
            *(label, row["parameters"], f"{row['answered_pct']:.0f}", *_errors(row)),
            significant(row["gaussian_process_error_pct"], 2),
        ]
        for method, label in _METHODS.items()
        for row in density.filter(method=method).to_dicts()
    ]
    header = "Method", "Parameters", "Answered, %", *_ERRORS, "Gaussian process, %"
    write_table(_PAGE, "density", header, cells, labels=2)


def _errors(row: Row) -> list[str]:
    errors = (significant(row[f"{kind}_error_pct"], 2) for kind in ("median", "mean"))
    return [*errors, f"{row['coverage_pct']:.0f}"]


def write_baseline(rows: list[Row]) -> None:
    """From the rows of `measure`, for every property."""
    found = {(row["property"], row["liquids"], row["method"]): row for row in rows}

    def compared(name: str, origin: str) -> list[str]:
        ours = found.get((name, origin, OURS))
        if ours is None or ours["n_liquids"] < _MIN_LIQUIDS:
            return ["", "", ""]
        error = "mean_error_k" if name in TRANSITIONS else "mean_error_pct"
        both = found[name, origin, BASELINE], ours
        errors = (row[error] for row in both)
        return [
            *(significant(one, 2 + (one >= 10)) for one in errors),
            f"{ours['coverage_pct']:.0f}",
        ]

    cells = [
        [
            f"{title(name)}, {'K' if name in TRANSITIONS else '%'}",
            *compared(name, "cited"),
            *compared(name, "compiled"),
        ]
        for name in quantities()
    ]
    columns = "baseline", "ionbase", "coverage, %"
    header = (f"{origin}: {column}" for origin in ("Cited", "Compiled") for column in columns)
    write_table(_PAGE, "baseline", ["Mean error of", *header], cells)
