"""Titles, sub-headings, footnotes and unrelated columns, and the layouts that are refused."""

import pytest

from tests.ingest.tables.points import A, B, ordered


def test_columns_of_other_authors_are_theirs(read):
    table = "T/K,ρ/(kg/m3),,\n,This work,Smith 2012,Jones\n293.15,1526.0,1524.0,1523.0"
    result = read(table, liquid=A)
    assert result.readings.select("printed_value", "citation").rows() == [
        ("1526.0", None),
        ("1524.0", "Smith (2012)"),
    ]


def test_properties_under_each_liquid(read):
    result = read(f"""
        ,{A},,{B},
        T/K,ρ,η,ρ,η
        ,g/cm3,cP,g/cm3,cP
        293.15,1.5260,38.6,1.3055,
        """)
    assert result.points() == ordered(
        (A, "density", 293.15, None, 1526.0),
        (A, "viscosity", 293.15, None, 0.0386),
        (B, "density", 293.15, None, 1305.5),
    )


def test_title_holds_for_later_tables_but_its_pressure_does_not(read):
    result = read(f"""
        Density of {A} at 10 MPa
        T/K,ρ/(kg·m⁻³)
        293.15,1533.0

        Viscosity
        T/K,η/cP
        293.15,38.6
        """)
    assert result.points() == ordered(
        (A, "density", 293.15, 10.0, 1533.0), (A, "viscosity", 293.15, None, 0.0386)
    )


@pytest.mark.parametrize(
    "title", ["Dried at 60 °C and 1 Pa", "Max. pressure: 70 MPa", "u(p) = 10 kPa", "Tm = 256 K"]
)
def test_other_figures_in_a_title_are_no_conditions(read, title):
    assert read(f"{title}\nT/K,nD\n293.15,1.4230", liquid=A).column("pressure_mpa") == [None]
    assert read(f"{title}\nliquid,nD\n{A},1.4230").readings.is_empty()


@pytest.mark.parametrize(
    "name",
    [
        *("[P6,6,6,14][Cl]", "1-butyl-2,3-dimethylimidazolium chloride", "BMIM BF4", "[C4mim]Cl"),
        *("1,3-dimethylimidazolium methyl sulfate", "N,N-diethylammonium acetate"),
        *("1-ethyl-3-methyl imidazolium ethyl sulfate", "choline chloride:urea", f"{B}/LiBF4"),
    ],
)
def test_a_name_in_a_heading_is_taken_whole(read, name):
    assert read(f"T/K,nD\n{name}\n293.15,1.4230").column("liquid_name") == [name]


@pytest.mark.parametrize(
    "title",
    [
        f"Table 1. Density of the ionic liquid, {A}, in kg/m3\nT/K,10 MPa",
        f'"{A} dried under vacuum, measured at 10 MPa"\nT/K,ρ/(kg/m3)',
        f"{A},10 MPa\nT/K,ρ/(kg/m3)",
    ],
)
def test_title_with_commas(read, title):
    assert read(f"{title}\n293.15,1533.0").points() == [(A, "density", 293.15, 10.0, 1533.0)]


def test_unknown_sub_heading_after_a_liquid_is_another_liquid(read):
    result = read(f"T/K,nD\n{A}\n293.15,1.4230\nIL-7\n293.15,1.4500\nrun 2\n293.15,1.4501")
    assert result.column("liquid_name") == [A, "IL-7", "IL-7"]
    assert result.column("sample") == [None, None, "run 2"]


def test_outer_sub_heading_still_applies_after_inner_ones(read):
    result = read(f"T/K,η/cP\nWater-saturated\n{A}\n293.15,20.5\n{B}\n293.15,21.5")
    assert result.column("water_saturated") == [True, True]


def test_only_the_measured_of_measured_and_calculated(read):
    table = "T/K,η/(mPa·s),,\n,exp.,calc.,dev. %\n293.15,38.6,38.7,0.3"
    assert read(table, liquid=A).column("printed_value") == ["38.6"]


def test_reference_beside_quoted_values_is_not_that_of_own_values(read):
    table = "T/K,ρ exp (g/cm3),ρ lit (g/cm3),Ref.\n293.15,1.5260,1.5240,Smith et al. (2012)"
    assert read(table, liquid=A).points("citation") == [(A, "density", 293.15, None, 1526.0, None)]


def test_replicates_count_and_their_mean_does_not(read):
    table = "T/K,η run 1 (cP),η run 2 (cP),mean η (cP)\n293.15,38.5,38.7,38.6"
    assert read(table, liquid=A).column("printed_value") == ["38.5", "38.7"]


def test_footnotes(read):
    result = read(
        """
        T/K;ρ/(kg·m⁻³)
        253.15;1569.1ᵃ
        293.15;1526.0(2)
        303.15;1514.9
        313.15;1504.0 b
        mean;1528.5
        ᵃSupercooled liquid. ᵇCalculated with eq 2.
        Standard uncertainties are u(T) = 0.01 K, u(p) = 10 kPa, and u(ρ) = 0.001 g·cm⁻³.
        """,
        liquid=A,
    )
    assert result.points("metastable", "printed_uncertainty") == ordered(
        (A, "density", 253.15, None, 1569.1, True, 1.0),
        (A, "density", 293.15, None, 1526.0, False, 0.2),
        (A, "density", 303.15, None, 1514.9, False, 1.0),
    )
    assert sorted(notice["file_row"] for notice in result.notices) == [5, 6]


@pytest.mark.parametrize(
    ("table", "row", "cause"),
    [
        ("ρ/(kg/m3)\np/MPa,293.15,303.15\n0.1,1526.0,1514.9", 2, "numbers in the header"),
        (
            "T/K,p/MPa,ρ/(kg/m3)\n293.15,10,1533.0\n303.15,,1522.1\n303.15,20,1529.3",
            3,
            "no pressure",
        ),
        ("T/K,ρ/(kg/m3)\n293.15,1526.0\n,1514.9\n313.15,1504.0", 3, "no temperature"),
        ("T/K,p/MPa,ρ/(kg/m3)\n,0.1,1526.0\n303.15,0.1,1514.9", 2, "no temperature"),
        ("T/K,ρ/(kg/m3)\n293.15,1526.0\n303.15,1,514.9", 3, "3 cells under 2 headers"),
        ("T/K,ρ/(kg/m3)\n293.15,1526.0\n303.15,15l4.9", 3, "not a number"),
        ("T/K\tη/cP\n1\t298.15\t50.5", 2, "3 cells under 2 headers"),
        ("T/K,η\n,×10³\n,Pa·s\n298.15,50.5", 4, "power of ten"),
        ("Viscosity (values ×1000)\nT/K,η/(Pa s)\n298.15,50.5", 3, "power of ten"),
        ("T/K,ρ/(kg/m3)\np = 10\n293.15,1533.0", 3, "pressure has no unit"),
        ("Pressure,10\nT/K,ρ/(kg/m3)\n293.15,1533.0", 3, "pressure has no unit"),
        ("ρ/(kg/m3)\nload,293.15 K,303.15 K\n10,1533.0,1522.1", 2, "start of the rows"),
        ("T/K,ρ/(kg/m3)\nRT,1526.0", 2, "not a number"),
        ('T/K,ρ/(kg/m3)\n293.15,"1526.0\n303.15,1514.9', 2, "quotation mark"),
        ("T/K p/MPa nD\n293.15 0.1 1.4230\n303.15 1.4200", 3, "which are empty"),
        ("ρ/(kg/m3),T/K,η/cP,T/K\n1526.0,293.15,26.5,303.15", 1, "which temperature"),
        ("293.15,1526.0\n303.15,1514.9", None, "no table"),
        ("T/K,ρ/(kg/m3)\n", None, "no table"),
    ],
)
def test_fault_names_row_and_cause(read, table, row, cause):
    fault = read(table, liquid=A).faults[0]
    assert cause in fault["reason"]
    assert fault["file_row"] == row


@pytest.mark.parametrize(
    "table",
    [
        "x1,T/K,ρ/(kg/m3)\n0.5,293.15,1326.0",
        "c / (mol/L),T/K,κ/(S/m)\n0.5,293.15,2.5",
        "T/K,ρ/(kg/m3)\nx1 = 0.25\n293.15,1326.0",
        "ρ/(kg/m3)\nx1,293.15 K,303.15 K\n0.5,1326.0,1316.0",
        f"{A} + ethanol\nT/K,ρ/(kg/m3)\n293.15,1326.0",
        f"{A} in acetonitrile\nT/K,ρ/(kg/m3)\n293.15,1326.0",
        "T/K,Cp/(J/mol/K),phase\n200.15,420.5,cr",
        "T/K,Cp/(J/mol/K)\nCrystal II\n200.15,420.5",
        "T/K,Cp/(J/mol/K)\nCrystal\n200.15,420.5",
        "T/K,Cp/(J/mol/K)\n,Crystal\n200.15,420.5",
        "T/K,η/cP,Comment\n250.15,9420.5,partly crystallized",
        "m(LiTFSI)/(mol/kg),T/K,κ/(mS/cm)\n0.5,298.15,2.5",
        "% ethanol,T/K,ρ/(kg/m3)\n20,293.15,1326.0",
        "w,T/K,ρ/(kg/m3)\n0.5,293.15,1326.0",
        "T/K,ρ/(kg/m3),\n,x1 = 0.2,x1 = 1\n293.15,1326.0,1526.0",
        f"0.5 M LiTFSI in {A}\nT/K,ρ/(kg/m3)\n293.15,1586.0",
        f"{A} / {B} (1:1)\nT/K,ρ/(kg/m3)\n293.15,1426.0",
        "sample,T/K,ρ/(kg/m3)\n10% water,293.15,1426.0",
        "Calculated densities\nT/K,ρ/(kg/m3)\n293.15,1526.0",
        "T/K,ρ/(kg/m3),Ref.\n293.15,1526.0,[12]",
    ],
)
def test_out_of_scope(read, table):
    result = read(table, liquid=A)
    assert result.readings.is_empty()
    assert result.notices
    assert not result.faults
