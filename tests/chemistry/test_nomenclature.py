"""Names of single ions, against SMILES written from the name's rules."""

import pytest
from rdkit import Chem

from pipeline.chemistry.ions import read_ion
from pipeline.chemistry.spelling import clean

CATIONS = {
    "3-nonyl-1-methyl-1H-imidazol-3-ium": "CCCCCCCCC[n+]1ccn(C)c1",
    "1-n-Butyl-3-Methyl Imidazolium": "CCCC[n+]1ccn(C)c1",
    "N-butyl-N'-methylimidazolium": "CCCC[n+]1ccn(C)c1",
    "1-butyl-3,4-dimethylimidazolium": "CCCCn1cc(C)[n+](C)c1",
    "1-butyl-3,5-dimethylimidazolium": "CCCCn1c(C)c[n+](C)c1",
    "1-hydroxyethyl-3-propylimidazolium": "OCC[n+]1ccn(CCC)c1",
    "1-(1-hydroxyethyl)-3-propylimidazolium": "CC(O)[n+]1ccn(CCC)c1",
    "1,3-dibutoxymethylimidazolium": "CCCCOC[n+]1ccn(COCCCC)c1",
    "1-ethyl-3-(1H,1H,2H,2H-perfluorobutyl)imidazolium": "CCn1cc[n+](CCC(F)(F)C(F)(F)F)c1",
    "1-(3,6-dioxaoctyl)pyridinium": "CCOCCOCC[n+]1ccccc1",
    "1-(but-3-en-1-yl)-4-dimethylaminopyridinium": "C=CCC[n+]1ccc(N(C)C)cc1",
    "1-ethyl-3-(3-pentyl)imidazolium": "CCn1cc[n+](C(CC)CC)c1",
    "1-ethyl-3-pentylimidazolium": "CCn1cc[n+](CCCCC)c1",
    "4-methyl-n-butylpyridinium": "CCCC[n+]1ccc(C)cc1",
    "1-butyl-4-ethyl-1,2,4-triazolium": "CCCCn1c[n+](CC)cn1",
    "1-butyl-2-ethyl-1,2,4-triazolium": "CCCCn1cnc[n+]1CC",
    "1-ethyl-2-methyl-3-phenylpyrazolium": "CCn1ccc(-c2ccccc2)[n+]1C",
    "N-allyl-N-ethylmorpholinium": "C=CC[N+]1(CC)CCOCC1",
    "1-propylthiolanium": "CCC[S+]1CCCC1",
    "tridecylammonium": "CCCCCCCCCCCCC[NH3+]",
    "tris(decyl)ammonium": "CCCCCCCCCC[NH+](CCCCCCCCCC)CCCCCCCCCC",
    "octyl(tributyl)phosphonium": "CCCCCCCC[P+](CCCC)(CCCC)CCCC",
    "triphenylmethylphosphonium": "C[P+](c1ccccc1)(c1ccccc1)c1ccccc1",
    "2-ethylhexylammonium": "CCCCC(CC)C[NH3+]",
    "ethylhexylammonium": "CCCCCC[NH2+]CC",
    "dihydroxyethylammonium": "OCC[NH2+]CCO",
    "N,N-diethylethanolammonium": "CC[NH+](CC)CCO",
    "N,N-diethyl-3-methoxy-N-methylpropan-1-aminium": "CC[N+](C)(CC)CCCOC",
    "tris(hydroxymethyl)aminomethane": "[NH3+]C(CO)(CO)CO",
    "2-butyl-1,1,3,3-tetraethylguanidinium": "CCCC[NH+]=C(N(CC)CC)N(CC)CC",
    "butyltetramethylguanidinium": "CCCC[NH+]=C(N(C)C)N(C)C",
    "S-ethyl-N,N,N',N'-tetramethylthiouronium": "CCSC(N(C)C)=[N+](C)C",
    "L-valine ethyl ester": "CCOC(=O)[C@@H]([NH3+])C(C)C",
    "(R)-1-phenylethan-1-aminium": "C[C@@H]([NH3+])c1ccccc1",
    "1,1'-(octane-1,8-diyl)bis(pyridinium)": "c1cccc[n+]1CCCCCCCC[n+]1ccccc1",
    "1,1'-[oxybis(ethane-2,1-diyl)]bis(pyridinium)": "c1cccc[n+]1CCOCC[n+]1ccccc1",
    "1,3-bis(3-ethylimidazolium-1-yl)propane": "CC[n+]1ccn(c1)CCCn1cc[n+](CC)c1",
    "N1-ethyl-N1,N1,N4,N4,N4-pentamethylbutane-1,4-diaminium": "CC[N+](C)(C)CCCC[N+](C)(C)C",
}
ANIONS = {
    "tridecanoate": "CCCCCCCCCCCCC(=O)[O-]",
    "2-methyl-4-chlorophenoxyacetate": "Cc1cc(Cl)ccc1OCC(=O)[O-]",
    "perfluorohexanoate": "FC(F)(F)C(F)(F)C(F)(F)C(F)(F)C(F)(F)C(=O)[O-]",
    "(9Z)-hexadec-9-enoate": r"CCCCCC/C=C\CCCCCCCC(=O)[O-]",
    "hydrogen maleate": r"OC(=O)/C=C\C(=O)[O-]",
    "hydrogen fumarate": "OC(=O)/C=C/C(=O)[O-]",
    "D-alaninate": "C[C@@H](N)C(=O)[O-]",
    "DL-alaninate": "CC(N)C(=O)[O-]",
    "N-acetyl-L-alaninate": "C[C@H](NC(C)=O)C(=O)[O-]",
    "2-ethoxyethyl sulphate": "CCOCCOS(=O)(=O)[O-]",
    "propylsulfonate": "CCCS(=O)(=O)[O-]",
    "dihexyl phosphate": "CCCCCCOP(=O)([O-])OCCCCCC",
    "ethyl methylphosphonate": "CCOP(C)(=O)[O-]",
    "methyl ethylphosphonate": "COP(CC)(=O)[O-]",
    "trifluoromethylborate": "C[B-](F)(F)F",
    "bis(methanesulfonyl)amide": "CS(=O)(=O)[N-]S(C)(=O)=O",
    "N-acetylmethanesulfonamide": "CS(=O)(=O)[N-]C(C)=O",
    "3-(trifluoromethyl)pyrazol-1-ide": "FC(F)(F)c1cc[n-]n1",
    "4-nitrophenolate": "[O-]c1ccc([N+](=O)[O-])cc1",
    "tetrabromocuprate(II)": "Br[Cu-2](Br)(Br)Br",
    "tetrachloroferrate(II)": "Cl[Fe-2](Cl)(Cl)Cl",
}


@pytest.mark.parametrize(
    ("name", "side", "smiles"),
    [(name, "cation", smiles) for name, smiles in CATIONS.items()]
    + [(name, "anion", smiles) for name, smiles in ANIONS.items()],
)
def test_a_name_gives_its_one_structure(name, side, smiles):
    expected = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))
    assert [found.inchikey for found in read_ion(clean(name), side)] == [expected]


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("butylmethylpyridinium", "cation"),
        ("dimethylguanidinium", "cation"),
        ("hydroxypropylammonium", "cation"),
        ("dichloropropylammonium", "cation"),
        ("tetraethylmethylammonium", "cation"),
        ("1-butenylpyridinium", "cation"),
        ("1,1,3,3-tetramethyl-4-octylguanidinium", "cation"),
        ("1,2-dimethyl-7-ethylimidazolium", "cation"),
        ("1,3-methylimidazolium", "cation"),
        ("(S)-1-butylpyridinium", "cation"),
        ("chloropropanoate", "anion"),
        ("dodecylbenzenesulfonate", "anion"),
        ("trifluoroborate", "anion"),
        ("dichlorophosphate", "anion"),
        ("ethyl acetate", "anion"),
    ],
)
def test_an_incomplete_or_impossible_name_gives_none(name, side):
    assert not read_ion(name, side)


def test_a_name_with_two_parses_gives_both():
    found = {species.smiles for species in read_ion("2-hydroxyethylpyridinium", "cation")}
    assert found == {Chem.CanonSmiles("OCC[n+]1ccccc1"), Chem.CanonSmiles("OCCc1cccc[nH+]1")}
