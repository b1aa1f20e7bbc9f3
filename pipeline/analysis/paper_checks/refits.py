"""Calculations that refit a printed parameter to the data that it came from."""

from dataclasses import replace

import numpy as np

from pipeline.analysis.paper_checks.curves import (
    chain_carbons,
    curve,
    ion_coefficients,
    powers,
    refit,
)
from pipeline.analysis.paper_checks.paper import CheckCase, PrintedParameter
from pipeline.equations import ion_volumes
from pipeline.equations.arrays import Array


class RefittedParameter(float):
    """A least-squares parameter with its standard error."""

    standard_error: float


def _checked_parameter(case: CheckCase) -> PrintedParameter:
    if case.parameter is None:
        raise ValueError("this calculation checks a row of parameters.csv")
    return case.parameter


def fitted_parameter(case: CheckCase) -> RefittedParameter:
    """By least squares on the points in the parameter's range, in the paper's unit."""
    checked = _checked_parameter(case)
    # Any state in the range picks this set of parameters out of the isotherms' or isobars'.
    first = case.points().within(checked.temperatures, checked.pressures)
    fit = refit(
        replace(case, temperature=first.temperature[0], pressure=first.pressure[0]), checked.model
    )
    found = RefittedParameter(fit.parameters[checked.name] / checked.factor)
    found.standard_error = fit.standard_errors[checked.name] / checked.factor
    return found


def molecular_volume(case: CheckCase) -> float:
    """One ion's volume in the equation of Gardas and Coutinho, given its partner's."""
    known = case.parameters("gardas_coutinho")
    whole = ion_volumes.fit_molecular_volume(
        *case.points(), case.molar_mass(), [known[name] for name in "abc"]
    )
    return whole - (
        known["cation_volume"] + known["anion_volume"] - known[_checked_parameter(case).name]
    )


def _remainder(case: CheckCase, partner: str, t: Array, model: str) -> Array:
    """The molar volume less the printed volume of the `cation` or the `anion`."""
    whole = curve(case, t, case.points().pressure[0], model, "molar_volume")
    return whole - ion_volumes.effective_volume(t, ion_coefficients(case, partner))


def effective_volume(case: CheckCase, model: str = "measured") -> float:
    """A coefficient of one ion's volume, given its partner's: fitted, or at one temperature."""
    name = _checked_parameter(case).name
    partner = "anion" if name.startswith("cation") else "cation"
    if case.temperature:
        return float(_remainder(case, partner, case.temperature, model))
    t = case.points().temperature
    volume = _remainder(case, partner, t, model)
    return ion_volumes.fit_effective_volume(t, volume, np.zeros(t.size, int), 2)[int(name[-1])]


def series_parameter(case: CheckCase) -> float:
    """A coefficient of the series, regressed from its cations' printed volumes."""
    members, name = case.each_liquid("effective_volumes"), _checked_parameter(case).name
    rows = ion_volumes.fit_homologous_series(
        [chain_carbons(one) for one in members],
        [ion_coefficients(one, "cation") for one in members],
    )
    return rows["de".index(name[0]), int(name[1])]


def series_deviation(case: CheckCase) -> float:
    """Mean absolute deviation in % of the printed series from its cations' measured volumes."""
    known = case.parameters("homologous_series")
    base, methylene = (np.array([known[name] for name in powers(letter)]) for letter in "de")
    ratios = []
    for one in case.each_liquid("effective_volumes"):
        t = one.points().temperature
        calculated = ion_volumes.effective_volume(t, base + chain_carbons(one) * methylene)
        ratios.append(calculated / _remainder(one, "anion", t, "measured"))
    return float(100 * np.abs(np.concatenate(ratios) - 1).mean())
