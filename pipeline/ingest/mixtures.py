"""Which of NIST's data sets are one liquid phase of a binary mixture, and of what composition."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pipeline.ingest.collector import RejectedInput
from schemas import compositions

MANY_COMPONENTS = "a mixture of three or more components"
COEXISTING = "a mixture with coexisting phases, not one liquid phase"
NO_COMPOSITION = "a mixture whose composition is not stated"
NO_IONIC_LIQUID = "a mixture without an ionic liquid"
_OTHER_MEASURE = "a mixture whose composition cannot be converted to a mole fraction"

# ILThermo's names and ThermoML's, in lower case and without the unit.
_MEASURES = {
    "mole fraction": compositions.MOLE_FRACTION,
    "weight fraction": compositions.MASS_FRACTION,
    "mass fraction": compositions.MASS_FRACTION,
    "molality": compositions.MOLALITY,
    "molarity": compositions.MOLARITY,
    "amount concentration (molarity)": compositions.MOLARITY,
    "moles per mass of solution": compositions.MOLES_PER_MASS,
    "amount per mass of solution": compositions.MOLES_PER_MASS,
    "mole ratio to solvent": compositions.MOLE_RATIO,
    "amount ratio of solute to solvent": compositions.MOLE_RATIO,
    "mass ratio to solvent": compositions.MASS_RATIO,
    "mass ratio of solute to solvent": compositions.MASS_RATIO,
    "mass of solute per volume of solution": compositions.MASS_CONCENTRATION,
    "ratio of mass of solute to volume of solution": compositions.MASS_CONCENTRATION,
}
_COMPOSITION = re.compile(r"(?i)\b(fraction|ratio|mola[lr]ity|per (mass|volume) of solution)\b")
_VAPOUR = ("Gas", "Air")


def is_composition(label: str) -> bool:
    return _COMPOSITION.search(label) is not None


def composition_columns(label: str, of_other: bool) -> dict[str, Any]:
    """The columns of `Readings` for a label such as `Molality, mol/kg`."""
    name, _, unit = label.partition(", ")
    if (measure := _MEASURES.get(name.lower())) is None:
        raise RejectedInput(_OTHER_MEASURE, label)
    return {
        "composition_measure": measure,
        "composition_unit": re.sub(r"(?<=[a-z])(\d)", r"^\1", unit) or "1",
        "composition_of_other": of_other,
    }


def other_component(sample: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of `Readings` for the second component, from those that a pure liquid has."""
    described = ("smiles", "formula", "purity", "water_mass_fraction")
    return {"other_name": sample["liquid_name"]} | {f"other_{n}": sample.get(n) for n in described}


def refuse_coexisting(phases: Sequence[str], names: Sequence[str]) -> None:
    """A liquid under its own vapour is one phase; one beside a crystal or another liquid is not."""
    condensed = {phase for phase in phases if not phase.startswith(_VAPOUR)}
    if len(condensed) > 1 or any(phase.startswith("Liquid mixture") for phase in condensed):
        raise RejectedInput(COEXISTING, f"{' + '.join(names)}: {', '.join(phases)}")
