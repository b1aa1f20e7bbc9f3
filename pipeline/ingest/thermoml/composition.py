"""The second component and the composition of a ThermoML block on a binary mixture."""

import re
from collections.abc import Sequence
from typing import Any

from pipeline.ingest import mixtures, scope
from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.thermoml import header
from pipeline.ingest.thermoml.header import Element, child, children, text

_CATION_NAME = re.compile(r"(?i)ium|choline|\[")
_CATION_ELEMENT = re.compile(r"[NPS](?![a-z])")


def refuse_other_mixtures(block: Element, compounds: Sequence[Element]) -> None:
    """Raise unless the block is one liquid phase of two components, one of which may be a salt."""
    names = [header.name_of(compound) for compound in compounds]
    keys = {key for compound in compounds for key in header.compound_keys(compound)}
    solvents = {key for each in block.iter("{*}Solvent") for key in _keys_within(each)}
    if (
        len(compounds) > 2
        or not solvents <= keys
        or any(child(each, "MulticomponentSubstance") is not None for each in compounds)
        or any(text(each, "eFunction") != "Inert" for each in children(block, "AuxiliarySubstance"))
    ):
        raise RejectedInput(mixtures.MANY_COMPONENTS, " + ".join(names))
    # Most of a general archive ends here, without its points being read.
    if not any(map(_may_be_salt, compounds)):
        raise RejectedInput(mixtures.NO_IONIC_LIQUID, " + ".join(names))
    mixtures.refuse_coexisting([text(each, "ePhase") for each in children(block, "PhaseID")], names)


def find_composition(
    block: Element, definition: Element, compounds: Sequence[Element]
) -> tuple[str, dict[str, Any]]:
    """The label of the variable or constraint that holds it, and its columns of `Readings`."""
    if "solute" in (state := text(definition, "eStandardState")):
        raise RejectedInput(scope.RELATIVE, state)
    found = [
        (text(identity, f"{kind}Type", "*"), set(header.compound_keys(identity)))
        for kind in ("Variable", "Constraint")
        for identity in (child(each, f"{kind}ID") for each in children(block, kind))
        if mixtures.is_composition(text(identity, f"{kind}Type", "*"))
    ]
    if len(found) != 1:
        reason = scope.OTHER_CONDITION if found else mixtures.NO_COMPOSITION
        raise RejectedInput(reason, " + ".join(map(header.name_of, compounds)))
    label, keys = found[0]
    counted = [bool(keys.intersection(header.compound_keys(each))) for each in compounds]
    if sum(counted) != 1:
        raise RejectedInput(
            "the composition names neither component; give it that one's RegNum", label, fault=True
        )
    return label, mixtures.composition_columns(label, of_other=counted[1])


def _keys_within(solvent: Element) -> list[tuple[str, str]]:
    """A `Solvent` may list several compounds."""
    tags = {"nCompIndex": "index", "nOrgNum": "organisation", "nCASRNum": "cas"}
    return [(kind, text(each)) for tag, kind in tags.items() for each in solvent.iter("{*}" + tag)]


def _may_be_salt(compound: Element) -> bool:
    """An organic cation has nitrogen, phosphorus or sulfur; `pipeline.chemistry` decides."""
    formula = text(compound, "sFormulaMolec")
    if formula and not _CATION_ELEMENT.search(formula):
        return False
    structure = text(compound, "sSmiles") or text(compound, "sStandardInChI")
    return "." in structure or _CATION_NAME.search(header.name_of(compound)) is not None
