"""The applicability domain: the structures and states that the training liquids cover."""

from collections.abc import Container, Mapping

from rdkit import Chem

from pipeline.analysis.prediction.descriptors import Descriptors

MIN_LIQUIDS = 80
"""Fewer liquids leave too few in each half to choose the Gaussian process's hyperparameters."""

LOW_PRESSURE_MPA = 1.0
"""Up to here, pressure changes any property by far less than the interval."""

_MAX_VOLUME_RATIO = 1.5
"""Limits the extrapolation in size, relative to the largest training liquid."""
# In a complex anion these count as one element, because the ligands form the ion's surface.
_TRANSITION_METALS = {
    Chem.GetPeriodicTable().GetElementSymbol(number)
    for number in (*range(21, 31), *range(39, 49), *range(72, 81))
}


def ion_classes(role: str, ion: Descriptors) -> set[str]:
    """The classes of this ion that the training set must contain, worded for a refusal."""
    classes = {f"{role}s of charge {ion['ion:charge']:.0f}"}
    for name in ion:
        if name.startswith("element:"):
            element = name.removeprefix("element:")
            complexed = role == "anion" and element in _TRANSITION_METALS
            classes.add(
                "a transition metal in its anion" if complexed else f"the element {element}"
            )
        elif name.startswith("centre:") and role == "cation":
            classes.add(f"cations charged on {name.removeprefix('centre:')}")
    return classes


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
