"""The units in which the report shows a value. The first of each kind is the usual one."""

import polars as pl

from pipeline.queries.lookup.units import OutputUnit
from schemas.conditions import ZERO_CELSIUS_K
from schemas.transitions import quantities

# By the warehouse's unit. Written out, since loading Pint would take longer than all the rest.
_UNITS = {
    "K": (
        OutputUnit("°C", offset=ZERO_CELSIUS_K),
        OutputUnit("K"),
        OutputUnit("°F", 5 / 9, ZERO_CELSIUS_K - 32 * 5 / 9),
    ),
    "MPa": (OutputUnit("MPa"), OutputUnit("bar", 0.1)),
    "kg/m³": (OutputUnit("g/cm³", 1000), OutputUnit("kg/m³")),
    "Pa·s": (OutputUnit("cP", 1e-3), OutputUnit("mPa·s", 1e-3), OutputUnit("Pa·s")),
    "S/m": (OutputUnit("mS/cm", 0.1), OutputUnit("S/m")),
    "N/m": (OutputUnit("mN/m", 1e-3), OutputUnit("N/m")),
    "J/(mol·K)": (OutputUnit("J/(mol·K)"), OutputUnit("J/(g·K)", 1000, molar_mass_power=1)),
}


def choices() -> pl.DataFrame:
    own = {"temperature": "K", "pressure": "MPa"} | {q.name: q.unit for q in quantities().values()}
    return pl.DataFrame(
        {
            "quantity": quantity,
            "unit": each.text,
            "factor": float(each.factor),
            "offset": each.offset,
            "molar_mass_power": each.molar_mass_power,
        }
        for quantity, unit in own.items()
        for each in _UNITS.get(unit, [OutputUnit(unit)])
    )
