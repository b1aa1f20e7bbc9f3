"""Which of NIST's data sets are measurements on a pure liquid.

ILThermo and ThermoML share their vocabulary, so both readers use these rules. The names and units
of the properties come from `schemas.properties`.
"""

import re
from functools import lru_cache
from typing import Any

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.phase_boundaries import describe_transition, transitions_named
from pipeline.ingest.units import UnitError, conversion
from schemas.conditions import SODIUM_D_NM
from schemas.properties import PROPERTIES

MIXTURE = "a mixture, not a pure ionic liquid"
RELATIVE = "given relative to a reference state, not as the property itself"
CALCULATED = "calculated or smoothed, not measured"
OTHER_CONDITION = "measured under a condition that ionbase does not record"
NO_TEMPERATURE = "the temperature is not stated"
NO_REFERENCE = "the data set names no reference; give one with --source"
NO_POINTS = "the data set holds no point"

_SODIUM_D_LABEL = "Na D-line"
_METASTABLE = "metastable liquid"
# No ionic liquid survives to its critical point, so its "fluid" is its liquid.
_LIQUID = {"liquid", _METASTABLE, "fluid (supercritical or subcritical phases)"}

_PLAIN_UNIT = re.compile(r"1|(1/)?([A-Za-zµ]{1,4}(\^-?\d)?[*/]?){1,5}")
_CALCULATION = re.compile(
    r"""(?ix)
    ( derived | calculat(ed|ions?) | comput(ed|ations?|ational) | estimat(ed|es?|ions?)
    | predict(ed|ions?|ive) | (extra|inter)polat(ed|ions?) | smooth(ed|ing) | correlation$
    | (computer[ ])?simulat(ed|ions?) | computer[ ](model|calculation|program)\w*
    | molecular[ ]dynamics | monte[ -]carlo | group[ -]contribution
    )(?![a-z])(?!.*kinematic)
    """
)
_UNSTATED = {"", "false", "none", "not given", "not mentioned", "other", "unknown", "unspecified"}


def property_named(name: str) -> str | None:
    """The property that NIST's name (without its unit) stands for."""
    name = " ".join(name.lower().split())
    for each in PROPERTIES.values():
        exported = split_label(each.nist.thermoml_label)[0].lower()
        if name == exported or any(re.fullmatch(other, name) for other in each.nist.synonyms):
            return each.name
    return None


@lru_cache
def split_label(label: str) -> tuple[str, str]:
    """`Viscosity, Pa*s` as name and unit; a label without a unit is dimensionless."""
    name, comma, unit = label.rpartition(", ")
    return (name, re.sub(r"(?<=[A-Za-z])\^?(-?\d)", r"^\1", unit)) if comma else (label, "1")


def measured_property(label: str) -> tuple[str, str]:
    """The property and the unit under a label such as `Viscosity, Pa*s`."""
    printed_name, unit = split_label(label)
    # ILThermo's asterisk points to a footnote that names a reference state.
    if (name := property_named(printed_name.rstrip("*"))) is None:
        reasons = (
            lookalike.description
            for each in PROPERTIES.values()
            for lookalike in each.lookalikes
            if lookalike.nist_name and re.search(lookalike.nist_name, label.lower())
        )
        raise RejectedInput(next(reasons, "a property that ionbase does not hold"), label)
    if printed_name.endswith("*"):
        raise RejectedInput(RELATIVE, label)
    if not _PLAIN_UNIT.fullmatch(unit):
        raise unknown_unit(label)
    try:
        conversion(name, unit)
    except UnitError:
        raise unknown_unit(label) from None
    return name, unit


def measured_unit(label: str) -> str:
    """The unit under the label of a property or a transition. Raises for any other label."""
    name, unit = split_label(label)
    if not transitions_named(name):
        return measured_property(label)[1]
    if unit != "K":
        raise unknown_unit(label)
    return unit


def measured_quantity(
    label: str,
    measured: list[str],
    present: list[str],
    *,
    has_temperature: bool,
    has_pressure: bool,
) -> dict[str, Any]:
    """The columns of `Readings` that say what was measured, from its label and its phases."""
    printed_name = split_label(label)[0]
    if transitions_named(printed_name):
        if has_temperature:
            raise RejectedInput(OTHER_CONDITION, f"{label} at a given temperature")
        return describe_transition(printed_name, measured + present)
    if not has_temperature:
        raise RejectedInput(NO_TEMPERATURE)
    name = measured_property(label)[0]
    return {"property": name, "metastable": is_metastable(name, measured, present, has_pressure)}


def implied_wavelength_nm(name: str, label: str) -> float | None:
    """The wavelength that a label names in words, for a property that depends on one."""
    is_implied = _SODIUM_D_LABEL in label and PROPERTIES[name].depends_on_wavelength
    return SODIUM_D_NM if is_implied else None


def unknown_unit(label: str) -> RejectedInput:
    return RejectedInput(
        "the unit is missing or does not fit; correct the header", label, fault=True
    )


def is_metastable(name: str, measured: list[str], present: list[str], has_pressure: bool) -> bool:
    """Whether the liquid is supercooled; raises unless the `measured` phase is the liquid."""
    phases = set(measured or present)
    if PROPERTIES[name].nist.at_gas_interface:
        phases = {each for each in measured + present if not each.startswith(("Gas", "Air"))}
    if len(phases) != 1:
        raise RejectedInput("the measured phase is not stated", ", ".join(present))
    phase = phases.pop()
    if phase.lower() not in _LIQUID:
        raise RejectedInput("a crystal, glass, liquid crystal or gas, not the liquid phase", phase)
    if not has_pressure and any(other.startswith("Crystal") for other in present):
        raise RejectedInput(
            "on the melting line, at a pressure that is not stated", ", ".join(present)
        )
    if not has_pressure and "Glass" in present:
        raise RejectedInput(
            "at the glass transition, at a pressure that is not stated", ", ".join(present)
        )
    return phase.lower() == _METASTABLE


def stated_method(method: str) -> str | None:
    return None if method.lower() in _UNSTATED else method


def kind_of(method: str) -> str:
    """The `kind` of the values, from the name of their method. Raises if they are calculated."""
    if _CALCULATION.match(method):
        raise RejectedInput(CALCULATED, method)
    return "handbook" if re.search(r"(?i)data ?sheet|handbook", method) else "measured"
