"""The papers in `raw/`: the table reader reads their tables, and `paper.toml` adds the rest."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl

from pipeline.ingest.parsed import Options, Parsed
from pipeline.ingest.tables.reader import read_table
from raw import RAW
from schemas.errors import IonbaseError
from schemas.readings import Readings

_SAMPLE_COLUMNS = ("purity", "water_mass_fraction", "water_saturated")


def paper_folders(root: Path = RAW) -> list[Path]:
    return sorted(path.parent for path in root.glob("*/paper.toml"))


@cache
def read_papers(root: Path = RAW) -> tuple[Parsed, pl.DataFrame]:
    """The papers' points, and the references declared there, which hold even without points."""
    papers = {
        folder: tomllib.loads((folder / "paper.toml").read_text(encoding="utf-8"))
        for folder in paper_folders(root)
    }
    declared = {key: cited for p in papers.values() for key, cited in p.get("cited", {}).items()}
    declared |= {folder.name: paper for folder, paper in papers.items()}
    references = Readings.from_rows(
        {"source_key": key, **{name: entry.get(name) for name in ("citation", "doi", "title")}}
        for key, entry in declared.items()
    ).select("source_key", "citation", "doi", "title")
    parsed = Parsed.concat(
        _read_paper_table(folder, paper, table)
        for folder, paper in papers.items()
        for table in paper.get("tables", [])
    )
    for file, key in parsed.readings.select("file", "source_key").unique().sort("file").rows():
        if key not in declared:
            raise IonbaseError(f"{file}: the source {key!r} is not under [cited] in paper.toml")
    return parsed, references


def _read_paper_table(folder: Path, paper: dict[str, Any], table: dict[str, Any]) -> Parsed:
    file = f"raw/{folder.name}/{table['file']}"
    parsed = read_table((folder / table["file"]).read_bytes(), file, Options())
    quoted = pl.col("source_key") != folder.name
    readings = parsed.readings.with_columns(
        pl.col("source_key").fill_null(folder.name),
        pl.col("printed_uncertainty").fill_null(_uncertainty(table.get("uncertainty"))),
        *(
            pl.col(name).fill_null(table[name])
            for name in ("method", "coverage_factor", "wavelength_nm")
            if name in table
        ),
        quoted_by=pl.when(quoted).then(pl.lit(folder.name)),
        table_name=pl.lit(table["name"]),
        format=pl.lit("paper"),
        declared_salt=True,
    )
    for sample in paper.get("samples", []):
        is_sample = (
            (pl.col("liquid_name") == sample["liquid"])
            & pl.col("sample").eq_missing(pl.lit(sample.get("sample"), pl.String))
            & ~quoted
        )
        readings = readings.with_columns(
            pl.when(is_sample).then(pl.lit(sample[name])).otherwise(name).alias(name)
            for name in _SAMPLE_COLUMNS
            if name in sample
        )
    return Parsed(Readings.conform(readings), parsed.rejections)


def _uncertainty(stated: str | None) -> pl.Expr:
    if stated is None:
        return pl.lit(None, pl.Float64)
    if stated.endswith("%"):
        return pl.col("printed_value").cast(pl.Float64) * float(stated[:-1]) / 100
    return pl.lit(float(stated))
