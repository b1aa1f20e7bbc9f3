"""The reference evaluation: ionbase's results on the literature, which ship with it.

Its tables are copies of a workspace's tables of results. None holds a measured point.
"""

import json
from pathlib import Path
from typing import Any

from raw import RAW
from schemas.sql_names import reference_name, sql_name

FOLDER = RAW / "reference"
MANIFEST = "manifest.json"
MAX_BYTES = 10_000_000

WORKSPACE, REFERENCE = "workspace", "reference"
"""The values of `evaluation`."""

RESULT_TABLES = (
    *("liquids", "liquid_names", "abbreviations", "sources"),
    *("recommended_surfaces", "confidence_widths", "temperature_gaps"),
    *("recommended_transitions", "liquid_ranges", "critical_properties"),
    *("mixture_components", "mixture_sources", "mixture_surfaces", "water_sensitivities"),
)
"""These are in every warehouse too, under the names that `reference_name` gives."""
MODEL_TABLES = (
    *("prediction_settings", "prediction_weights", "prediction_descriptors", "compiled_curves"),
    *("mixture_isopleths", "mixture_ranges", "solvent_surfaces"),
)
"""Only Python can evaluate these, so they stay in the package."""


def table_name(table: str, evaluation: str) -> str:
    """The name in SQL of one evaluation's table."""
    return reference_name(table) if evaluation == REFERENCE else sql_name(table)


def parquet_file(table: str, folder: Path = FOLDER) -> Path:
    return folder / f"{table}.parquet"


def manifest() -> dict[str, Any]:
    """Its date, and what it was made from."""
    return dict(json.loads((FOLDER / MANIFEST).read_bytes()))
