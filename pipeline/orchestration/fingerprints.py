"""A digest of the installed code, on which every stored result depends."""

from functools import cache
from importlib.metadata import version
from pathlib import Path

from warehouse.digests import digest, file_digest

_INSTALLED = Path(__file__).parents[2]
_PACKAGES = ("raw", "schemas", "warehouse", "pipeline")
_LIBRARIES = ("duckdb", "fastexcel", "numpy", "pint", "polars", "rdkit", "scipy")


@cache
def code_fingerprint() -> str:
    """Changes with ionbase's code, the bundled data and the libraries that compute."""
    parts = [version(library) for library in _LIBRARIES]
    for package in _PACKAGES:
        for path in sorted((_INSTALLED / package).rglob("*")):
            if "__pycache__" not in path.parts and path.is_file():
                parts += [path.relative_to(_INSTALLED).as_posix(), file_digest(path)]
    return digest(parts)
