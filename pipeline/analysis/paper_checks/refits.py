"""Calculations that find a printed parameter again, from the data that it came from."""

from dataclasses import replace

import numpy as np

from pipeline.analysis.paper_checks.curves import (
    chain_carbons,
    curve,
    ion_coefficients,
    powers,
    refit,
)
from pipeline.analysis.paper_checks.paper import Case, Parameter
from pipeline.equations import ion_volumes
from pipeline.equations.arrays import Array


class Refitted(float):
    """A least-squares parameter, which the data fix only so well."""

    standard_error: float


def _asked(case: Case) -> Parameter:
    if case.parameter is None:
        raise ValueError("this calculation checks a row of parameters.csv")
    return case.parameter


def fitted_parameter(case: Case) -> Refitted:
    """By least squares on the points in the parameter's range, in the paper's unit."""
    asked = _asked(case)
    # Any state in the range picks this set of parameters out of the isotherms' or isobars'.
    first = case.points().within(asked.temperatures, asked.pressures)
    fit = refit(
        replace(case, temperature=first.temperature[0], pressure=first.pressure[0]), asked.model
    )
    found = Refitted(fit.parameters[asked.name] / asked.factor)
    found.standard_error = fit.standard_errors[asked.name] / asked.factor
    return found


def molecular_volume(case: Case) -> float:
    """One ion's volume in the equation of Gardas and Coutinho, given its partner's."""
    known = case.parameters("gardas_coutinho")
    whole = ion_volumes.fit_molecular_volume(
        *case.points(), case.molar_mass(), [known[name] for name in "abc"]
    )
    return whole - (known["cation_volume"] + known["anion_volume"] - known[_asked(case).name])


def _remainder(case: Case, partner: str, t: Array, model: str) -> Array:
    """The molar volume less the printed volume of the `cation` or the `anion`."""
    whole = curve(case, t, case.points().pressure[0], model, "molar_volume")
    return whole - ion_volumes.effective_volume(t, ion_coefficients(case, partner))


def effective_volume(case: Case, model: str = "measured") -> float:
    """A coefficient of one ion's volume, given its partner's: fitted, or at one temperature."""
    name = _asked(case).name
    partner = "anion" if name.startswith("cation") else "cation"
    if case.temperature:
        return float(_remainder(case, partner, case.temperature, model))
    t = case.points().temperature
    volume = _remainder(case, partner, t, model)
    return ion_volumes.fit_effective_volume(t, volume, np.zeros(t.size, int), 2)[int(name[-1])]


def series_parameter(case: Case) -> float:
    """A coefficient of the series, regressed from its cations' printed volumes."""
    members, name = case.each_liquid("effective_volumes"), _asked(case).name
    rows = ion_volumes.fit_homologous_series(
        [chain_carbons(one) for one in members],
        [ion_coefficients(one, "cation") for one in members],
    )
    return rows["de".index(name[0]), int(name[1])]


def series_deviation(case: Case) -> float:
    """Mean absolute deviation in % of the printed series from its cations' measured volumes."""
    known = case.parameters("homologous_series")
    base, methylene = (np.array([known[name] for name in powers(letter)]) for letter in "de")
    ratios = []
    for one in case.each_liquid("effective_volumes"):
        t = one.points().temperature
        calculated = ion_volumes.effective_volume(t, base + chain_carbons(one) * methylene)
        ratios.append(calculated / _remainder(one, "anion", t, "measured"))
    return float(100 * np.abs(np.concatenate(ratios) - 1).mean())
