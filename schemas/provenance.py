"""Input that was dropped as a duplicate, corrected or rejected."""

from schemas import fields
from schemas.base import Table, column

CORRECTABLE_COLUMNS = ("temperature_k", "pressure_mpa", "value")


class Copies(Table):
    """One further copy of a point, which came by another route and was not kept."""

    measurement_id: str = fields.measurement_id()
    file: str = fields.file()
    table_name: str = fields.table_name()
    file_row: int = fields.file_row()
    quoted_by: str = fields.quoted_by()
    value: float = fields.value()
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    reason: str = column("Why it counts as the same point.")

    class Config:
        name = "copies"


class Corrections(Table):
    """One changed or flagged cell of `measurements`."""

    measurement_id: str = fields.measurement_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    column_name: str = column("The column.", isin=list(CORRECTABLE_COLUMNS))
    old: float = fields.old()
    new: float = fields.new()
    reason: str = fields.evidence()
    file: str = fields.file()
    file_row: int = fields.file_row()

    class Config:
        name = "corrections"


class Rejections(Table):
    """One row, data set or file that was not taken."""

    file: str = fields.file()
    table_name: str = fields.table_name()
    file_row: int = fields.file_row()
    n_points: int = fields.n_points(nullable=True)
    content: str = column("What was there.", nullable=True)
    fault: bool = column("True: the input is wrong. False: it is sound, but outside the scope.")
    reason: str = column("The cause and, for a fault, the remedy.")

    class Config:
        name = "rejections"
