"""What the measured liquids can and cannot support."""

from collections.abc import Container, Mapping

from rdkit import Chem

from pipeline.analysis.prediction.descriptors import Descriptors

FEWEST_LIQUIDS = 80
"""With fewer, the Gaussian process is not trained."""

LOW_PRESSURE_MPA = 1.0
"""Up to here, pressure changes any property by far less than the interval."""

_LARGEST_FACTOR = 1.5
# Inside a complex anion these stand in for one another: the ligands make its surface.
_TRANSITION_METALS = {
    Chem.GetPeriodicTable().GetElementSymbol(number)
    for number in (*range(21, 31), *range(39, 49), *range(72, 81))
}


def kinds_of(role: str, ion: Descriptors) -> set[str]:
    """What some measured liquid must share with this cation or anion, in a refusal's words."""
    kinds = {f"{role}s of charge {ion['ion:charge']:.0f}"}
    for name in ion:
        if name.startswith("element:"):
            element = name.removeprefix("element:")
            complexed = role == "anion" and element in _TRANSITION_METALS
            kinds.add("a transition metal in its anion" if complexed else f"the element {element}")
        elif name.startswith("centre:") and role == "cation":
            kinds.add(f"cations charged on {name.removeprefix('centre:')}")
    return kinds


def unsupported_structure(
    kinds: set[str], volume: float, known: Container[str], largest: float
) -> str | None:
    """Why liquids of the `known` kinds, up to the `largest` volume, say nothing of this one."""
    if lacking := sorted(kind for kind in kinds if kind not in known):
        return f"no measured liquid has {' or '.join(lacking)}"
    if volume > _LARGEST_FACTOR * largest:
        return f"its ions are {volume / largest:.1f} times as large as any measured liquid's"
    return None


def unsupported_state(
    limits: Mapping[str, float], temperature: float, pressure: float
) -> str | None:
    """Why a model with these limits says nothing at this temperature and pressure."""
    coldest, hottest = limits["temperature_min_k"], limits["temperature_max_k"]
    if not coldest <= temperature <= hottest:
        return f"the measured liquids support {coldest:g} to {hottest:g} K only"
    if not 0 <= pressure <= limits["pressure_max_mpa"]:
        return f"the measured liquids support 0 to {limits['pressure_max_mpa']:g} MPa only"
    return None
