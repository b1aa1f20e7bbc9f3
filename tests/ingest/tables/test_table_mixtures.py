"""Tables of binary mixtures, long and as grids. The numbers are made up."""

import pytest

from pipeline.ingest.tables.mixtures.headers import read_composition_header

IL, OTHER = "[C4mim][BF4]", "[C2mim][NTf2]"
TITLE = f"Density ρ/(g/cm3) of {IL} (1) + water (2)"
GRID = [
    (IL, "water", False, x, t, value)
    for x, t, value in [
        ("0.25", 298.15, "1.151"),
        ("0.25", 308.15, "1.143"),
        ("1.000", 298.15, "1.201"),
        ("1.000", 308.15, "1.194"),
    ]
]


def rows(result):
    assert not result.faults
    columns = ("liquid_name", "other_name", "composition_of_other", "printed_composition")
    return sorted(result.readings.select(*columns, "temperature_k", "printed_value").rows())


def long(header, cell="0.25", second="solvent", other="water"):
    return f"liquid\t{second}\t{header}\tT/K\tρ/(g/cm3)\n{IL}\t{other}\t{cell}\t300\t1.15"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("x1", ("mole fraction", "1", "1", "")),
        ("100 w2", ("mass fraction", "1e-2 1", "2", "")),
        ("x_IL", ("mole fraction", "1", "IL", "")),
        ("x(H2O)", ("mole fraction", "1", "H2O", "")),
        ("w_EtOH / %", ("mass fraction", "%", "EtOH", "")),
        ("water (wt%)", ("mass fraction", "%", "water", "")),
        ("Mole fraction of 1,2-ethanediol", ("mole fraction", "1", "1,2-ethanediol", "")),
        (f"mole fraction of {IL} in methanol", ("mole fraction", "1", IL, "methanol")),
        ("m / (mol·kg⁻¹)", ("molality", "mol/kg", "", "")),
        ("c / mM", ("molarity", "mmol/L", "", "")),
        ("c / (mol dm-3)", ("molarity", "mol/dm^3", "", "")),
        ("MolaLity of urea, mol/kg", ("molality", "mol/kg", "urea", "")),
        ("n_water/n_IL", ("mole ratio", "1", "water", "IL")),
        ("molar ratio IL:water", ("mole ratio", "1", "IL", "water")),
        *((header, None) for header in ("volume fraction of water", "molality", "conc", "ratio")),
    ],
)
def test_headers(header, expected):
    assert read_composition_header(header) == expected


@pytest.mark.parametrize(
    "body",
    [
        "x1,T/K,ρ/(g/cm3)\n0.25,298.15,1.151\n0.25,308.15,1.143\n"
        "1.000,298.15,1.201\n1.000,308.15,1.194",
        "x1,298.15 K,308.15 K\n0.25,1.151,1.143\n1.000,1.201,1.194",
        ",T/K,\nx1,298.15,308.15\n0.25,1.151,1.143\n1.000,1.201,1.194",
        "x1,T/K,\n,298.15,308.15\n0.25,1.151,1.143\n1.000,1.201,1.194",
        "x1 \\ T/K,298.15,308.15\n0.25,1.151,1.143\n1.000,1.201,1.194",
        "T/K \\ x1,298.15,308.15\n0.25,1.151,1.143\n1.000,1.201,1.194",
        "T/K \\ x1,0.25,1.000\n298.15,1.151,1.201\n308.15,1.143,1.194",
        ",x1,\nT/K,0.25,1.000\n298.15,1.151,1.201\n308.15,1.143,1.194",
        "T/K,x1,\n,0.25,1.000\n298.15,1.151,1.201\n308.15,1.143,1.194",
        "x1,0.25,1.000\nT/K,,\n298.15,1.151,1.201\n308.15,1.143,1.194",
        "T/K,x1 = 0.25,x1 = 1.000\n298.15,1.151,1.201\n308.15,1.143,1.194",
        "x1,ρ/(g/cm3)\nT = 298.15 K\n0.25,1.151\n1.000,1.201\n"
        "T = 308.15 K\n0.25,1.143\n1.000,1.194",
        "T/K,ρ/(g/cm3)\nx1 = 0.25\n298.15,1.151\n308.15,1.143\n"
        "x1 = 1.000\n298.15,1.201\n308.15,1.194",
        "T = 298.15 K,,T = 308.15 K,\nx1,ρ/(g/cm3),x1,ρ/(g/cm3)\n"
        "0.25,1.151,0.25,1.143\n1.000,1.201,1.000,1.194",
        "x1,w1,T/K,ρ/(g/cm3),VE/(cm3/mol)\n"
        "0.25,0.807,298.15,1.151,0.4\n0.25,0.807,308.15,1.143,0.5\n"
        "1.000,1,298.15,1.201,0\n1.000,1,308.15,1.194,0",
    ],
)  # fmt: skip
def test_layouts(read, body):
    assert rows(read(f"{TITLE}\n{body}")) == GRID


@pytest.mark.parametrize(
    ("title", "header", "other", "of_other"),
    [
        (f"water (1) + {IL} (2)", "x1", "water", True),
        (f"{IL} (2) + ethylene glycol (1)", "x1", "ethylene glycol", True),
        (f"{{x1 {IL} + x2 DMSO}}", "x2", "DMSO", True),
        (f"x ethanol + (1 - x) {IL}", "x", "ethanol", True),
        (f"{IL} + {OTHER}", "x1", OTHER, False),
        (f"Aqueous solutions of {IL}", "m / (mol/kg)", "water", False),
        (
            f"{IL} in 1-propanol; w is the mass fraction of the ionic liquid",
            "w",
            "1-propanol",
            False,
        ),
        (IL, "mass fraction of water", "water", True),
        (IL, "mole fraction of liquid in acetonitrile", "acetonitrile", False),
    ],
)
def test_whose_fraction_a_title_makes_it(read, title, header, other, of_other):
    table = f"{title}\n{header}\tT/K\tρ/(g/cm3)\n0.25\t300\t1.15"
    assert rows(read(table)) == [(IL, other, of_other, "0.25", 300, "1.15")]


@pytest.mark.parametrize(
    ("table", "of_other"),
    [
        (long("x_IL"), False),
        (long("x(H2O)"), True),
        (long("x1", second="component 2"), False),
        (long("mole_fraction", second="mixed_with"), False),
        (long("mole fraction of 1-butyl-3-methylimidazolium tetrafluoroborate"), False),
        (long("molar ratio water:IL", "1:4"), True),
    ],
)
def test_whose_fraction_a_header_makes_it(read, table, of_other):
    assert rows(read(table)) == [(IL, "water", of_other, "0.25", 300, "1.15")]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        *((long(header), "unclear whose") for header in ("x", "x1", "mole fraction", "wt%")),
        (long("x_IL", other=OTHER), "unclear whose"),
        (long("m / (mol/kg)", other=OTHER), "unclear whose"),
        (long("volume fraction of water"), "no composition that gives"),
        (long("x(ethanol)"), "three or more"),
        (long("x_IL\tx(water)", "0.2\t0.5"), "three or more"),
        (f"{IL} + water + ethanol\nx1,T/K,ρ/(g/cm3)\n0.2,300,1.1", "three or more"),
        (f"{IL} (1) + aqueous NaCl (2)\nx1,T/K,ρ/(g/cm3)\n0.2,300,1.1", "three or more"),
        (f"{IL}\nx_IL,T/K,ρ/(g/cm3)\n0.2,300,1.1", "second component is not named"),
        (f"{IL} + water\nT/K,ρ/(g/cm3)\n300,1.1", "composition is not stated"),
        (f"Calculated density of {IL} + water\nx1,T/K,ρ/(g/cm3)\n0.2,300,1.1", "calculated"),
    ],
)
def test_what_is_left_open_is_refused(read, table, reason):
    result = read(table)
    assert result.readings.is_empty()
    assert any(reason in each for each in result.rejections["reason"])


def test_column_says_whose_fraction_it_is(read):
    result = read(long("x"), columns=("x=mole fraction of solvent",))
    assert rows(result) == [(IL, "water", True, "0.25", 300, "1.15")]


def test_a_later_table_keeps_the_system_with_the_liquid(read):
    first = f"{TITLE}\nx1,T/K,ρ/(g/cm3)\n0.25,300,1.15"
    result = read(f"{first}\n\nViscosities\nT/K,η/(mPa·s)\n300,12")
    assert result.readings["property"].to_list() == ["density"]


def test_a_title_that_starts_with_water_states_no_water_content(read):
    table = f"Water (1) + {IL} (2), T = 300 K\nx1\tρ/(g/cm3)\n0.2\t1.15"
    assert rows(read(table)) == [(IL, "Water", True, "0.2", 300, "1.15")]


def test_sub_headings_name_the_systems(read):
    sections = f"{IL} (1) + water (2)\n0.2,300,1.15\nethanol (1) + {IL} (2)\n0.2,300,1.17"
    table = f"x1,T/K,ρ/(g/cm3)\n{sections}"
    assert [row[1:3] for row in rows(read(table))] == [("ethanol", True), ("water", False)]


@pytest.mark.parametrize(
    "table",
    ["water (wt%),T/K,ρ/(g/cm3)\n20,300,1.15", f"{IL} with 20 wt% water\nT/K,ρ/(g/cm3)\n300,1.15"],
)
def test_more_water_than_an_impurity_makes_a_mixture(read, table):
    assert rows(read(table, liquid=IL)) == [(IL, "water", True, "20", 300, "1.15")]


def test_newtons_per_metre_in_a_column_of_units_is_no_missing_value(read):
    header = "liquid,mixed_with,mole_fraction,T / K,property,value,unit"
    result = read(f"{header}\n{IL},water,0.5,300,surface tension,0.045,N/m")
    assert result.column("printed_value") == ["0.045"]


def test_a_grid_of_one_composition(read):
    table = f"{TITLE}\nT/K \\ x1,0.25\n298.15,1.151\n308.15,1.143"
    assert rows(read(table)) == GRID[:2]
