"""Physical bounds: what no ionic liquid's curve does, though each of its values may be possible."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Bound:
    quantity: str
    low: float
    high: float
    unit: str
    sign: Literal[-1, 1] = 1
    """-1 where the quantity is minus the slope, as the expansivity is."""

    @property
    def range(self) -> tuple[float, float]:
        return self.low, self.high

    def note(self, found: float) -> str:
        unit = "" if self.unit == "1" else f" {self.unit}"
        return (
            f"The {self.quantity} reaches {float(f'{found:.3g}'):g}{unit}, "
            f"but ionic liquids have {self.low:g} to {self.high:g}{unit}."
        )


@dataclass(frozen=True, kw_only=True)
class PhysicalBounds:
    """Each is wide enough for every family of ionic liquids. None leaves it unchecked."""

    value: Bound | None = None
    per_mass: bool = False
    """The bound is on the value over the molar mass in g/mol."""
    temperature_slope: Bound | None = None
    """On ∂ln(value)/∂T in 1/K; for a transport property, on ∂ln(value)/∂(1/RT) in kJ/mol."""
    pressure_slope: Bound | None = None
    """On ∂ln(value)/∂p in 1/GPa."""


def temperature_coefficient(low: float, high: float) -> Bound:
    return Bound("relative change with temperature", low, high, "1/K")


def pressure_coefficient(low: float, high: float) -> Bound:
    return Bound("relative change with pressure", low, high, "1/GPa")


EXPANSIVITY_BOUND = Bound("expansivity", 2e-4, 1.5e-3, "1/K", sign=-1)
COMPRESSIBILITY_BOUND = Bound("compressibility", 0.05, 2.0, "1/GPa")
