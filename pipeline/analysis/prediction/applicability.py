"""The applicability domain: the structures and states that the training liquids cover."""

from collections.abc import Container, Mapping

from rdkit import Chem

from pipeline.analysis.prediction.descriptors import Descriptors

MIN_LIQUIDS = 30
"""Fewer liquids give too few cross-validated errors to calibrate a 95 % interval."""
_MIN_DENSITY_LIQUIDS = 80
"""Below this the papers' methods answer, whose parameters bring knowledge of other liquids."""

LOW_PRESSURE_MPA = 1.0
"""Up to here, pressure changes any property by far less than the interval."""

EXTRAPOLATION_K = 20
"""How far a curve is continued beyond the temperatures that support it."""

_MAX_VOLUME_RATIO = 2.0
"""Limits the extrapolation in size, relative to the largest training liquid."""
# The descriptors and baselines know these, so one that no training liquid has only adds variance.
_ORGANIC_ELEMENTS = {"H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "Br", "I"}
# In a complex ion these count as one element, because the ligands form the ion's surface.
_COMPLEXED_METALS = {
    Chem.GetPeriodicTable().GetElementSymbol(number)
    for number in (13, *range(21, 34), *range(39, 52), *range(57, 84))
}


def min_liquids(property_: str) -> int:
    """How many liquids the Gaussian process needs."""
    return _MIN_DENSITY_LIQUIDS if property_ == "density" else MIN_LIQUIDS


def ion_classes(ion: Descriptors) -> set[str]:
    """The classes of this ion that the training set must contain, worded for a refusal."""
    elements = {name.removeprefix("element:") for name in ion if name.startswith("element:")}
    complexed = _COMPLEXED_METALS if len(elements) > 1 else set()
    return {
        "a metal complex" if element in complexed else f"the element {element}"
        for element in elements - _ORGANIC_ELEMENTS
    }


def unsupported_structure(
    classes: set[str], volume: float, known: Container[str], largest: float
) -> str | None:
    """Why a salt is outside the `known` classes or too far above the `largest` volume, if it is."""
    if lacking := sorted(ion_class for ion_class in classes if ion_class not in known):
        return f"no measured liquid has {' or '.join(lacking)}"
    if volume > _MAX_VOLUME_RATIO * largest:
        return f"its ions are {volume / largest:.1f} times as large as any measured liquid's"
    return None


def unsupported_state(
    limits: Mapping[str, float], temperature: float, pressure: float
) -> str | None:
    """Why this temperature or pressure is outside the model's limits, if it is."""
    coldest, hottest = limits["temperature_min_k"], limits["temperature_max_k"]
    if not coldest <= temperature <= hottest:
        return f"the measured liquids support {coldest:g} to {hottest:g} K only"
    if not 0 <= pressure <= limits["pressure_max_mpa"]:
        return f"the measured liquids support 0 to {limits['pressure_max_mpa']:g} MPa only"
    return None
