"""Curating mixtures from ILThermo's data sets. The numbers are made up."""

import json

import pytest

from pipeline.chemistry import registry
from pipeline.chemistry.solvents import find_solvent
from pipeline.curation.curate import curate
from warehouse.workspace import Workspace

SALT = {"name": "1-butyl-3-methylimidazolium tetrafluoroborate", "formula": "C8H15BF4N2"}
WATER = {"name": "water", "formula": "H2O"}
METAL_SALT = {"name": "lithium chloride", "formula": "ClLi"}
OF_SALT, OF_WATER = f"Mole fraction of {SALT['name']}", "Mole fraction of water"
POINTS = [("0", "997.0"), ("0.1", "1105.2"), ("0.5", "1180.3"), ("1", "1201.3")]
M_SALT, M_WATER = 226.026, 18.015
X = (200 / M_SALT) / (200 / M_SALT + 800 / M_WATER)
"""Of a solution of 200 g of salt in 800 g of water, whose density is 1,040 kg/m³."""
MEASURES = {
    "mass": (f"Weight fraction of {SALT['name']}", 0.2),
    "of_water": ("Weight fraction of water", 0.8),
    "molality": (f"MolaLity of {SALT['name']}, mol/kg", 200 / M_SALT / 0.8),
    "molarity": (f"MolaRity of {SALT['name']}, mol/dm3", 208 / M_SALT),
    "millimolar": (f"MolaRity of {SALT['name']}, mmol/dm3", 208_000 / M_SALT),
    "per_mass": (f"Moles per mass of solution: {SALT['name']}, mol/kg", 200 / M_SALT),
    "ratio": ("Mole ratio to solvent: water", (1 - X) / X),
    "mass_ratio": (f"Mass ratio to solvent: {SALT['name']}", 0.25),
}


def binary(author, label=OF_SALT, points=POINTS, components=(SALT, WATER), **changes):
    return json.dumps(
        {
            "ref": {"full": f"{author.title()}, A. (2012) J. Test 1, 1-2."},
            "components": components,
            "dhead": [
                ["Temperature, K", None],
                [label, "Liquid"],
                ["Specific density, kg/m3", "Liquid"],
            ],
            "data": [[["298.15"], [x], [value]] for x, value in points],
            "phases": ["Liquid"],
            **changes,
        }
    )


def key(name):
    return name.replace("_", "") + "2012-1-1"


def head(label, quantity):
    return [["Temperature, K", None], [label, "Liquid"], [quantity, "Liquid"]]


REFRACTION = head(OF_SALT, "Refractive index (Na D-line)")
CONDUCTION = head(MEASURES["molality"][0], "Electrical conductivity, S/m")
FLIPPED = [(f"{1 - float(x):g}", value) for x, value in POINTS]
REFUSED = {
    "ternary": ("three or more", {"components": (SALT, WATER, {"name": "ethanol"})}),
    "gas": ("dissolved gas", {"components": (SALT, {"name": "carbon dioxide"})}),
    "metal": ("inorganic salt", {"components": (SALT, METAL_SALT)}),
    "split": ("coexisting", {"phases": ["Liquid mixture 1", "Liquid mixture 2"]}),
    "reversed": ("the other component", {"label": OF_WATER}),
    "percent": ("impossible", {"points": [("0.5", "1001"), ("10", "1100"), ("50", "1180")]}),
}  # fmt: skip
FILES = {
    **{
        f"a/{name}.json": binary(name.replace("_", ""), label, [(f"{amount:.8f}", "1040")])
        for name, (label, amount) in MEASURES.items()
    },
    **{f"a/{name}.json": binary(name, **changes) for name, (_, changes) in REFUSED.items()},
    "a/slip.json": binary("slip", points=[("0.001", "1397"), *POINTS[1:]]),
    # Water has 1.333, and 1 % of salt adds about 0.001.
    "a/bright.json": binary("bright", points=[("0.001", "1.39"), ("0.002", "1.336")],
                            dhead=REFRACTION),
    "a/milli.json": binary("milli", points=[("10", "0.09"), ("50", "0.41"), ("150", "1.1")],
                           dhead=CONDUCTION),
    "a/molal.json": binary("molal", points=[("1", "3.5"), ("50", "1.4"), ("150", "0.7")],
                           dhead=CONDUCTION),
    "a/twice.json": binary("twice"),
    "b/twice.json": binary("twice", OF_WATER, FLIPPED, (WATER, SALT)),
    "a/flat.json": binary("flat", points=[("0.90", "1198"), ("0.92", "1199"), ("0.94", "1200")]),
    "b/flat.json": binary("flat", points=[("0.91", "1198"), ("0.93", "1199"), ("0.95", "1200")]),
    # Another paper, which would have the same key as the pure liquid's.
    "a/namesake.json": binary("x", ref={"full": "Pure, Z. (2012).", "doi": "10.1000/x"}),
    "a/same.json": binary("x", ref={"full": "Known, A. (2012) J. Test 1, 1-2."}),
    "pure.csv": "citation,liquid,T / K,density / (kg/m3)\nPure (2012),[C4mim][BF4],298.15,1201\n"
    '"Known, A. (2012) J. Test 1, 1-2.",[C4mim][BF4],298.15,1202',
}  # fmt: skip
CORRECTIONS = (
    "source,liquid,mixed_with,property,mole_fraction,column_name,old,new,reason\n"
    f"{key('twice')},[bmim][BF4],H2O,density,0.5,value,1180.3,1183.0,Digits swapped\n"
)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("mixtures"))
    for name, text in FILES.items():
        (workspace.inbox / name).parent.mkdir(parents=True, exist_ok=True)
        (workspace.inbox / name).write_text(text, encoding="utf-8")
    workspace.corrections.write_text(CORRECTIONS)
    return curate(workspace)


@pytest.mark.parametrize("name", MEASURES)
def test_each_measure_gives_the_mole_fraction(tables, name):
    row = tables["mixture_measurements"].filter(source=key(name)).row(0, named=True)
    assert (row["liquid"], row["mixed_with"]) == ("[C4mim][BF4]", "water")
    assert [row["mole_fraction"], row["mass_fraction"]] == pytest.approx([X, 0.2], rel=5e-5)
    assert row["printed_composition"] == f"{MEASURES[name][1]:.8f}"


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_out_of_scope_or_wrong_is_rejected(tables, name):
    (reason,) = tables["rejections"].filter(file=f"inbox/a/{name}.json")["reason"]
    assert REFUSED[name][0] in reason
    assert key(name) not in tables["mixture_measurements"]["source"]


def test_what_no_mixture_could_have_is_flagged(tables):
    flagged = tables["mixture_measurements"].drop_nulls("flag")
    assert sorted(flagged.select("source", "value").rows()) == [
        (key("bright"), 1.39),
        *((key("milli"), value) for value in (0.09, 0.41, 1.1)),
        (key("slip"), 1397),
    ]
    assert not flagged["comparable"].any()


def test_b_plus_a_is_a_copy_and_is_corrected_with_it(tables):
    kept = tables["mixture_measurements"].filter(source=key("twice")).sort("mole_fraction")
    assert kept["value"].to_list() == [997.0, 1105.2, 1183.0, 1201.3]
    assert len(tables["mixture_copies"]) == 4
    assert tables["mixture_corrections"]["reason"].to_list() == ["Digits swapped"]


def test_points_at_other_compositions_are_no_copies(tables):
    assert len(tables["mixture_measurements"].filter(source=key("flat"))) == 6


def test_a_paper_has_one_key_and_the_pure_tables_gain_no_row(tables):
    pure, mixed = (set(tables[name]["source"]) for name in ("sources", "mixture_sources"))
    assert pure & mixed == {key("known")}
    assert "pure2012" in pure


def test_every_name_of_a_registered_solvent_gives_its_label():
    for row in registry.rows("solvents"):
        names = registry.split_cell(row["names"])
        if row["smiles"] and not row["gas"]:
            found = {find_solvent(name).label for name in names}
            assert found | {find_solvent(None, row["smiles"]).label} == {names[0]}


def test_an_unregistered_solvent_has_one_identity():
    names = ("2-hexanol", "hexan-2-ol", "CCCCC(C)O")
    assert len({find_solvent(name).identity for name in names}) == 1
    assert find_solvent("1-hexanol").identity != find_solvent("2-hexanol").identity
