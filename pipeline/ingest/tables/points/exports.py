"""What reading back an export of `measurements` needs beyond any other long table."""

import math
import re
from contextlib import suppress

from pipeline.chemistry.liquids import LiquidError, resolve
from pipeline.ingest.collector import PrintedPoint
from pipeline.ingest.tables.columns.column import ColumnPlan
from pipeline.ingest.tables.headers.measures import PropertyUnit
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import Attributes
from pipeline.ingest.units import UnitError
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS

_ROUND_TRIP_TOLERANCE = 1e-9  # relative; allows for floating-point error only
NOT_COMPARABLE = "marked as not comparable in the table from which it was read"


def implied_property_unit(
    plan: ColumnPlan, term: Term, attributes: Attributes
) -> PropertyUnit | None:
    """Under ionbase's own column names, `value` is in the property's own unit."""
    temperature = plan.roles.get("temperature")
    is_plain = term == Term("quantity", "value") and "unit" not in attributes
    if is_plain and attributes.get("property") in TRANSITIONS and "printed_unit" in attributes:
        return PropertyUnit(attributes["property"], "K")
    known = PROPERTIES.get(attributes.get("property", "").lower().replace(" ", "_"))
    own_names = temperature and re.search(r"(?i)temperature[_ ]k$", temperature.title)
    if known and own_names and is_plain:
        return PropertyUnit(known.name, known.unit)
    return None


def flag_of(attributes: Attributes, series: Attributes) -> str | None:
    """A point that was not comparable stays so, also where the export left out the cause."""
    explained = series["water_saturated"] or series["kind"] != "measured"
    explained |= series["property"] in TRANSITIONS and series["metastable"]
    unexplained = attributes.get("comparable") is False and not explained
    return attributes.get("flag") or (NOT_COMPARABLE if unexplained else None)


def as_printed(
    point: PrintedPoint, printed: str, own: PropertyUnit, liquid: str | None
) -> PrintedPoint:
    """The point as its source printed it, unless `value` has been corrected since."""
    value = float(point.printed_value)
    with suppress(UnitError, LiquidError, ValueError, ArithmeticError):
        converter = own.conversion()
        mass = (
            (resolve(liquid or "").molar_mass_g_mol or 0) / 1000
            if converter.molar_mass_power
            else 1
        )
        base = converter.log_base
        linear = base ** float(printed) if base else float(printed)
        slope = 1 / math.log(base) if base else linear
        if math.isclose(
            converter.factor * linear**converter.power * mass,
            value,
            rel_tol=_ROUND_TRIP_TOLERANCE,
        ):
            uncertainty = point.printed_uncertainty
            return point._replace(
                printed_value=str(printed),
                printed_unit=own.unit,
                printed_uncertainty=uncertainty and float(f"{uncertainty * slope / value:.10g}"),
            )
    return point
