from contextlib import suppress
from dataclasses import fields

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from pipeline.chemistry import registry
from pipeline.chemistry.liquids import (
    AmbiguousName,
    Liquid,
    LiquidError,
    NotAnIonicLiquid,
    UnknownLiquid,
    other_names,
    resolve,
)
from pipeline.chemistry.suggest import suggest
from schemas.curated import Liquids

SPELLINGS = {
    "[C4mim][NTf2]": [
        *("[bmim][bti]", "[C4C1im][Tf2N]", "BMIM-TFSI", "bmim Ntf2", "[C₄mim]⁺[NTf₂]⁻"),
        *("[C_{4}mim][NTf_2]", "[bmim][NTf<sub>2</sub>]", "[bmim+][NTf2-]", "C4mimNTf2"),
        "1–butyl–3–methylimidazolium  bis{(trifluoromethyl)sulphonyl}amide",
        "1-butyl-3-methylimidazolium bis(trifluoromethane)sulfonimide ([BMIM][TFSI])",
        "1H-Imidazolium, 3-butyl-1-methyl-, salt with "
        "1,1,1-trifluoro-N-[(trifluoromethyl)sulfonyl]methanesulfonamide (1:1)",
        "bis(trifluoromethylsulfonyl)azanide;1-butyl-3-methylimidazol-3-ium",
        "CCCC[n+]1ccn(C)c1.FC(F)(F)S(=O)(=O)[N-]S(=O)(=O)C(F)(F)F",
        "FC(F)(F)S([O-])(=O)=NS(=O)(=O)C(F)(F)F.CCCCN1C=C[N+](C)=C1",
    ],
    "[N6222][NTf2]": ["[N(6)222][NTf2]", "[N2,2,2,6][TFSI]", "[N 6,222][Ntf2]", "[N2226][Tf2N]"],
    "[N10222][NTf2]": ["[N_{10,222}][Ntf_2]", "N,N,N-triethyl-1-decanaminium bistriflimide"],
    "[N12111][Cl]": ["[N11112]Cl", "dodecyltrimethylammonium chloride"],
    "[P66614][Cl]": ["[THTDP][Cl]", "[P6,6,6,14]Cl", "[P14666][Cl]", "Cyphos IL 101"],
    "[P66614][MeSO3]": ["[P66614][CH3SO3]", "tetradecyl(trihexyl)phosphonium mesylate"],
    "[C4mpyr][FSI]": ["PYR14FSI", "[C1C4Pyrr][FSA]"],
    "[C6mim][Cl]": ["[hmim][Cl]", "HMIMCl"],
    "[N2000][NO3]": ["EAN", "ethylamine nitrate", "CCN.O[N+](=O)[O-]"],
    "[HC1im][Cl]": ["1-methylimidazole hydrochloride", "Cn1ccnc1.Cl", "C[n+]1cc[nH]c1.[Cl-]"],
    "[Hbet][Cl]": ["betaine hydrochloride", "C[N+](C)(C)CC(=O)[O-].Cl"],
    "[Ch][Ala]": ["choline alaninate", "cholinium (S)-2-aminopropanoate"],
    "[C2mim][AlCl4]": ["CCn1cc[n+](C)c1.[Cl-].Cl[Al](Cl)Cl"],
    "[C4(mim)2][Br]2": ["3,3'-(1,4-butanediyl)bis[1-methylimidazolium] dibromide"],
    "[C4mim]2[CoCl4]": ["bis(1-butyl-3-methylimidazolium) tetrachlorocobaltate"],
}
# Each abbreviation as the five papers print it, with the name that its paper gives.
PAPERS_CATIONS = {
    "mbupy": "4-methyl-n-butylpyridinium",
    "N-bupy": "N-butylpyridinium",
    "omim": "1-n-octyl-3-methylimidazolium",
    "bhoedma": "butyl-(2-hydroxyethyl)-dimethylammonium",
    "ehoedma": "ethyl-(2-hydroxyethyl)-dimethylammonium",
    "hhoedma": "hexyl-(2-hydroxyethyl)-dimethylammonium",
    "hoedmpa": "(2-hydroxyethyl)-dimethylpropylammonium",
    "beim": "1-butyl-3-ethylimidazolium",
    "bmpyr": "1-butyl-1-methylpirrolidinium",
    "deim": "1,3-diethylimidazolium",
    "dmeim": "1,2-dimethyl-3-ethylimidazolium",
    "eDmim": "1-ethyl-3,5-dimethylimidazolium",
    "ibmim": "1-isobutyl-3-methylimidazolium",
    "mdeim": "5-methyl-1,3-diethylimidazolium",
    "meim": "1-methyl-3-ethylimidazolium",
    "moemim": "1-metoxyethyl-3-methylimidazolium",
    "tfemim": "1-trifluoroethyl-3-methylimidazolium",
    "doeim": "1-dodecyl-3-ethylimidazolium",
    "OHea": "2-hydroxyethylammonium",
    "EMim": "1-ethyl-3-methylimidazolium",
    "C3mpy": "3-methyl-1-propylpyridinium",
    "C3mpyr": "1-methyl-1-propylpyrrolidinium",
    "C3mpip": "1-methyl-1-propylpiperidinium",
    "N(4)111": "trimethyl-(butyl)ammonium",
    "N(4)113": "dimethyl(butyl)(i-propyl)ammonium",
    "N(1)888": "trioctyl(methyl)ammonium",
    "Aliquat": "trioctyl(methyl)ammonium",
}
PAPERS_ANIONS = {
    "hb": "heptafluorobutanoate",
    "MsO": "methylsulfonate",
    "NfO": "nonafluorobutanesulfonate",
    "ta": "trifluoroacetate",
    "TfO": "trifluoromethanesulfonate",
    "ESO4": "ethyl sulfate",
    "OcSO4": "octyl sulfate",
    "dca": "dicyanamide",
    "C(CN)₃": "tricyanomethane",
    "N{SO2(CF3)}2": "bis(trifluoromethylsulfonyl)imide",
}


def test_a_liquid_is_a_row_of_the_table():
    assert [field.name for field in fields(Liquid)] == list(Liquids.to_schema().columns)


def test_the_columns_of_a_well_known_liquid():
    liquid = resolve("[bmim][PF6]")
    assert liquid.name == "1-butyl-3-methylimidazolium hexafluorophosphate"
    assert liquid.inchikey == "IXQYBUDWDLYNMA-UHFFFAOYSA-N"
    assert (liquid.formula, liquid.cation, liquid.anion) == ("C8H15F6N2P", "C4mim", "PF6")
    assert liquid.molar_mass_g_mol == pytest.approx(284.18, abs=0.01)
    assert liquid.smiles == f"{liquid.cation_smiles}.{liquid.anion_smiles}"


def test_a_dication_has_two_anions_in_its_formula_unit():
    liquid = resolve("[C4(mim)2][Br]2")
    assert (liquid.formula, liquid.anion_smiles) == ("C12H20Br2N4", "[Br-]")


def test_deuterium_counts_in_the_molar_mass():
    heavy, light = (resolve(f"CC[n+]1ccn({methyl})c1.[Cl-]") for methyl in ("C[2H]", "C"))
    assert heavy.molar_mass_g_mol - light.molar_mass_g_mol == pytest.approx(1.006, abs=0.002)
    assert heavy.liquid != light.liquid


@pytest.mark.parametrize("label", SPELLINGS)
def test_all_spellings_resolve_to_one_liquid(label):
    liquid = resolve(label)
    assert liquid.liquid == label
    inchi = Chem.MolToInchi(Chem.MolFromSmiles(liquid.smiles))
    for text in (*SPELLINGS[label], *other_names(liquid), liquid.smiles, inchi):
        assert resolve(text) == liquid, text


def test_the_five_papers_abbreviations():
    for short, name in PAPERS_CATIONS.items():
        assert resolve(f"[{short}][bti]").smiles == resolve(f"{name} bistriflimide").smiles
    for short, name in PAPERS_ANIONS.items():
        assert resolve(f"[emim][{short}]").smiles == resolve(f"emim {name}").smiles
    assert resolve("[OHea][f]").formula == "C3H9NO3"


@pytest.mark.parametrize(
    "drawings",
    [
        ("CCC[n+]1ccn(CC#N)c1", "CCCn1cc[n+](CC#N)c1", "CCCN1C=CN(CC#N)[CH+]1"),
        ("CC[n+]1cccn1C", "CCn1ccc[n+]1C"),
        ("CC[n+]1ccc(N(C)C)cc1", "CCN1C=CC(=[N+](C)C)C=C1"),
        ("CCN(C)C(N(C)C)=[NH2+]", "CC[N+](C)=C(N(C)C)N", "CCN(C)[C+](N(C)C)N"),
        ("CN(C)[c+]1c(NC)c1NC", "C[N+](C)=c1c(NC)c1NC", "CN(C)c1c(NC)[c+]1NC"),
    ],
)
def test_resonance_forms_are_one_liquid_with_one_smiles(drawings):
    assert len({resolve(f"{cation}.[Cl-]") for cation in drawings}) == 1


@given(
    st.sampled_from(registry.entries("cation")),
    st.sampled_from(registry.entries("anion")),
    st.integers(1, 1000),
)
def test_any_pair_of_ions_reads_back_from_label_name_and_shuffled_smiles(cation, anion, seed):
    count = -Chem.GetFormalCharge(Chem.MolFromSmiles(anion.smiles))
    mol = Chem.MolFromSmiles(".".join([cation.smiles] * count + [anion.smiles]))
    liquid = resolve(Chem.MolToRandomSmilesVect(mol, 1, seed)[0])
    assert liquid.inchikey == Chem.MolToInchiKey(mol)
    assert resolve(liquid.liquid) == resolve(liquid.name) == liquid


def test_isomers_and_stereoisomers_stay_apart():
    texts = [f"1-{x}butyl-3-methylimidazolium chloride" for x in ("", "iso", "sec-", "tert-")]
    texts += [f"choline {x}alaninate" for x in ("L-", "D-", "DL-", "beta-")]
    liquids = [resolve(text) for text in texts]
    assert len({x.liquid for x in liquids}) == len({x.inchikey for x in liquids}) == len(texts)


@pytest.mark.parametrize(
    ("text", "candidates"),
    [
        ("[dmim][bti]", {"[C1mim][NTf2]", "[C10mim][NTf2]"}),
        ("[pmim][I]", {"[C3mim][I]", "[C5mim][I]"}),
        ("[Hmim][Cl]", {"[C6mim][Cl]", "[HC1im][Cl]"}),
        ("[edmim][TfO]", {"[C2mmim][OTf]", "[C2-5mmim][OTf]"}),
        ("[C4mpy][BF4]", {"[C4-3mpy][BF4]", "[C4-4mpy][BF4]", "[C4mpyr][BF4]"}),
        ("triethylammonium sulfate", {"[N0222][HSO4]", "[N0222]2[SO4]"}),
        ("1-butylpyridinium chloride ([emim][Cl])", {"[C4py][Cl]", "[C2mim][Cl]"}),
    ],
)
def test_an_ambiguous_name_is_refused_with_its_candidates(text, candidates):
    with pytest.raises(AmbiguousName) as caught:
        resolve(text)
    assert set(caught.value.candidates) == candidates
    assert all(label in str(caught.value) for label in candidates)


@pytest.mark.parametrize(
    ("reason", "texts"),
    [
        ("molecular", ["water", "1-octanol", "ethyl hexanoate", "pyrrole", "DMSO", "CCO"]),
        ("metal", ["NaCl", "LiTFSI", "[Li][Tf2N]", "[Na+].[Cl-]", "ammonium nitrate"]),
        ("mixture", ["[bmim][BF4] + water", "[bmim][BF4]/[bmim][PF6]", "CCN.CCO"]),
        ("mixture", ["choline chloride:urea (1:2)", "choline chloride acetamide"]),
        ("mixture", ["CC[NH3+].CC(=O)[O-].O", "tetrabutylammonium fluoride trihydrate"]),
        ("not neutral", ["CCn1cc[n+](C)c1", "CCn1cc[n+](C)c1.[Br-].[Br-]"]),
        ("one ion", ["bmim", "1-butyl-3-methylimidazolium", "chloride"]),
    ],
)
def test_what_is_no_ionic_liquid_is_refused(reason, texts):
    for text in texts:
        with pytest.raises(NotAnIonicLiquid, match=reason):
            resolve(text)


@pytest.mark.parametrize(
    "text", ["", "sample 3", "[foo][bar]", "InChI=1S/nonsense", "methyl" * 200, "a " * 40]
)
def test_other_text_is_unknown(text):
    with pytest.raises(UnknownLiquid):
        resolve(text)


def test_nested_multipliers_are_bounded():
    assert resolve("tris(" * 20 + "methyl" + ")silyl" * 20 + "ammonium chloride").smiles is None


PIECES = [word for row in registry.rows("name_parts") for word in registry.split_cell(row["words"])]
GLUE = [*"()[]- ,.+", "1-", "2,3-", "N-", "(S)-", "di", "bis(", "per", "yl", "ane", "ium", "ate"]


@given(st.lists(st.sampled_from(PIECES) | st.sampled_from(GLUE) | st.text(max_size=3), max_size=9))
def test_no_text_fails_in_another_way(pieces):
    text = "".join(pieces)
    for candidate in (text, f"{text}ium chloride", f"choline {text}"):
        with suppress(LiquidError):
            liquid = resolve(candidate)
            assert not liquid.smiles or not Chem.GetFormalCharge(Chem.MolFromSmiles(liquid.smiles))


def test_near_names_are_suggested():
    known = [name for label in SPELLINGS for name in other_names(resolve(label))]
    assert suggest("[C4mmi][NTf2]", known)[0] == "[C4mim][NTf2]"
    assert suggest("etylamonium nitrat", known)[0] == "ethylammonium nitrate"
    assert suggest("benzene", known) == []
