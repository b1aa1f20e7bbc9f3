"""Two liquids in one file, as papers and laboratories arrange them."""

import pytest

from tests.ingest.tables.points import TWO, A, B, ordered

TWO_LIQUIDS = {
    "sub-headings": f"""
        T/K,ρ/(kg·m⁻³)
        {A},
        293.15,1526.0
        303.15,1514.9
        ,{B}
        293.15,1305.5
        303.15,1296.5
        """,
    "column heads": f"""
        ,ρ/(kg·m⁻³),
        T/K,{A},{B}
        293.15,1526.0,1305.5
        303.15,1514.9,1296.5
        """,
    "column heads under the quantity": f"""
        T/K,ρ/(kg·m⁻³),
        ,{A},{B}
        293.15,1526.0,1305.5
        303.15,1514.9,1296.5
        """,
    "name, unit and comment rows": f"""
        Temperature,Density,Density
        K,kg/m3,kg/m3
        ,{A},{B}
        293.15,1526.0,1305.5
        303.15,1514.9,1296.5
        """,
    "in each header": f"""
        T (K),Density {A} (kg/m3),Density of {B} (kg/m3)
        293.15,1526.0,1305.5
        303.15,1514.9,1296.5
        """,
    "quantity as a sub-heading": f"""
        T/K,{A},{B}
        ρ/(kg·m⁻³),,
        293.15,1526.0,1305.5
        303.15,1514.9,1296.5
        """,
    "one row a liquid": f"""
        Density (kg/m3)
        IL,293.15 K,303.15 K
        {A},1526.0,1514.9
        {B},1305.5,1296.5
        """,
    "one row a liquid, under temperatures": f"""
        Density (kg/m3)
        T/K,293.15,303.15
        {A},1526.0,1514.9
        {B},1305.5,1296.5
        """,
    "transposed": f"""
        T/K,293.15,303.15
        {A}
        ρ/(kg·m⁻³),1526.0,1514.9
        {B}
        ρ/(kg·m⁻³),1305.5,1296.5
        """,
    "name printed once": f"""
        IL,T/K,ρ/(kg·m⁻³)
        {A},293.15,1526.0
        ,303.15,1514.9
        {B},293.15,1305.5
        ,303.15,1296.5
        """,
    "names without a header": f"""
        ,T/K,ρ/(kg·m⁻³)
        {A},293.15,1526.0
        {A},303.15,1514.9
        {B},293.15,1305.5
        {B},303.15,1296.5
        """,
    "names under Sample": f"""
        Sample,T/K,ρ/(kg·m⁻³)
        {A},293.15,1526.0
        〃,303.15,1514.9
        {B},293.15,1305.5
        〃,303.15,1296.5
        """,
    "cation and anion": """
        cation,anion,T/K,ρ/(kg·m⁻³)
        C2mim,NTf2,293.15,1526.0
        C2mim,NTf2,303.15,1514.9
        [C2mim]+,BF4-,293.15,1305.5
        C2mim,BF4,303.15,1296.5
        """,
    "side by side, names below": f"""
        T/K,ρ/(kg·m⁻³),T/K,ρ/(kg·m⁻³)
        {A},,{B},
        293.15,1526.0,293.15,1305.5
        303.15,1514.9,303.15,1296.5
        """,
    "side by side, names above the values": f"""
        ,{A},,,{B}
        T/K,ρ/(kg·m⁻³),,T/K,ρ/(kg·m⁻³)
        293.15,1526.0,,293.15,1305.5
        303.15,1514.9,,303.15,1296.5
        """,
    "side by side, one block changes": f"""
        T/K,ρ/(kg·m⁻³),T/K,ρ/(kg·m⁻³)
        {A},,{A},
        293.15,1526.0,303.15,1514.9
        ,,{B},
        ,,293.15,1305.5
        ,,303.15,1296.5
        """,
    "side by side, not level": f"""
        {A},,,,
        T/K,ρ/(kg·m⁻³),,,
        293.15,1526.0,,{B},
        303.15,1514.9,,T/K,ρ/(kg·m⁻³)
        ,,,293.15,1305.5
        ,,,303.15,1296.5
        """,
    "stacked": f"""
        Table 1. Densities of {A} at atmospheric pressure
        T/K,ρ/(kg·m⁻³)
        293.15,1526.0
        303.15,1514.9
        a Measured twice.

        Ionic liquid:,{B}
        t/°C,ρ/(g·cm⁻³)
        20,1.3055
        30,1.2965
        """,
    "header repeated after a page break": f"""
        T/K,ρ/(kg·m⁻³)
        {A}
        293.15,1526.0
        Table 1. Continued
        T/K,ρ/(kg·m⁻³)
        303.15,1514.9
        {B}
        293.15,1305.5
        303.15,1296.5
        """,
    "temperatures in the columns' headers": f"""
        IL,Density at 20°C (g/cm3),ρ (30 °C)/(kg/m3)
        {A},1.5260,1514.9
        {B},1.3055,1296.5
        """,
    "temperatures in footnotes": f"""
        Properties at 20 °C
        IL,ρ/(kg/m3),ρᵃ/(kg/m3)
        {A},1526.0,1514.9
        {B},1305.5,1296.5
        ᵃ At 30 °C.
        """,
    "property and unit by row": f"""
        liquid,property,T (K),value,unit
        {A},density,293.15,1526.0,kg/m3
        {A},Density,303.15,1.5149,g/cm3
        {B},rho,293.15,1305.5,kg m-3
        {B},density,303.15,1296.5,kg/m³
        """,
    "aligned by spaces": f"""
        liquid          T / K     ρ / (kg m-3)
        ------          -----     ------------
        {A}   293.15    1 526.0
                        303.15    1 514.9
        {B}    293.15    1 305.5
                        303.15    1 296.5
        """,
}


@pytest.mark.parametrize("name", TWO_LIQUIDS)
def test_two_liquids(read, name):
    assert read(TWO_LIQUIDS[name]).points() == TWO


@pytest.mark.parametrize("name", TWO_LIQUIDS)
def test_flag_never_relabels_a_named_liquid(read, name):
    assert read(TWO_LIQUIDS[name], liquid=A).points() == TWO


@pytest.mark.parametrize("start", [f"{B}\n,", f"{B},"])
def test_each_liquid_of_a_grid_has_its_temperatures(read, start):
    result = read(
        f"ρ/(kg/m3) at T/K\np/MPa,293.15,303.15\n{A}\n10,1533.0,\n{start}313.15,323.15\n10,1292.5,"
    )
    assert result.points() == ordered(
        (A, "density", 293.15, 10.0, 1533.0), (B, "density", 313.15, 10.0, 1292.5)
    )
