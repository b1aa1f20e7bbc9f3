"""The abbreviations of the electrolyte and protic literature, and what may stand for a name."""

import pytest
from rdkit import Chem

from pipeline.chemistry.liquids import (
    AmbiguousName,
    BareFormula,
    LiquidDescription,
    NotAnIonicLiquid,
    UnknownLiquid,
    identify,
    resolve,
)

TFSI, FSI = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F", "O=S(=O)(F)[N-]S(=O)(=O)F"
MEANINGS = {
    f"COCC[N+]1(C)CCCC1.{TFSI}": [
        *("PYR12O1TFSI", "Pyr1(2O1) TFSI", "[Pyr1,2O1][NTf2]", "PYR1201TFSI", "Pyr12o1-TFSI"),
    ],
    f"CCOCC[N+]1(C)CCCCC1.{FSI}": ["PIP12O2FSI", "PP1(2O2)-FSI"],
    f"CC(C)C[P+](C)(C)C.{FSI}": ["P111i4FSI", "[P1,1,1,i4][FSI]", "P₁₁₁ᵢ₄FSI"],
    f"CC(C)C[P+](C)(CC(C)C)CC(C)C.{FSI}": ["P1i444FSI", "P1i4i4i4FSI"],
    f"COC[P+](CC)(CC)CC.{TFSI}": ["P222(1O1)-TFSI", "P2221O1TFSI", "P222(101)TFSA"],
    f"CCC[N+](C)(C)C.{TFSI}": ["TMPA-TFSI", "TMPATFSI", "N1113TFSI"],
    f"CCCC[N+]1(CC)CCCC1.{TFSI}": ["PYR24TFSI", "P24TFSI"],
    f"CCCC[NH+]1CCCC1.{TFSI}": ["PYRH4TFSI"],
    "CCn1cc[n+](C)c1.O=S(=O)([O-])C(F)(F)F": ["EMITf", "EMI-Tf"],
    "CCn1cc[n+](C)c1.c1c[n-]cn1": ["[emim][Im]", "[C2mim][Im]"],
    "[NH3+]CCO.CC(=O)[O-]": ["2-HEAA", "2HEAA", "HEAA"],
    "OCC[NH2+]CCO.O=C[O-]": ["2-HDEAF", "BHEAF"],
    "C[NH2+]CCO.CCC(=O)[O-]": ["m-2-HEAPr", "m-2HEAPr"],
    "CCCC[NH3+].O=[N+]([O-])[O-]": ["BAN"],
    f"CCCC[N+]1(C)CCCC1.{TFSI}": ["1-butyl-1-methylpyrrolidinium [BMPYrr][TF2N]"],
    f"CCCC[N+](C)(C)C.{TFSI}": ["butyltrimethylammonium [BTMA][TF2N]"],
    "CCCC[n+]1ccccc1.[Br-]": ["1-butylpyridinium bromide [Xy][Z]"],
}


@pytest.mark.parametrize("smiles", MEANINGS)
def test_abbreviations_give_their_structure(smiles):
    key = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))
    assert [text for text in MEANINGS[smiles] if resolve(text).inchikey != key] == []


@pytest.mark.parametrize(
    ("text", "candidates"),
    [
        ("EMI-Im", {"[C2mim][NTf2]", "[C2mim][Im]"}),
        ("BMIIm", {"[C4mim][NTf2]", "[C4mim][Im]"}),
        ("[BMIM][Ace]", {"[C4mim][OAc]", "[C4mim][Ace]"}),
        ("2-HEAP", {"[HOC2NH3][C2COO]", "[HOC2NH3][C4COO]"}),
        ("[DEA][OAc]", {"[N2200][OAc]", "[(HOC2)2NH2][OAc]"}),
        ("N122,1O2 BF4", {"[DEME][BF4]", "CCOC[N+](C)(CC)CC.F[B-](F)(F)F"}),
        ("1-butylpyridinium [emim][Cl]", {"[C4py][Cl]", "[C2mim][Cl]"}),
    ],
)
def test_an_abbreviation_with_two_uses_is_ambiguous(text, candidates):
    with pytest.raises(AmbiguousName) as caught:
        resolve(text)
    assert set(caught.value.candidates) == candidates


def test_an_abbreviation_does_not_replace_a_full_name_as_the_label():
    name = "1-(2-methoxyethyl)-1-methylpyrrolidinium chloride"
    found = identify(map(LiquidDescription, [name, "Pyr12O1 Cl"]), {})
    assert {liquid.liquid for liquid in found.values()} == {name}


@pytest.mark.parametrize(
    "purity",
    [" (99%)", ", 99 %", " ≥98.5%", " (purity > 99.5 wt %)", "(>97%)", ", 99+%", " [99% pure]"],
)
@pytest.mark.parametrize("name", ["[bmim][BF4]", "1-butyl-3-methylimidazolium tetrafluoroborate"])
def test_a_purity_is_no_mixture(name, purity):
    assert resolve(name + purity).liquid == "[C4mim][BF4]"


@pytest.mark.parametrize(
    "rest", [" (50%)", " 80 wt%", " (95% in water)", " + water (99%)", " (99% water)", " 195%"]
)
def test_a_concentration_is_a_mixture(rest):
    with pytest.raises(NotAnIonicLiquid, match="mixture"):
        resolve("[bmim][BF4]" + rest)


@pytest.mark.parametrize("formula", ["C8H15BF4N2", "C8H15N2BF4", "C₈H₁₅BF₄N₂"])
def test_a_formula_is_quoted_with_its_isomers(formula):
    with pytest.raises(BareFormula, match=f"'{formula}' is a formula") as caught:
        resolve(formula)
    assert {"[C4mim][BF4]", "[iC4mim][BF4]", "[C3mmim][BF4]"} <= set(caught.value.candidates)
    assert {resolve(label).formula for label in caught.value.candidates} == {"C8H15BF4N2"}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("174899-83-3", "a CAS number that no loaded file states"),
        ("CAS No. 174899-83-3", "a CAS number that no loaded file states"),
        ("174899-83-4", "CAS number, but its check digit is wrong"),
    ],
)
def test_a_cas_number_is_named_as_one(text, reason):
    description = LiquidDescription(text, declared_salt=True)
    outcome = identify([description], {})[description]
    assert isinstance(outcome, UnknownLiquid)
    assert reason in str(outcome)


def test_a_cas_number_resolves_where_another_description_states_it():
    stating = LiquidDescription("[hmim][Cl]", cas="171058176")
    asking = [LiquidDescription("171058-17-6"), LiquidDescription("[Hmim][Cl]", cas="171058-17-6")]
    found = identify([stating, *asking], {})
    assert {liquid.liquid for liquid in found.values()} == {"[C6mim][Cl]"}

    conflicting = LiquidDescription("[omim][Cl]", cas="171058-17-6")
    outcome = identify([stating, conflicting, asking[0]], {})[asking[0]]
    assert outcome.candidates == ("[C6mim][Cl]", "[C8mim][Cl]")
