"""A paper as its checks see it: its own points, parameters and figures, and nothing else."""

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

SAME_TEMPERATURE_K = 1.0
"""A paper's text rounds temperatures, and its tables compare points this far apart."""
_SAME_PRESSURE_MPA = 0.005


class Points(NamedTuple):
    temperature: Array
    pressure: Array
    value: Array

    def where(self, kept: Array) -> "Points":
        return Points(*(column[kept] for column in self))

    def at_pressure(self, pressure: float) -> "Points":
        return self.where(abs(self.pressure - pressure) <= _SAME_PRESSURE_MPA)

    def within(self, temperatures: Range, pressures: Range) -> "Points":
        return self.where(covers(temperatures, pressures, self.temperature, self.pressure))


@cache
def mass_of(smiles: str) -> float:
    """Of an ion or a formula unit, in g/mol."""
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
class Parameter:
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
class Figure:
    """A row of figures.csv, or one of parameters.csv that names a check."""

    check: str
    liquid: Liquid | None
    temperature: float | None
    pressure: float | None
    printed: str
    erratum: str
    parameter: Parameter | None = None


@dataclass(eq=False)
class Paper:
    key: str
    parameters: dict[tuple[Liquid | None, str, str], list[Parameter]]
    """By liquid, property and model."""
    figures: list[Figure]
    checks: dict[str, dict[str, Any]]
    errata: dict[str, dict[str, Any]]
    library: dict[str, "Paper"] = field(repr=False)
    """Every bundled paper, for a figure that is taken from another."""
    points: dict[tuple[Liquid, str, str | None], Points] = field(default_factory=dict)
    """By liquid, property and sample; the values that it quotes are among them."""
    water: dict[tuple[Liquid | None, str | None], float] = field(default_factory=dict)
    """Mass fractions, by liquid and sample."""
    memo: dict[Any, Any] = field(default_factory=dict, repr=False)
    """Fits and surfaces that several figures share."""


@dataclass(frozen=True)
class Case:
    """What one calculation is about. A check's options may set any of these."""

    paper: Paper
    liquid: Liquid | None = None
    temperature: float | None = None
    pressure: float | None = None
    parameter: Parameter | None = None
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
        return printed[0].value(self.as_printed) if printed else mass_of(self.smiles())

    def state(self) -> tuple[float, float]:
        if self.temperature is None:
            raise ValueError("this calculation needs a temperature")
        return self.temperature, self.pressure or STANDARD_PRESSURE_MPA

    def points(self) -> Points:
        if self.liquid is None:
            raise ValueError("this calculation needs a liquid")
        return self.paper.points[self.liquid, self.property, self.sample]

    def each_liquid(self, model: str) -> list["Case"]:
        """This liquid; else those with printed parameters of the model; else all with points."""
        if self.liquid:
            return [self]
        measured = [k[0] for k in self.paper.points if k[1:] == (self.property, self.sample)]
        modelled = [x for x in measured if (x, self.property, model) in self.paper.parameters]
        return [replace(self, liquid=liquid) for liquid in modelled or measured]

    def parameter_rows(self, model: str) -> list[Parameter]:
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

    def points_of(self, model: str) -> Points:
        """The points in the range of the model's printed parameters."""
        rows = self.parameter_rows(model)
        return self.points().within(
            *((rows[-1].temperatures, rows[-1].pressures) if rows else (ANY, ANY))
        )
