"""Reading the files that a curator edits: `corrections.csv` and `structures.csv`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from pipeline.chemistry.liquids import LiquidError, resolve
from pipeline.ingest.tables.cells import read_sheet
from pipeline.ingest.tables.numbers import NumberError, read_number
from schemas.errors import IonbaseError


@dataclass(frozen=True)
class CuratorRow:
    """One row, with its filled cells by column."""

    file: str
    row: int
    cells: dict[str, str]
    decimal_mark: str | None

    def error(self, message: str) -> IonbaseError:
        return IonbaseError(f"{self.file}, row {self.row}: {message}")

    def text(self, column: str) -> str:
        if column not in self.cells:
            raise self.error(f"`{column}` is empty; fill it in")
        return self.cells[column]

    def number(self, column: str) -> float:
        try:
            return read_number(self.text(column), self.decimal_mark)
        except NumberError as error:
            raise self.error(f"`{column}`: {error}") from error


def read_rows(path: Path, file: str, columns: Collection[str]) -> Iterator[CuratorRow]:
    """The rows of a file whose header may hold any of `columns`; none if there is no file."""
    if not path.exists() or not (content := path.read_bytes()).strip():
        return
    sheet = read_sheet(content, file)
    (_, first), *rows = [(n, row) for n, row in enumerate(sheet.rows, 1) if any(row)] or [(0, [])]
    header = [name.lower() for name in first]
    for name in filter(None, header):
        if name not in columns or header.count(name) > 1:
            known = ", ".join(columns)
            raise IonbaseError(f"{file}: the column {name!r} is unknown or repeated; use {known}")
    mark = sheet.decimal_mark()
    for number, row in rows:
        cells = {name: cell for name, cell in zip(header, row, strict=False) if name and cell}
        entry = CuratorRow(file, number, cells, mark)
        if len(cells) < sum(map(bool, row)):
            raise entry.error("it has more cells than the header; put quotes around text")
        yield entry


def read_structures(path: Path) -> dict[str, str]:
    """The user's SMILES, by the name of the liquid."""
    structures: dict[str, str] = {}
    for entry in read_rows(path, path.name, ("liquid", "smiles")):
        name, smiles = entry.text("liquid"), entry.text("smiles")
        try:
            resolve(smiles)
        except LiquidError as error:
            raise entry.error(str(error)) from error
        if structures.setdefault(name, smiles) != smiles:
            raise entry.error(f"{name!r} has another SMILES above; keep one")
    return structures
