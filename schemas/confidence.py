"""How well each recommended value is known."""

from schemas import fields
from schemas.base import Table, column
from schemas.shared_constants import CONFIDENCE_STEPS, MAX_GAP_K

_INDEPENDENT_SLOPE = "The same for that slope as a usual independent source would find it."


def _half_width(step: int) -> float:
    return column(
        f"g at {step}/{CONFIDENCE_STEPS} of the way from the lowest measured temperature to the "
        "highest.",
        gt=0,
    )


class ConfidenceWidths(Table):
    """The 95 % confidence interval of one recommended surface, value · exp(±g).

    g is interpolated linearly in temperature. `recommended` evaluates it.
    """

    liquid: str = fields.liquid()
    property: str = fields.property_()
    g0: float = _half_width(0)
    g1: float = _half_width(1)
    g2: float = _half_width(2)
    g3: float = _half_width(3)
    g4: float = _half_width(4)
    g5: float = _half_width(5)
    g6: float = _half_width(6)
    g_per_q: float = column("Growth of g, in quadrature, with q.", ge=0)
    temperature_slope_confidence: float = column(
        "Half-width of the 95 % confidence interval of ∂ln(value)/∂T, in the middle of the range.",
        unit="1/K",
        gt=0,
    )
    temperature_slope_width: float = column(_INDEPENDENT_SLOPE, unit="1/K", gt=0)
    pressure_slope_confidence: float = column(
        "Half-width of the 95 % confidence interval of ∂ln(value)/∂p, in the middle of the range.",
        unit="1/MPa",
        gt=0,
    )
    pressure_slope_width: float = column(_INDEPENDENT_SLOPE, unit="1/MPa", gt=0)
    warning: str = column("Why the value is doubtful; it joins the surface's note.", nullable=True)

    class Config:
        name = "confidence_widths"
        unique = ("liquid", "property")


class TemperatureGaps(Table):
    """A wide span inside a recommended surface's range in which no point was measured."""

    liquid: str = fields.liquid()
    property: str = fields.property_()
    from_k: float = column("The measured temperature below the gap.", unit="K", gt=0)
    to_k: float = column(f"The next one, more than {MAX_GAP_K:g} K above it.", unit="K", gt=0)

    class Config:
        name = "temperature_gaps"
        unique = ("liquid", "property", "from_k")
