"""Read each paper's checks.toml, parameters.csv and figures.csv; raw/README.md gives the format."""

import csv
import tomllib
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

import polars as pl

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.paper_checks.curves import PARAMETER_UNITS
from pipeline.analysis.paper_checks.paper import (
    ANY,
    Paper,
    PaperPoints,
    PrintedFigure,
    PrintedParameter,
    Range,
)
from pipeline.chemistry.liquids import Liquid, resolve
from pipeline.curation.corrections import apply_corrections, read_corrections
from pipeline.curation.standardize import standardize
from pipeline.ingest.bundled import paper_folders, read_papers
from pipeline.ingest.units import conversion
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES

Row = dict[str, str]
Item = TypeVar("Item")

liquid_named = cache(resolve)


def read_printed(root: Path) -> dict[str, Paper]:
    papers: dict[str, Paper] = {}
    for folder in paper_folders(root):
        file = folder / "checks.toml"
        declared = tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
        parameters, figures = defaultdict(list), []
        for parameter, figure in _read(folder / "parameters.csv", _parameter):
            parameters[parameter.liquid, parameter.property, parameter.model].append(parameter)
            figures += [figure] if figure.check else []
        papers[folder.name] = Paper(
            folder.name,
            dict(parameters),
            figures + _read(folder / "figures.csv", _figure),
            declared.get("checks", {}),
            declared.get("errata", {}),
            papers,
        )
    _add_points(papers, root)
    return papers


def _add_points(papers: dict[str, Paper], root: Path) -> None:
    """Straight from raw/, so that nothing in the inbox can change a verdict."""
    points, liquids, _ = standardize(read_papers(root)[0].readings, {})
    corrections = [
        correction
        for folder in paper_folders(root)
        for correction in read_corrections(folder / "corrections.csv", folder.name)
        if correction.new is not None
    ]
    points = apply_corrections(points.with_columns(source="source_key"), corrections)[0]
    series = points.sort("row").group_by(
        pl.coalesce("quoted_by", "source_key"), "liquid", "property", "sample", maintain_order=True
    )
    columns = ("temperature_k", "pressure_mpa", "value")
    by_label = {row["liquid"]: Liquid(**row) for row in liquids.iter_rows(named=True)}
    for (key, label, name, sample), rows in series:
        paper, liquid = papers[key], by_label[label]
        paper.points[liquid, name, sample] = PaperPoints(*(rows[x].to_numpy() for x in columns))
        if (water := rows["water_mass_fraction"][0]) is not None:
            paper.water[liquid, sample] = water


def _read(path: Path, parse: Callable[[Row], Item]) -> list[Item]:
    if not path.exists():
        return []
    items = []
    with path.open(encoding="utf-8", newline="") as file:
        for number, row in enumerate(csv.DictReader(file), start=2):
            try:
                items.append(parse(defaultdict(str, row)))
            except (IonbaseError, KeyError, ValueError) as error:
                place = f"raw/{path.parent.name}/{path.name}, row {number}"
                raise IonbaseError(f"{place}: {error}") from error
    return items


def _figure(row: Row, parameter: PrintedParameter | None = None) -> PrintedFigure:
    float(row["printed"])
    state = (row["temperature_k"], row["pressure_mpa"])
    temperature, pressure = (float(x) if x and ".." not in x else None for x in state)
    liquid = liquid_named(row["liquid"]) if row["liquid"] else None
    return PrintedFigure(
        row["check"], liquid, temperature, pressure, row["printed"], row["erratum"], parameter
    )


def _parameter(row: Row) -> tuple[PrintedParameter, PrintedFigure]:
    liquid = liquid_named(row["liquid"]) if row["liquid"] else None
    if bool(row["corrected"]) != bool(row["correction"]):
        raise ValueError("a corrected value and its reason, `correction`, go together")
    parameter = PrintedParameter(
        *(row["table"], liquid, row["property"], row["model"], row["parameter"]),
        *(row["printed"], row["corrected"], row["correction"]),
        *_unit(row, liquid),
        *(_range(row["temperature_k"]), _range(row["pressure_mpa"])),
    )
    return parameter, _figure(row, parameter)


def _range(text: str) -> Range:
    low, _, high = text.partition("..")
    return (float(low), float(high or low)) if text else ANY


def _unit(row: Row, liquid: Liquid | None) -> tuple[float, str]:
    """The factor from the printed parameter to ionbase's unit, and that unit."""
    if row["model"] in PARAMETER_UNITS:
        return 1.0, PARAMETER_UNITS[row["model"]][row["parameter"]]
    model = model_named(row["model"], row["property"])
    unit = {p.name: p.unit for p in (*model.parameters, *model.given)}[row["parameter"]]
    factor = 1.0
    if "{y}" in unit and row["property_unit"]:
        how = conversion(row["property"], row["property_unit"])
        mass = liquid.molar_mass_g_mol if liquid else None
        if how.power != 1 or (how.molar_mass_power and not mass):
            raise ValueError(f"parameters in {row['property_unit']} cannot be converted")
        factor = how.factor * ((mass or 1000) / 1000) ** how.molar_mass_power
    return factor, unit.format(y=PROPERTIES[row["property"]].unit)
