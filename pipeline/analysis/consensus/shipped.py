"""The hyperparameters estimated on the corpus, from which a workspace starts."""

import json
from functools import cache
from typing import Any

import numpy as np

from pipeline.analysis.consensus.model.confidence import ConfidenceCoefficients
from pipeline.analysis.consensus.model.hyperparameters import (
    Hyperparameters,
    default_hyperparameters,
)
from raw import RAW
from schemas.properties import PROPERTIES

SCATTER_FILE = RAW / "scatter.json"
"""Written by `python -m benchmarks.recommended --ship`."""


@cache
def _shipped() -> dict[str, Any]:
    return json.loads(SCATTER_FILE.read_text(encoding="utf-8"))["properties"]


def shipped_hyperparameters(property_name: str) -> Hyperparameters:
    """The corpus's hyperparameters, or the defaults for a property that it lacks."""
    if property_name not in _shipped():
        return default_hyperparameters(PROPERTIES[property_name].prior)
    return Hyperparameters(
        **{k: np.array(v) for k, v in _shipped()[property_name]["hyperparameters"].items()}
    )


def shipped_confidence(property_name: str) -> ConfidenceCoefficients:
    """The coefficients calibrated on the corpus, or the defaults where it has too few sources."""
    return ConfidenceCoefficients(**(_shipped().get(property_name, {}).get("confidence") or {}))


def shipped_accuracy(property_name: str) -> dict[str, float] | None:
    return _shipped().get(property_name, {}).get("accuracy")
