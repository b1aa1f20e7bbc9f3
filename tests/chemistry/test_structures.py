"""Liquids given as SMILES or InChI, whole or ion by ion."""

import pytest
from rdkit import Chem

from pipeline.chemistry.ion_pairs import join_ions
from pipeline.chemistry.liquids import (
    AmbiguousName,
    LiquidDescription,
    LiquidError,
    NotAnIonicLiquid,
    UnknownLiquid,
    identify,
    resolve,
)

BMIM, BF4 = "CCCCn1cc[n+](C)c1", "F[B-](F)(F)F"
DICATION = "C[n+]1ccn(CCCCn2cc[n+](C)c2)c1"


def inchi(smiles):
    return Chem.MolToInchi(Chem.MolFromSmiles(smiles))


@pytest.mark.parametrize(
    ("smiles", "fault"),
    [
        (f"CCCC[N+]1CCCC1.{BF4}", "unpaired electron on N"),
        ("COC(=O)C([NH2+])CO.[Cl-]", "unpaired electron on N"),
        (f"CCC[CH]n1cc[n+](C)c1.{BF4}", "unpaired electron on C"),
        (f"{BMIM}.F[B-](F)F", "unpaired electron on B"),
        (f"{BMIM}.[Cl]", "unpaired electron on Cl"),
        (f"CCCC[SH+]1CCCC1.{BF4}", "on S"),
        (f"CCCC[SH2+]1CCCC1.{BF4}", "impossible valence on S"),
        ("C[N+](C)(C)(C)C.[Cl-]", "impossible valence on N"),
        (f"{BMIM}.FB(F)(F)F", "impossible valence on B"),
    ],
)
def test_a_radical_or_an_impossible_valence_is_refused(smiles, fault):
    given = [LiquidDescription(smiles, declared_salt=True), LiquidDescription("IL 1", smiles)]
    for outcome in identify(given, {}).values():
        assert isinstance(outcome, UnknownLiquid)
        assert fault in str(outcome)


@pytest.mark.parametrize(
    "smiles",
    [
        "CC1(C)CC([N+](C)(C)C)CC(C)(C)N1[O].[Cl-]",
        f"{BMIM}.Cl[Fe-](Cl)(Cl)Cl",
        f"{BMIM}.I[I-]I",
        "C[S+](C)(C)=O.[I-]",
    ],
)
def test_nitroxides_metals_and_real_hypervalent_ions_are_kept(smiles):
    assert resolve(smiles).inchikey == Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))


@pytest.mark.parametrize(
    ("smiles", "label", "formula"),
    [
        (f"{DICATION}.[Br-]", "[C4(mim)2][Br]2", "C12H20Br2N4"),
        (inchi(f"{DICATION}.[Br-]"), "[C4(mim)2][Br]2", "C12H20Br2N4"),
        (f"Cl[Co-2](Cl)(Cl)Cl.{BMIM}", "[C4mim]2[CoCl4]", "C16H30Cl4CoN4"),
        ("CC[NH3+].O[N+](=O)[O-]", "[N2000][NO3]", "C2H8N2O3"),
        ("CC[NH+](CC)CC.OS(=O)(=O)O", "[N0222][HSO4]", "C6H17NO4S"),
        (f"{BMIM}.Cl[Al-](Cl)(Cl)Cl.Cl[Al](Cl)Cl", "[C4mim][Al2Cl7]", "C8H15Al2Cl7N2"),
        (inchi(f"{BMIM}.Cl[Al-](Cl)(Cl)[Cl+][Al-](Cl)(Cl)Cl"), "[C4mim][Al2Cl7]", "C8H15Al2Cl7N2"),
    ],
)
def test_the_charges_complete_a_salt(smiles, label, formula):
    liquid = resolve(smiles)
    assert (liquid.liquid, liquid.formula) == (label, formula)


@pytest.mark.parametrize(
    "smiles",
    [
        f"{DICATION}.[Br-].[Cl-]",
        f"{DICATION}.[Br-].[Br-].[Br-]",
        f"{BMIM}.CC[NH3+].[Cl-]",
        f"{BMIM}.CC(=O)O",
        "CC[NH3+].O",
        "CCCCN1C=CN(C)C1.[Cl-]",
    ],
)
def test_an_open_composition_is_not_guessed(smiles):
    with pytest.raises(NotAnIonicLiquid):
        resolve(smiles)


@pytest.mark.parametrize(
    "cation", ["1-butyl-3-methylimidazolium", "bmim", "[C4mim]+", BMIM, inchi(BMIM)]
)
@pytest.mark.parametrize(
    ("anion", "label"),
    [
        *((text, "BF4") for text in ("tetrafluoroborate", "BF4-", "[BF4]", BF4, inchi(BF4))),
        *((text, "Cl") for text in ("Cl", "[Cl-]")),
        ("SCN", "SCN"),
        ("bis[(trifluoromethyl)sulfonyl]imide", "NTf2"),
    ],
)
def test_each_ion_may_be_a_name_or_a_structure(cation, anion, label):
    assert resolve(join_ions(cation, anion)).liquid == f"[C4mim][{label}]"


def test_ions_given_apart_keep_their_faults():
    with pytest.raises(AmbiguousName, match=r"\[C10mim\]\[BF4\]"):
        resolve(join_ions("dmim", BF4))
    with pytest.raises(LiquidError, match="unpaired electron"):
        resolve(join_ions("CCCC[N+]1CCCC1", "NTf2"))
    assert resolve(join_ions("CCN", "O[N+](=O)[O-]")).liquid == "[N2000][NO3]"


@pytest.mark.parametrize(
    ("drawn", "meant"),
    [
        ("CCCC[NH+]1C=CN(C)C1", BMIM),
        ("CC[NH+]1C=CN(C)C1C", "CCn1cc[n+](C)c1C"),
        ("C[NH+]1C=CN(CCCCN2C=C[NH+](C)C2)C1", DICATION),
        ("CCCCOC[NH+]1C=CN=C1", "CCCCOCn1cc[nH+]c1"),
    ],
)
def test_a_misdrawn_imidazolium_is_the_aromatic_cation(drawn, meant):
    assert resolve(f"{drawn}.{BF4}") == resolve(f"{meant}.{BF4}")


def test_a_protonated_imidazolidine_stays_saturated():
    assert resolve(f"C[NH+]1CCN(C)C1.{BF4}").formula == "C5H13BF4N2"
