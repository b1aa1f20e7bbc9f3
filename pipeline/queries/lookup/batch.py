"""A query for one value, and the batch file of such queries."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pipeline.ingest.limits import LimitError, check_file_size
from pipeline.ingest.tables.cells import read_sheet
from pipeline.ingest.tables.numbers import NumberError, is_missing, read_number
from pipeline.queries.lookup.conditions import in_own_unit, state_unit
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.errors import IonbaseError

MIXTURE_COLUMNS = ("mixed_with", "mole_fraction", "mass_fraction")
_OWN_HEADERS = {"liquid": "liquid", "temperature": "temperature_k", "pressure": "pressure_mpa"}
_OWN_HEADERS |= {name: name for name in MIXTURE_COLUMNS}
_STATE_HEADER = re.compile(
    r"(?:(?P<temperature>t|temp\.?|temperature)|(?P<pressure>p|pres{1,2}\.?|pressure))"
    r"(?:[\s_/,(\[]+(?:in )?(?P<unit>[^)\]]+)[)\]]?)?",
    re.IGNORECASE,
)
_OTHER_PRESSURE = re.compile(r"pres|p(?![a-z])", re.IGNORECASE)
_CELL_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]{1,8}|°\s?[CF])")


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
        fractions = {self.mole_fraction, self.mass_fraction} - {None, 1}
        return self.mixed_with is not None or bool(fractions)


class BatchColumn(NamedTuple):
    place: int
    header: str
    scale: tuple[float, float] | None = None
    """Takes a temperature to K, or a pressure to MPa. Without it each cell states its unit."""


def read_queries(path: Path, *, needs_temperature: bool = True) -> list[Query]:
    """A query for each row under the header. Only wholly empty lines are skipped."""
    try:
        check_file_size(path.stat().st_size)
    except LimitError as error:
        raise LimitError(f"{path}: {error}") from error
    sheet = read_sheet(path.read_bytes(), str(path))
    rows = [(n, row) for n, row in enumerate(sheet.rows, 1) if len(row) > 1 or any(row)]
    start = next((i for i, (_, row) in enumerate(rows) if not row[0].startswith("#")), None)
    header = [] if start is None else rows[start][1]
    body = rows[(start or 0) + 1 :]
    columns = _columns(header, [row for _, row in body], path, needs_temperature)
    mark = sheet.decimal_mark()
    return [
        _query(row, number, len(header), columns, mark, needs_temperature) for number, row in body
    ]


def _columns(
    header: list[str], rows: list[list[str]], path: Path, needs_temperature: bool
) -> dict[str, BatchColumn]:
    """By role."""
    advice = "its first row must name the " + (
        "columns liquid, temperature_k and perhaps pressure_mpa, or give other units, as in T / °C"
        if needs_temperature
        else "column liquid"
    )
    columns: dict[str, BatchColumn] = {}
    for place, text in enumerate(header):
        if found := _column(place, text, rows):
            role, column = found
            if role in columns:
                both = f"{columns[role].header!r} and {text!r}"
                raise IonbaseError(f"{path} has a column for the {role} twice, {both}; remove one.")
            columns[role] = column
    for role in ("liquid", "temperature")[: 1 + needs_temperature]:
        if role not in columns:
            raise IonbaseError(f"{path} has no column {_OWN_HEADERS[role]}: {advice}.")
    # Without pressures the state is atmospheric, but not if they are there under another name.
    if "pressure" not in columns and (other := next(filter(_OTHER_PRESSURE.match, header), None)):
        raise IonbaseError(
            f"{path} has the column {other!r}, without a unit of pressure: {advice}."
        )
    return columns


def _column(place: int, header: str, rows: list[list[str]]) -> tuple[str, BatchColumn] | None:
    for role, own in _OWN_HEADERS.items():
        if header.lower() == own:
            return role, BatchColumn(place, own, (1.0, 0.0))
    if not (found := _STATE_HEADER.fullmatch(header)):
        return None
    role = "temperature" if found["temperature"] else "pressure"
    if not found["unit"]:
        has_units = any(_CELL_WITH_UNIT.fullmatch(row[place]) for row in rows if place < len(row))
        return (role, BatchColumn(place, header)) if has_units else None
    try:
        return role, BatchColumn(place, header, state_unit(role, found["unit"].strip()))
    except IonbaseError:
        return None


def _query(
    row: list[str],
    number: int,
    width: int,
    columns: Mapping[str, BatchColumn],
    mark: str | None,
    needs_temperature: bool,
) -> Query:
    if any(row[width:]):
        fault = f"row {number} has more cells than the header; put a name with commas in quotes"
        return Query(",".join(row), None, None, fault)
    cells = {role: row[each.place] for role, each in columns.items() if each.place < len(row)}
    liquid = cells.get("liquid", "")
    faults = [] if liquid else ["liquid is empty"]
    states: dict[str, float | None] = {"temperature": None, "pressure": STANDARD_PRESSURE_MPA}
    states |= dict.fromkeys(MIXTURE_COLUMNS[1:])
    for role in states:
        if cells.get(role) or (role == "temperature" and needs_temperature):
            try:
                states[role] = _state(role, cells.get(role, ""), columns[role], mark)
            except IonbaseError as error:
                states[role] = None
                faults.append(str(error))
    fault_of_row = f"row {number}: {faults[0]}" if faults else None
    kelvin, mpa, *fractions = states.values()
    return Query(liquid, kelvin, mpa, fault_of_row, cells.get("mixed_with") or None, *fractions)


def _state(role: str, cell: str, column: BatchColumn, mark: str | None) -> float:
    if is_missing(cell):
        raise IonbaseError(f"{column.header} has no number")
    text, scale = cell, column.scale
    try:
        if role not in MIXTURE_COLUMNS and (with_unit := _CELL_WITH_UNIT.fullmatch(cell)):
            text, scale = with_unit[1], state_unit(role, with_unit[2])
        number = read_number(text, mark)
    except (NumberError, IonbaseError) as error:
        raise IonbaseError(f"{column.header} {cell!r} cannot be read as one number") from error
    if scale is None:
        raise IonbaseError(f"{column.header} {cell!r} has no unit")
    return in_own_unit(number, scale)
