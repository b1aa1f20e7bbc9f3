"""Groups, chains and critical points of single structures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from pipeline.analysis.estimates.critical import critical_point, groups_of
from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.analysis.estimates.volumes import published_volume
from pipeline.chemistry.groups import homologous_series, without_methylenes
from pipeline.equations.ion_volumes import (
    effective_volume,
    fit_effective_volume,
    fit_molecular_volume,
    gardas_coutinho,
)

NTF2 = "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F"

GROUPS = {
    "CCCC[n+]1ccn(C)c1": {"-CH3": 2, "-CH2-": 3, "ring =CH-": 3, "ring -N=": 2},
    "Cn1cc[nH+]c1": {"-CH3": 1, "ring =CH-": 3, "ring -N=": 1, "ring >NH": 1},
    "C[n+]1cc[nH]c1": {"-CH3": 1, "ring =CH-": 3, "ring -N=": 1, "ring >NH": 1},
    "C[N+]1(C)CCOCC1": {"-CH3": 2, "ring -CH2-": 4, "ring -O-": 1, "ring >N-": 1},
    "CN(C)C(=[NH2+])N(C)C": {"-CH3": 4, ">N-": 2, "=C<": 1, "-NH2": 1},
    "CN(C)C(N)=[N+](C)C": {"-CH3": 4, ">N-": 2, "=C<": 1, "-NH2": 1},
    "C=CC[NH3+]": {"=CH2": 1, "=CH-": 1, "-CH2-": 1, "-NH2": 1},
    NTF2: {">N-": 1, "-SO2": 2, ">C<": 2, "-F": 6},
    "N#C[C-](C#N)C#N": {">C<": 1, "-CN": 3},
    "O=[N+]([O-])[O-]": {"-NO2": 1, "-O-": 1},
    "CCOS(=O)(=O)[O-]": {"-CH3": 1, "-CH2-": 1, "-O-": 2, "-SO2": 1},
    "COP(=O)([O-])OC": {"-CH3": 2, "-O-": 3, "=O": 1, "-P": 1},
    "CC(O)C(=O)[O-]": {"-CH3": 1, ">CH-": 1, "-OH": 1, "-COO-": 1},
    "[O-]c1ccc(O)cc1": {"-O-": 1, "-OH (phenol)": 1, "ring =CH-": 4, "ring =C<": 2},
}


@pytest.mark.parametrize("smiles", GROUPS)
def test_groups_however_the_atoms_are_ordered(smiles):
    for spelling in Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 5, randomSeed=1):
        assert groups_of(spelling) == GROUPS[smiles]


@pytest.mark.parametrize(
    ("anion", "reason"),
    [
        ("N#C[S-]", "No group covers S"),
        ("Cl[Al-](Cl)(Cl)Cl", "No group covers Al"),
        ("[O-][Cl+3]([O-])([O-])[O-]", "No group covers Cl"),
        ("N#C[BH3-]", "No group covers B"),
        ("O=C[O-]", "HCOO- no boiling-point increment"),
    ],
)
def test_what_the_method_lacks_is_a_reason_and_no_partial_sum(anion, reason):
    with pytest.raises(NoEstimate, match=reason):
        critical_point(groups_of(f"CC[n+]1ccn(C)c1.{anion}"), 200)


def test_a_giant_ion_gets_no_negative_critical_temperature():
    with pytest.raises(NoEstimate, match="too large"):
        critical_point(groups_of("C" * 100 + "[N+](C)(C)C.[Cl-]"), 1500)


def test_only_straight_alkyl_chains_are_cut():
    assert without_methylenes("OCC[N+](C)(C)C")[1] == 0
    assert without_methylenes("CC(C)C[N+](C)(C)C")[1] == 0
    assert homologous_series(NTF2) is None


@given(st.integers(1, 20), st.sampled_from(["n1cc[n+](C)c1", "[n+]1ccn(C)c1"]))
def test_a_homologue_differs_by_28_cubic_angstroms_a_methylene(carbons, ring):
    volume = published_volume("C" * carbons + ring, "ye_shreeve")
    assert volume.volume_a3 == 182 + 28 * (carbons - 2)
    assert volume.basis == ("published" if carbons == 2 else "homologue")


def test_each_method_takes_its_own_volume_of_chloride():
    volumes = [published_volume("[Cl-]", method) for method in ("ye_shreeve", "gardas_coutinho")]
    assert [volume.volume_a3 for volume in volumes] == [47, 24]


@given(st.floats(150, 1500))
def test_a_molecular_volume_is_recovered(volume):
    t, p, coefficients = np.linspace(280, 390, 7), np.linspace(0.1, 90, 7), (0.8, 6.7e-4, -5.9e-4)
    density = gardas_coutinho(t, p, 400, volume, coefficients)
    assert fit_molecular_volume(t, p, density, 400, coefficients) == pytest.approx(volume)


def test_an_offset_between_laboratories_does_not_bias_the_slope():
    t, series = np.arange(290.0, 380, 5), np.repeat([0, 1, 2], 6)
    volume = effective_volume(t, [200, 0.13, 1e-4]) + 8 * (series == 2)
    assert fit_effective_volume(t, volume, series, 2) == pytest.approx([200, 0.13, 1e-4])
