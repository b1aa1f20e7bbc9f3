"""The reference evaluation: ionbase's results on the literature, which ship with it.

Its tables are copies of a workspace's tables of results. None holds a measured point.
"""

import json
from pathlib import Path
from typing import Any

from raw import RAW

FOLDER = RAW / "reference"
MANIFEST = "manifest.json"
MAX_BYTES = 10_000_000

WORKSPACE, REFERENCE = "workspace", "reference"
"""The values of `evaluation`."""

RESULT_TABLES = (
    *("liquids", "liquid_names", "_abbreviations", "sources"),
    *("recommended_surfaces", "confidence_widths", "temperature_gaps"),
    *("recommended_transitions", "liquid_ranges", "critical_properties"),
    *("mixture_components", "mixture_sources", "mixture_surfaces", "mixture_isopleths"),
    *("mixture_ranges", "solvent_surfaces", "water_sensitivities"),
)
"""These are in every warehouse too, under the names that `reference_name` gives."""
PREDICTOR_TABLES = (
    "prediction_settings",
    "prediction_weights",
    "prediction_descriptors",
    "compiled_curves",
)
"""Only Python can evaluate these, so they stay in the package."""


def reference_name(table: str) -> str:
    """`reference_liquids` for `liquids`. A private table stays private."""
    return f"_reference{table}" if table.startswith("_") else f"reference_{table}"


def table_name(table: str, evaluation: str) -> str:
    return reference_name(table) if evaluation == REFERENCE else table


def parquet_file(table: str, folder: Path = FOLDER) -> Path:
    return folder / f"{table.lstrip('_')}.parquet"


def manifest() -> dict[str, Any]:
    """Its date, and what it was made from."""
    return dict(json.loads((FOLDER / MANIFEST).read_bytes()))
