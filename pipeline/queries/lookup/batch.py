"""A query for one value, and the batch file of such queries."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.ingest.limits import LimitError, check_file_size
from pipeline.ingest.tables.cells import read_sheet
from pipeline.ingest.tables.numbers import NumberError, is_missing, read_number
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.errors import IonbaseError

COLUMNS = ("liquid", "temperature_k", "pressure_mpa")
MIXTURE_COLUMNS = ("mixed_with", "mole_fraction", "mass_fraction")
_OTHER_PRESSURE = re.compile(r"pres|p(?![a-z])")


class Query(NamedTuple):
    liquid: str
    temperature_k: float | None
    pressure_mpa: float | None
    fault: str | None = None
    """Why the row cannot be answered as it stands."""
    mixed_with: str | None = None
    mole_fraction: float | None = None
    mass_fraction: float | None = None
    """Either fraction is that of `liquid`."""

    @property
    def is_mixture(self) -> bool:
        return self.mixed_with is not None or bool(
            {self.mole_fraction, self.mass_fraction} - {None, 1}
        )


def read_queries(path: Path, *, needs_temperature: bool = True) -> list[Query]:
    """A query for each row under the header. Only wholly empty lines are skipped."""
    try:
        check_file_size(path.stat().st_size)
    except LimitError as error:
        raise LimitError(f"{path}: {error}") from error
    sheet = read_sheet(path.read_bytes(), str(path))
    rows = [(n, row) for n, row in enumerate(sheet.rows, 1) if len(row) > 1 or any(row)]
    start = next((i for i, (_, row) in enumerate(rows) if not row[0].startswith("#")), None)
    header = [] if start is None else [cell.lower() for cell in rows[start][1]]
    places = _places(header, path, COLUMNS[: 2 if needs_temperature else 1])
    mark = sheet.decimal_mark()
    return [
        _query(row, number, len(header), places, mark, needs_temperature)
        for number, row in rows[(start or 0) + 1 :]
    ]


def _places(header: list[str], path: Path, required: Sequence[str]) -> list[int | None]:
    named = f"columns {', '.join(COLUMNS)}" if len(required) > 1 else "column liquid"
    advice = f"its first row must name the {named}"
    for name in (*COLUMNS, *MIXTURE_COLUMNS):
        if header.count(name) > 1:
            raise IonbaseError(f"{path} has the column {name} twice; remove one.")
    for name in required:
        if name not in header:
            raise IonbaseError(f"{path} has no column {name}: {advice}.")
    # Without pressures the state is atmospheric, but not if they are there under another name.
    if COLUMNS[2] not in header and (other := next(filter(_OTHER_PRESSURE.match, header), None)):
        raise IonbaseError(f"{path} has the column {other!r} and no pressure_mpa: {advice}.")
    return [header.index(name) if name in header else None for name in (*COLUMNS, *MIXTURE_COLUMNS)]


def _query(
    row: list[str],
    number: int,
    width: int,
    places: Sequence[int | None],
    mark: str | None,
    needs_temperature: bool,
) -> Query:
    liquid, temperature, pressure, mixed_with, *fractions = (
        row[place] if place is not None and place < len(row) else "" for place in places
    )
    if any(row[width:]):
        extra = f"row {number} has more cells than the header; put a name with commas in quotes"
        return Query(",".join(row), None, None, extra)
    kelvin, temperature_fault = (
        _number(temperature, "temperature_k", mark)
        if temperature or needs_temperature
        else (None, None)
    )
    mpa, pressure_fault = (
        _number(pressure, "pressure_mpa", mark) if pressure else (STANDARD_PRESSURE_MPA, None)
    )
    problem = (None if liquid else "liquid is empty") or temperature_fault or pressure_fault
    (x, mole_fault), (w, mass_fault) = (
        _number(cell, column, mark) if cell else (None, None)
        for cell, column in zip(fractions, MIXTURE_COLUMNS[1:], strict=True)
    )
    problem = problem or mole_fault or mass_fault
    fault = problem and f"row {number}: {problem}"
    return Query(liquid, kelvin, mpa, fault, mixed_with or None, x, w)


def _number(cell: str, column: str, mark: str | None) -> tuple[float | None, str | None]:
    if is_missing(cell):
        return None, f"{column} has no number"
    try:
        return read_number(cell, mark), None
    except NumberError:
        return None, f"{column} {cell!r} cannot be read as one plain number"
