import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.chemistry.liquids import (
    AmbiguousName,
    FormulaMismatch,
    LiquidDescription,
    NotAnIonicLiquid,
    UnknownLiquid,
    identify,
    resolve,
)

BMIM_CL = "CCCCn1cc[n+](C)c1.[Cl-]"
EMIM_CL = "CCn1cc[n+](C)c1.[Cl-]"
UNREAD = "10-methylacridinium chloride"
UNREAD_SMILES = "C[n+]1c2ccccc2cc2ccccc12.[Cl-]"


def outcomes(*descriptions, structures=None):
    found = identify(descriptions, structures or {})
    return [found[description] for description in descriptions]


def one(*description, **options):
    return outcomes(LiquidDescription(*description), **options)[0]


def test_a_formula_in_any_order_and_markup_confirms_a_name():
    for formula in ("C<SUB>8</SUB>H<SUB>15</SUB>ClN<SUB>2</SUB>", "C8H15N2Cl", "C8H15N2.Cl"):
        assert one("[bmim][Cl]", None, formula).liquid == "[C4mim][Cl]"


def test_a_name_that_its_formula_contradicts_has_no_structure_and_a_label_of_its_own():
    name = "1-butyl-3-methylimidazolium chloride"
    conflicting, sound = outcomes(
        LiquidDescription(name, None, "C9H17ClN2", True), LiquidDescription(name)
    )
    assert (conflicting.smiles, conflicting.molar_mass_g_mol) == (None, None)
    assert conflicting.liquid == f"{name} (C9H17ClN2)"
    assert resolve(conflicting.liquid) == conflicting
    assert sound.liquid == "[C4mim][Cl]"


@pytest.mark.parametrize(
    ("name", "formula", "label"),
    [
        ("[dmim][Cl]", "C5H9ClN2", "[C1mim][Cl]"),
        ("triethylammonium phosphate", "C6H18NO4P", "[N0222][H2PO4]"),
        ("1-butylpyrdinium chloride", "C9H14ClN", "[C4py][Cl]"),
        ("1-butylpyridinium tetrafluoroboate", "C9H14BF4N", "[C4py][BF4]"),
    ],
)
def test_a_formula_settles_an_ambiguous_or_misspelt_name(name, formula, label):
    assert one(name, None, formula, True).liquid == label


def test_a_misspelling_is_not_repaired_without_a_formula():
    assert one("1-butylpyrdinium chloride").smiles is None


def test_two_of_name_smiles_and_formula_override_the_third():
    assert one("[bmim][Cl]", EMIM_CL, "C8H15ClN2").liquid == "[C4mim][Cl]"
    assert one("[bmim][Cl]", EMIM_CL, "C6H11ClN2").liquid == "[C2mim][Cl]"


@pytest.mark.parametrize(
    "description",
    [
        ("[bmim][Cl]", EMIM_CL, None, True),
        ("[ibmim][Cl]", BMIM_CL, "C8H15ClN2", True),
        (None, EMIM_CL, "C8H15ClN2", True),
    ],
)
def test_a_conflict_that_nothing_settles_is_refused(description):
    others = LiquidDescription("[bmim][Cl]", None, "C8H15ClN2", True)
    assert isinstance(outcomes(LiquidDescription(*description), others)[0], FormulaMismatch)


def test_a_smiles_settles_an_abbreviation_for_its_own_file_only():
    settled, ambiguous = outcomes(
        LiquidDescription("[dmim][Cl]", "Cn1cc[n+](C)c1.[Cl-]"), LiquidDescription("[dmim][Cl]")
    )
    assert settled.liquid == "[C1mim][Cl]"
    assert isinstance(ambiguous, AmbiguousName)


def test_a_name_takes_another_file_s_structure_only_where_the_formula_agrees():
    lender, fitting, unfitting = outcomes(
        LiquidDescription(UNREAD, UNREAD_SMILES),
        LiquidDescription("10-Methyl-acridinium chloride", None, "C14H12ClN", True),
        LiquidDescription(UNREAD, None, "C15H14ClN", True),
    )
    assert lender == fitting
    assert fitting.formula == "C14H12ClN"
    assert unfitting.smiles is None
    assert unfitting.liquid != lender.liquid


def test_one_name_for_two_structures_labels_neither_and_is_not_resolved():
    first, second, bare = outcomes(
        LiquidDescription(UNREAD, UNREAD_SMILES),
        LiquidDescription(UNREAD, "C" + UNREAD_SMILES),
        LiquidDescription(UNREAD),
    )
    assert len({first.liquid, second.liquid, bare.liquid}) == 3
    assert resolve(first.liquid).inchikey == first.inchikey
    assert bare.smiles is None


def test_a_serial_number_takes_no_structure_from_another_file():
    assert isinstance(
        outcomes(LiquidDescription("IL 1"), LiquidDescription("IL-1", BMIM_CL))[0], UnknownLiquid
    )


def test_spellings_of_a_salt_without_a_structure_are_one_liquid():
    first, second = outcomes(
        LiquidDescription(
            "10-methylacridinium bis(trifluoromethylsulfonyl)imide", None, "C16H12F6N2O4S2"
        ),
        LiquidDescription("10-Methyl Acridinium bis[(trifluoromethyl)sulfonyl]amide"),
    )
    assert first == second
    assert first.smiles is None
    assert first.molar_mass_g_mol == pytest.approx(194.26 + 280.15, abs=0.02)


def test_a_declared_salt_loads_under_its_name_but_a_solvent_never():
    assert one("Ammoeng 100", None, None, True).liquid == "Ammoeng 100"
    assert isinstance(one("Ammoeng 100"), UnknownLiquid)
    for name in ("ethanol", "dodecane", "butyl propanoate", "sodium dodecyl sulfate"):
        assert isinstance(one(name, None, None, True), NotAnIonicLiquid)


@pytest.mark.parametrize(
    "description",
    [
        ("methyl salicylate", None, "C8H8O3"),
        ("caffeine", None, "C8H10N4O2"),
        ("gadolinium salicylate", None, "C21H15GdO9"),
        ("platinum trichloride", None, "Cl3Pt"),
        ("methanol-d", None, "CH3DO"),
        ("alloy", None, "Pu0.55U0.45"),
        ("ethyl alcohol", "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", "C2H6O"),
    ],
)
def test_a_general_archive_s_compounds_are_out_of_scope(description):
    assert isinstance(one(*description), NotAnIonicLiquid)


def test_the_user_s_structure_comes_first_but_must_fit_the_formula():
    own = {"my liquid": BMIM_CL, "[Hmim][Cl]": "Cn1cc[nH+]c1.[Cl-]"}
    assert one("My Liquid", structures=own).liquid == "[C4mim][Cl]"
    assert one("[Hmim][Cl]", structures=own).liquid == "[HC1im][Cl]"
    assert one("[hmim][Cl]", structures=own).liquid == "[C6mim][Cl]"
    assert isinstance(one("my liquid", None, "C6H11ClN2", structures=own), FormulaMismatch)


def test_protonation_sites_of_one_salt_are_one_liquid():
    first, second = outcomes(
        LiquidDescription(None, "CC[NH2+]CCN.[Cl-]"), LiquidDescription(None, "CCNCC[NH3+].[Cl-]")
    )
    assert first == second


CLAIMS = [
    LiquidDescription(UNREAD, UNREAD_SMILES),
    LiquidDescription(UNREAD, None, "C14H12ClN", True),
    LiquidDescription(UNREAD.upper()),
    LiquidDescription("N-ethylethane-1,2-diamine hydrochloride"),
    LiquidDescription("amine salt", "CC[NH2+]CCN.[Cl-]"),
    LiquidDescription(None, "CCNCC[NH3+].[Cl-]"),
    LiquidDescription("Ammoeng 100", None, None, True),
    LiquidDescription("AMMOENG-100"),
    LiquidDescription("[bmim][Cl]", None, "C9H17ClN2"),
]


@given(st.permutations(CLAIMS))
def test_the_order_of_descriptions_does_not_matter(descriptions):
    assert identify(descriptions, {}) == identify(CLAIMS, {})
