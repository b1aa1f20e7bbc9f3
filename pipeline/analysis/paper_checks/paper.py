"""The inputs of a paper's checks: its own points, parameters and printed figures."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pipeline.chemistry import formulas, structures
from pipeline.chemistry.liquids import Liquid
from pipeline.equations.arrays import Array
from schemas.conditions import STANDARD_PRESSURE_MPA

Range = tuple[float, float]

ANY: Range = (-np.inf, np.inf)

NOMINAL_TEMPERATURE_K = 1.0
"""How far a measured point may lie from the nominal temperature under which a paper cites it.

This is more than rounding: the papers' tables compare points that were measured this far apart.
"""
_SAME_PRESSURE_MPA = 0.005
"""Half of the last digit of a pressure printed to 0.01 MPa; it also equates 1 bar and 1 atm."""


class PaperPoints(NamedTuple):
    temperature: Array
    pressure: Array
    value: Array

    def where(self, kept: Array) -> "PaperPoints":
        return PaperPoints(*(column[kept] for column in self))

    def at_pressure(self, pressure: float) -> "PaperPoints":
        return self.where(abs(self.pressure - pressure) <= _SAME_PRESSURE_MPA)

    def within(self, temperatures: Range, pressures: Range) -> "PaperPoints":
        return self.where(covers(temperatures, pressures, self.temperature, self.pressure))


@cache
def molar_mass_of(smiles: str) -> float:
    """The molar mass of an ion or a formula unit, in g/mol."""
    atoms = sum((structures.ion(part).atoms for part in smiles.split(".")), Counter[str]())
    return formulas.molar_mass(formulas.hill(atoms))


def covers(temperatures: Range, pressures: Range, t: Array, p: Array) -> Array:
    return (
        (temperatures[0] <= t)
        & (t <= temperatures[1])
        & (pressures[0] - _SAME_PRESSURE_MPA <= p)
        & (p <= pressures[1] + _SAME_PRESSURE_MPA)
    )


@dataclass(frozen=True)
class PrintedParameter:
    """A row of parameters.csv."""

    table: str
    liquid: Liquid | None
    property: str
    model: str
    name: str
    printed: str
    corrected: str
    correction: str
    factor: float
    """From the paper's unit to `unit`."""
    unit: str
    temperatures: Range
    pressures: Range

    def value(self, as_printed: bool = False) -> float:
        return self.factor * float(self.printed if as_printed else self.corrected or self.printed)


@dataclass(frozen=True)
class PrintedFigure:
    """A row of figures.csv, or one of parameters.csv that names a check."""

    check: str
    liquid: Liquid | None
    temperature: float | None
    pressure: float | None
    printed: str
    erratum: str
    parameter: PrintedParameter | None = None


@dataclass(eq=False)
class Paper:
    key: str
    parameters: dict[tuple[Liquid | None, str, str], list[PrintedParameter]]
    """By liquid, property and model."""
    figures: list[PrintedFigure]
    checks: dict[str, dict[str, Any]]
    errata: dict[str, dict[str, Any]]
    papers: dict[str, "Paper"] = field(repr=False)
    """Every bundled paper, for a figure that is taken from another."""
    points: dict[tuple[Liquid, str, str | None], PaperPoints] = field(default_factory=dict)
    """By liquid, property and sample; the values that it quotes are among them."""
    water: dict[tuple[Liquid | None, str | None], float] = field(default_factory=dict)
    """Mass fractions, by liquid and sample."""
    cached: dict[Any, Any] = field(default_factory=dict, repr=False)
    """Fits and surfaces that several figures share."""


@dataclass(frozen=True)
class CheckCase:
    """The inputs of one calculation. A check's options may set any of these."""

    paper: Paper
    liquid: Liquid | None = None
    temperature: float | None = None
    pressure: float | None = None
    parameter: PrintedParameter | None = None
    property: str = "density"
    sample: str | None = None
    as_printed: bool = False
    """Use the parameters without their corrections."""
    more_groups: Mapping[str, int] = field(default_factory=dict)
    """Added to the structure's groups, to repeat a paper's miscount."""
    boiling_increments: Mapping[str, float] = field(default_factory=dict)
    """In place of the method's own, by group."""

    def smiles(self) -> str:
        if not (self.liquid and self.liquid.smiles):
            raise ValueError("this calculation needs a liquid of known structure")
        return self.liquid.smiles

    def molar_mass(self) -> float:
        """The paper's own, if it prints one."""
        printed = self.paper.parameters.get((self.liquid, "density", "molar_mass"))
        return printed[0].value(self.as_printed) if printed else molar_mass_of(self.smiles())

    def state(self) -> tuple[float, float]:
        if self.temperature is None:
            raise ValueError("this calculation needs a temperature")
        return self.temperature, self.pressure or STANDARD_PRESSURE_MPA

    def points(self) -> PaperPoints:
        if self.liquid is None:
            raise ValueError("this calculation needs a liquid")
        return self.paper.points[self.liquid, self.property, self.sample]

    def each_liquid(self, model: str) -> list["CheckCase"]:
        """This liquid; else those with printed parameters of the model; else all with points."""
        if self.liquid:
            return [self]
        measured = [k[0] for k in self.paper.points if k[1:] == (self.property, self.sample)]
        modelled = [x for x in measured if (x, self.property, model) in self.paper.parameters]
        return [replace(self, liquid=liquid) for liquid in modelled or measured]

    def parameter_rows(self, model: str) -> list[PrintedParameter]:
        """Those for all liquids and those for this one; of several sets, the one for this state."""
        rows = [
            row
            for liquid in dict.fromkeys([None, self.liquid])
            for row in self.paper.parameters.get((liquid, self.property, model), [])
        ]
        if len({row.name for row in rows}) < len(rows):
            rows = [row for row in rows if covers(row.temperatures, row.pressures, *self.state())]
        return rows

    def parameters(self, model: str) -> dict[str, float]:
        return {row.name: row.value(self.as_printed) for row in self.parameter_rows(model)}

    def points_of(self, model: str) -> PaperPoints:
        """The points in the range of the model's printed parameters."""
        rows = self.parameter_rows(model)
        return self.points().within(
            *((rows[-1].temperatures, rows[-1].pressures) if rows else (ANY, ANY))
        )
