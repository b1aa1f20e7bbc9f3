"""The tables' names in SQL, where a leading underscore marks what is private. Light to import."""

PRIVATE_TABLES = {
    "abbreviations",
    "compiled_curves",
    "confidence_widths",
    "liquid_ranges",
    "mixture_isopleths",
    "prediction_residuals",
    "solvent_surfaces",
    "temperature_gaps",
    "reference_critical_properties",
    "reference_liquid_names",
}
"""Only ionbase reads these, so they may change with any release. They have no constraints, no
Parquet file and no entry in the data dictionary."""


def sql_name(table: str) -> str:
    return f"_{table}" if table in PRIVATE_TABLES else table


def reference_name(table: str) -> str:
    """The name of the reference evaluation's copy. That of a private table is private too."""
    return f"_reference_{table}" if table in PRIVATE_TABLES else sql_name(f"reference_{table}")


def is_public(name: str) -> bool:
    """Of a name in SQL."""
    return not name.startswith("_")
