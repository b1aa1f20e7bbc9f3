"""The calculations that a check can name. Each takes its case, then the check's other options."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.paper_checks import refits
from pipeline.analysis.paper_checks.curves import (
    chain_carbons,
    critical_point,
    curve,
    parameters_of,
)
from pipeline.analysis.paper_checks.paper import NOMINAL_TEMPERATURE_K, CheckCase, molar_mass_of
from pipeline.analysis.paper_checks.reading import liquid_named
from pipeline.equations.arrays import Array
from pipeline.equations.lydersen import acentric_factor
from pipeline.equations.water import water_mole_fraction

Options = Mapping[str, Any]

_CASE_FIELDS = {field.name for field in fields(CheckCase)}

_SUMMARIES: dict[str, Callable[[Array], float]] = {
    "min": np.min,
    "max": np.max,
    "mean": np.mean,
    "mean_absolute": lambda x: np.abs(x).mean(),
    "max_absolute": lambda x: np.abs(x).max(),
    "count": len,
}


def calculate(case: CheckCase, options: Options) -> float | refits.RefittedParameter:
    """Run `options["calculation"]`. Options that are fields of `CheckCase` change the case."""
    changes = {name: options[name] for name in options.keys() & _CASE_FIELDS}
    if "paper" in changes:
        changes["paper"] = case.paper.papers[changes["paper"]]
    if "liquid" in changes:
        changes["liquid"] = liquid_named(changes["liquid"])
    others = {name: options[name] for name in options.keys() - _CASE_FIELDS}
    calculation = CALCULATIONS[others.pop("calculation", "value")]
    return calculation(replace(case, **changes), **others)


def value(case: CheckCase, **options: Any) -> float:
    """A model's quantity at the figure's state."""
    return float(curve(case, *case.state(), **options))


def ratio(case: CheckCase, of: Options, to: Options) -> float:
    """One calculation divided by another."""
    return float(calculate(case, of)) / float(calculate(case, to))


def deviation(case: CheckCase, of: Options, to: Options, absolute: bool = False) -> float:
    """100 (of / to − 1)."""
    percent = 100 * (ratio(case, of, to) - 1)
    return abs(percent) if absolute else percent


def _at_points(case: CheckCase, options: Options) -> Iterator[tuple[Array, Array]]:
    """Calculated and measured values of this liquid or all, at the figure's temperature or all."""
    for one in case.each_liquid(options["model"]):
        points = one.points_of(options["model"])
        if case.temperature:
            points = points.where(
                abs(points.temperature - case.temperature) <= NOMINAL_TEMPERATURE_K
            )
        calculated = curve(one, points.temperature, points.pressure, **options)
        yield calculated, points.value


def _pooled(case: CheckCase, options: Options) -> tuple[Array, Array]:
    calculated, measured = map(np.concatenate, zip(*_at_points(case, options), strict=True))
    return calculated, measured


def over_points(case: CheckCase, summary: str, **options: Any) -> float:
    """A summary of a model's quantity over the measured states."""
    return _SUMMARIES[summary](_pooled(case, options)[0])


def deviations(case: CheckCase, summary: str, **options: Any) -> float:
    """A summary of 100 (calculated / measured − 1) over the points."""
    calculated, measured = _pooled(case, options)
    return _SUMMARIES[summary](100 * (calculated / measured - 1))


def standard_deviation(
    case: CheckCase, fitted: int, relative: bool = False, **options: Any
) -> float:
    """√(Σ residual² / (n − fitted)), in the property's unit or, if `relative`, in %."""
    calculated, measured = _pooled(case, options)
    residuals = (calculated - measured) * (100 / measured if relative else 1)
    return float(np.sqrt((residuals**2).sum() / (residuals.size - fitted)))


def proportionality(case: CheckCase, statistic: str, **options: Any) -> float:
    """The `slope` or `r_squared` of measured = slope · calculated."""
    x, y = _pooled(case, options)
    slope = x @ y / (x @ x)
    return {"slope": slope, "r_squared": 1 - np.mean((y - slope * x) ** 2) / y.var()}[statistic]


def over_figures(case: CheckCase, of: str, summary: str) -> float:
    """A summary of the figures printed under another check."""
    printed = [float(figure.printed) for figure in case.paper.figures if figure.check == of]
    return _SUMMARIES[summary](np.array(printed))


def derived_parameter(case: CheckCase, model: str, name: str) -> float:
    """A constant that follows from the printed parameters."""
    derived = {one.name: one for one in model_named(model, case.property).derived_parameters}
    return derived[name].function(*parameters_of(case, model, {}))


def critical_property(case: CheckCase, name: str) -> float:
    """By the modified Lydersen-Joback-Reid method; NaN where it lacks an increment."""
    point = critical_point(case)
    return acentric_factor(point) if name == "acentric_factor" else getattr(point, name)


def molar_mass(case: CheckCase, ion: str | None = None) -> float:
    """From the structure: of the liquid, or of its `cation` or `anion`."""
    return molar_mass_of(getattr(case.liquid, f"{ion}_smiles") if ion else case.smiles())


def water_content(case: CheckCase) -> float:
    """The mole fraction of water in the sample, from the mass fraction in paper.toml."""
    return water_mole_fraction(case.paper.water[case.liquid, case.sample], case.molar_mass())


def methylene_increment(case: CheckCase, liquids: list[str], model: str) -> float:
    """The slope of molar volume with chain length: at one state, or over all measured states."""
    members = [replace(case, liquid=liquid_named(name)) for name in liquids]
    t, p = case.state() if case.temperature else members[0].points()[:2]
    volumes = [curve(one, t, p, model, "molar_volume") for one in members]
    return float(np.polyfit([chain_carbons(one) for one in members], volumes, 1)[0].mean())


_FUNCTIONS: tuple[Callable[..., Any], ...] = (
    *(value, ratio, deviation, over_points, deviations, standard_deviation, proportionality),
    *(over_figures, derived_parameter, critical_property, molar_mass, water_content),
    methylene_increment,
    *(refits.fitted_parameter, refits.molecular_volume, refits.effective_volume),
    *(refits.series_parameter, refits.series_deviation),
)
CALCULATIONS = {function.__name__: function for function in _FUNCTIONS}
