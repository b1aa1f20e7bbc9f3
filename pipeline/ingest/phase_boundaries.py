"""Which of NIST's data sets are a melting, glass or decomposition temperature.

NIST calls every boundary between two condensed phases a triple point or an equilibrium temperature,
also a glass transition or a change of crystal form. Only the phases tell which one is meant.
"""

import re
from typing import Any

from pipeline.ingest.collector import RejectedInput
from schemas.transitions import DECOMPOSITION, GLASS, MELTING, TRANSITIONS

_CRYSTAL = re.compile(r"(?i)(metastable )?crystal( \d| of unknown type)?")
# NIST numbers the crystals from the hottest down, so any but the first melts only if superheated.
_METASTABLE_CRYSTAL = re.compile(r"(?i).*\b(meta|un)stable\b.*|cr(ystal)?[ (]*([2-9]|ii+|iv|v)\)?")
_LIQUID = re.compile(r"(?i)(metastable )?liquid")
_GAS = re.compile(r"(?i)(ideal )?gas|air\b.*")


def transitions_named(name: str) -> list[str]:
    """The transitions that NIST's name (without its unit) can stand for."""
    name = " ".join(name.lower().split())
    return [each.name for each in TRANSITIONS.values() if name in each.nist_names]


def is_metastable_crystal(form: str) -> bool:
    return _METASTABLE_CRYSTAL.fullmatch(form) is not None


def describe_transition(name: str, phases: list[str]) -> dict[str, Any]:
    """The columns of `Readings` that say which transition lies between `phases`."""
    candidates = transitions_named(name)
    solids = {each for each in phases if not (_LIQUID.fullmatch(each) or _GAS.fullmatch(each))}
    if candidates == [DECOMPOSITION] or (len(candidates) == 1 and not solids):
        return {"property": candidates[0], "metastable": False}
    has_liquid = len(candidates) == 1 or any(map(_LIQUID.fullmatch, phases))
    if has_liquid and len(solids) == 1:
        solid = solids.pop()
        if solid.lower() == "glass":
            return {"property": GLASS, "metastable": False}
        if MELTING in candidates and _CRYSTAL.fullmatch(solid):
            return {
                "property": MELTING,
                "crystal_form": None if solid.lower() == "crystal" else solid,
                "metastable": is_metastable_crystal(solid),
            }
    raise RejectedInput(
        "a transition between other phases than a crystal or glass and the liquid",
        ", ".join(dict.fromkeys(phases)),
    )
