"""Predicted transitions as rows of `liquid_ranges`. Light enough for `get` to import."""

from collections.abc import Sequence
from typing import Any

from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.stored import TableReader
from pipeline.chemistry.liquids import Liquid
from schemas.transitions import TRANSITIONS


def predicted_ranges(read: TableReader, liquids: Sequence[Liquid]) -> dict[str, dict[str, Any]]:
    """By label. A row lacks the columns of a transition that cannot be predicted."""
    rows: dict[str, dict[str, Any]] = {each.liquid: {"liquid": each.liquid} for each in liquids}
    for name in TRANSITIONS:
        for liquid, p in zip(liquids, predict(read, name, liquids, None, None), strict=True):
            if p.value is not None:
                basis = "compiled" if p.method == "compiled" else "predicted"
                rows[liquid.liquid] |= range_columns(name, *p[:3], basis=basis)
    return rows


def range_columns(name: str, *interval: float | None, basis: str) -> dict[str, Any]:
    """`interval` is the value, low and high of the transition `name`."""
    prefix = name.removesuffix("_temperature")
    columns = (f"{prefix}_{suffix}" for suffix in ("k", "low_k", "high_k", "basis"))
    return dict(zip(columns, (*interval, basis), strict=True))
