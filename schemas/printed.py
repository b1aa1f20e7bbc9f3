"""What the bundled papers print besides their measurements, and whether it can be reproduced."""

from functools import partial

from schemas import fields
from schemas.base import Table, column
from schemas.fits import model, parameter

# Not a reference: a paper may print figures for a liquid that nobody has measured.
_liquid = partial(column, "Label of the liquid; null if it is about all of them.", nullable=True)
_table_name = partial(column, "The paper's table, or `Text`.")


class PrintedParameters(Table):
    """One parameter that a paper prints. Those fitted by ionbase are in `fit_parameters`."""

    source: str = fields.source()
    table_name: str = _table_name()
    liquid: str = _liquid()
    property: str = fields.property_()
    model: str = model()
    parameter: str = parameter()
    value: float = column("Value in `unit`; corrected, where `correction` says so.")
    unit: str = column("Unit of the value.")
    printed_value: str = column("As printed, in the paper's units, with its power of ten.")
    correction: str = column("Why the value is not the printed one.", nullable=True)
    temperature_min_k: float = fields.temperature_min_k(nullable=True)
    temperature_max_k: float = fields.temperature_max_k(nullable=True)
    pressure_min_mpa: float = fields.pressure_min_mpa(nullable=True)
    pressure_max_mpa: float = fields.pressure_max_mpa(nullable=True)

    class Config:
        name = "printed_parameters"


class PaperChecks(Table):
    """One figure that a paper prints, beside the value recomputed from the paper's own data."""

    check_id: str = column("The paper, its check and the figure's number in that check.")
    source: str = fields.source()
    table_name: str = _table_name()
    quantity: str = column("What the figure is: with liquid and state, its cell in the table.")
    liquid: str = _liquid()
    temperature_k: float = fields.temperature_k(nullable=True)
    pressure_mpa: float = fields.pressure_mpa(nullable=True)
    printed: float = column("The figure, in `unit`.")
    computed: float = column("The recomputed value, in `unit`.", nullable=True)
    tolerance: float = column("The difference allowed, in `unit`.", gt=0)
    unit: str = column("The paper's unit for the figure.")
    verdict: str = column(
        "`reproduced`: within the tolerance. `erratum`: it differs, and the cause is established. "
        "`not_reproduced`: it differs, and the cause is open. `not_checkable`: the paper's data do "
        "not determine it.",
        isin=["reproduced", "erratum", "not_reproduced", "not_checkable"],
    )
    erratum: str = column("Key of the erratum, shared by the figures it affects.", nullable=True)
    note: str = column("The cause of a difference, or the reason for the verdict.", nullable=True)
    tolerance_reason: str = column(
        "Why the tolerance is wider than one unit of the last printed digit.", nullable=True
    )

    class Config:
        name = "paper_checks"
        unique = ("check_id",)
