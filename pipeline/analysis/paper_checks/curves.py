"""A liquid's value at a state, from a paper's equations or from its measured points."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.analysis.estimates.critical import group_table, groups_of, increment_sums
from pipeline.analysis.estimates.volumes import molecular_volume
from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.fit import Fit, evaluate, fit_one
from pipeline.analysis.paper_checks.paper import NOMINAL_TEMPERATURE_K, CheckCase
from pipeline.chemistry.groups import homologous_series, ions_of
from pipeline.equations import ion_volumes, lydersen
from pipeline.equations.acoustic import AcousticSurfaces, acoustic_integration
from pipeline.equations.arrays import Array
from pipeline.equations.tait import REFERENCE_MPA

_VOLUME_UNITS = ("cm³/mol", "cm³/(mol·K)", "cm³/(mol·K²)")


def powers(prefix: str) -> dict[str, str]:
    """Names and units of the coefficients of an effective volume."""
    return {f"{prefix}{power}": unit for power, unit in enumerate(_VOLUME_UNITS)}


PARAMETER_UNITS = {
    "molar_mass": {"molar_mass": "g/mol"},
    "gardas_coutinho": {"a": "1", "b": "1/K", "c": "1/MPa"}
    | {"cation_volume": "Å³", "anion_volume": "Å³"},
    "effective_volumes": powers("cation_v") | powers("anion_v"),
    "homologous_series": powers("d") | powers("e"),
}
"""For the models that are not fitted to single data sets, and so are not in the catalog."""


def curve(
    case: CheckCase, t: Array, p: Array, model: str, quantity: str = "value", **options: Any
) -> Array:
    """A quantity at the states (t, p). `value` is the property itself."""
    if quantity == "molar_volume":
        return 1000 * case.molar_mass() / curve(case, t, p, model, **options)
    if quantity == "thermal_pressure_coefficient" and model != "acoustic":
        expansivity = curve(case, t, p, model, "isobaric_expansivity", **options)
        return (
            1000 * expansivity / curve(case, t, p, model, "isothermal_compressibility", **options)
        )
    if quantity != "value":
        options["quantity"] = quantity
    if model in _CURVES:
        return _CURVES[model](case, t, p, **options)
    return _catalog_curve(case, t, p, model, **options)


def refit(case: CheckCase, model: str) -> Fit:
    """Our fit of the model to the points that the paper fitted it to."""
    t, p, value = case.points_of(model)
    key = (case.liquid, case.property, model, t.tobytes(), p.tobytes())
    if key not in case.paper.cached:
        case.paper.cached[key] = fit_one(model, case.property, t, value, p, case.molar_mass())
    return case.paper.cached[key]


def parameters_of(case: CheckCase, model: str, given: Mapping[str, float]) -> list[float]:
    """The printed parameters in the order of the model's arguments."""
    known = {"molar_mass": case.molar_mass(), **given, **case.parameters(model)}
    return [known[name] for name in model_named(model, case.property).names]


def _catalog_curve(
    case: CheckCase,
    t: Array,
    p: Array,
    name: str,
    quantity: str = "value",
    refitted: bool = False,
    given: Mapping[str, float] | None = None,
    measured: str | None = None,
) -> Array:
    """`given` holds parameters that are not printed; the one named `measured` is ρ at 0.1 MPa."""
    model = model_named(name, case.property)
    unprinted = dict(given or {})
    if measured:
        unprinted[measured] = _measured(case, t, REFERENCE_MPA)
    parameters = (
        list(refit(case, name).parameters.values())
        if refitted
        else parameters_of(case, name, unprinted)
    )
    functions = {"value": model.function} | {one.name: one.function for one in model.quantities}
    return functions[quantity](*model.state(t, p), *parameters)


def _measured(case: CheckCase, t: Array, p: Array) -> Array:
    """The paper's point at that pressure and the nearest temperature, if there is one near."""

    def nearest(temperature: float, pressure: float) -> float:
        points = case.points().at_pressure(pressure)
        distance = abs(points.temperature - temperature)
        near = distance.size and distance.min() <= NOMINAL_TEMPERATURE_K
        return points.value[distance.argmin()] if near else np.nan

    if np.ndim(t) == 0:
        return nearest(t, p)
    return np.array([nearest(*state) for state in np.broadcast(t, p)])


def _tabulated(case: CheckCase, t: Array, p: Array, of: str, of_scale: float = 1) -> Array:
    """The figures printed under the check `of`; at any pressure, if they give none."""
    if of not in case.paper.cached:
        case.paper.cached[of] = {
            (figure.liquid, figure.temperature, figure.pressure): float(figure.printed)
            for figure in case.paper.figures
            if figure.check == of
        }
    printed = case.paper.cached[of]
    values = [
        printed.get((case.liquid, at_k, at_mpa)) or printed[case.liquid, at_k, None]
        for at_k, at_mpa in np.broadcast(t, p)
    ]
    return of_scale * np.reshape(values, np.shape(t))


def critical_point(case: CheckCase) -> lydersen.CriticalPoint:
    groups = groups_of(case.smiles())
    groups.update(case.more_groups)
    table = group_table() | {
        name: group_table()[name]._replace(boiling=increment)
        for name, increment in case.boiling_increments.items()
    }
    return lydersen.lydersen_joback_reid(case.molar_mass(), *increment_sums(+groups, table))


def _spencer_danner(case: CheckCase, t: Array, _: Array) -> Array:
    return lydersen.spencer_danner(t, case.molar_mass(), critical_point(case))


def _ye_shreeve(case: CheckCase, *_: Array) -> Array:
    return ion_volumes.ye_shreeve(case.molar_mass(), molecular_volume(case.smiles(), "ye_shreeve"))


def _gardas_coutinho(case: CheckCase, t: Array, p: Array) -> Array:
    known = case.parameters("gardas_coutinho")
    volume = known["cation_volume"] + known["anion_volume"]
    return ion_volumes.gardas_coutinho(t, p, case.molar_mass(), volume, [known[x] for x in "abc"])


def ion_coefficients(case: CheckCase, ion: str) -> list[float]:
    """The printed effective volume of the `cation` or the `anion`."""
    known = case.parameters("effective_volumes")
    first, *others = powers(f"{ion}_v")
    return [known[first], *(known.get(name, 0.0) for name in others)]


def _effective_volumes(case: CheckCase, t: Array, _: Array) -> Array:
    coefficients = np.add(ion_coefficients(case, "cation"), ion_coefficients(case, "anion"))
    return 1000 * case.molar_mass() / ion_volumes.effective_volume(t, coefficients)


def chain_carbons(case: CheckCase) -> int:
    """The length of the longest alkyl chain in the liquid's ions."""
    places = filter(None, map(homologous_series, ions_of(case.smiles())))
    return max(carbons for _, carbons in places)


def _acoustic(
    case: CheckCase, t: Array, p: Array, grid_k: list[float], quantity: str = "density"
) -> Array:
    """From the printed Padé surface and quadratic isobars, on a 1 K grid between `grid_k`."""
    key = (case.liquid, case.as_printed, *grid_k)
    if key not in case.paper.cached:
        case.paper.cached[key] = _integrate(case, *grid_k)
    temperatures, pressures, surfaces = case.paper.cached[key]
    surface = getattr(surfaces, quantity)
    values = [
        np.interp(at_k, temperatures, surface[pressures.index(at_mpa)], np.nan, np.nan)
        for at_k, at_mpa in np.broadcast(t, p)
    ]
    return np.reshape(values, np.shape(t))


def _integrate(
    case: CheckCase, coldest: float, hottest: float
) -> tuple[Array, list[float], AcousticSurfaces]:
    t = np.linspace(coldest, hottest, round(hottest - coldest) + 1)
    figure_pressures = {
        figure.pressure for figure in case.paper.figures if figure.liquid == case.liquid
    }
    pressures = sorted({*case.points().pressure, *filter(None, figure_pressures)})
    sound = {"t_ref": 0} | replace(case, property="speed_of_sound").parameters("pade")
    density, molar_heat = (
        evaluate("quadratic", name, replace(case, property=name).parameters("quadratic"), t)
        for name in ("density", "heat_capacity")
    )
    surfaces = acoustic_integration(
        t,
        pressures,
        lambda at_k, at_mpa: evaluate("pade", "speed_of_sound", sound, at_k, at_mpa),
        density,
        1000 * molar_heat / case.molar_mass(),
    )
    return t, pressures, surfaces


_CURVES: dict[str, Callable[..., Array]] = {
    "measured": _measured,
    "tabulated": _tabulated,
    "spencer_danner": _spencer_danner,
    "ye_shreeve": _ye_shreeve,
    "gardas_coutinho": _gardas_coutinho,
    "effective_volumes": _effective_volumes,
    "acoustic": _acoustic,
}
