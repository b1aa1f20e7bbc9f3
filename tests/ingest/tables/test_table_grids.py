"""One grid of pressure and temperature, as papers print it."""

import pytest

from tests.ingest.tables.points import GRID, A

GRIDS = {
    "spanning header": """
        ,ρ/(kg·m⁻³) at T/K,
        p/MPa,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "stub on the upper row": """
        p,ρ/(kg·m⁻³) at T/K,
        MPa,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "empty corner": """
        p/MPa,ρ/(kg·m⁻³) at T/K,
        ,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "two axes in the corner": """
        Table 1. Experimental density ρ/(kg·m⁻³) as a function of temperature and pressure

        T/K \\ p/MPa,0.10,10.00
        293.15,1526.0,1533.0
        303.15,1514.9,1522.1
        """,
    "axes in the corner, the other way round": """
        Density (kg/m3)
        T/K \\ p/MPa,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "quantity in the corner": """
        ρ/(kg·m⁻³),293.15 K,303.15 K
        0.1 MPa,1526.0,1514.9
        10 MPa,1533.0,1522.1
        """,
    "corner of two rows": """
        Density in kg/m3
        p/bar,1,100
        t/°C,,
        20,1526.0,1533.0
        30,1514.9,1522.1
        """,
    "conditions as column heads": """
        Densities (kg/m³) at pressures from 0.1 MPa to 10 MPa
        p / MPa;T = 293,15 K;T = 303,15 K
        0,10;1526,0;1514,9
        10,00;1533,0;1522,1
        """,
    "conditions in each header": """
        T (K),ρ at 0.1 MPa (kg/m3),ρ (kg/m3) at p = 10 MPa
        293.15,1526.0,1533.0
        303.15,1514.9,1522.1
        """,
    "axis over its numbers": """
        ρ/(kg·m⁻³),,
        ,T/K,
        p/MPa,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "axis in the title": """
        ρ/(kg·m⁻³) at T/K
        p/MPa,293.15,303.15
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        """,
    "isotherms as sub-headings": """
        p/MPa,ρ/(kg·m⁻³)
        T = 293.15 K,
        0.10,1526.0
        10.00,1533.0
        T/K = 303.15,
        0.10,1514.9
        10.00,1522.1
        """,
    "isotherms side by side": """
        T = 293.15 K,,T = 303.15 K,
        p/MPa,ρ/(kg·m⁻³),p/MPa,ρ/(kg·m⁻³)
        0.10,1526.0,0.10,1514.9
        10.00,1533.0,10.00,1522.1
        """,
    "isobars stacked": """
        Pressure (MPa),0.1
        T/K,ρ/(kg·m⁻³)
        293.15,1526.0
        303.15,1514.9

        Pressure:,10,MPa
        T/K,ρ/(kg·m⁻³)
        293.15,1533.0
        303.15,1522.1
        """,
    "temperature printed once": """
        T/K,p/MPa,ρ/(kg·m⁻³)
        293.15,0.10,1526.0
        ,10.00,1533.0
        303.15,0.10,1514.9
        ,10.00,1522.1
        """,
    "continued side by side": """
        T/K,p/MPa,ρ/(kg·m⁻³),T/K,p/MPa,ρ/(kg·m⁻³)
        293.15,0.10,1526.0,303.15,0.10,1514.9
        293.15,10.00,1533.0,303.15,10.00,1522.1
        """,
    "aligned by spaces": """
                 ρ/(kg·m⁻³) at T/K
        p/MPa    293.15    303.15    313.15
         0.10    1526.0    1514.9
        10.00    1533.0    1522.1
        """,
    "aligned with holes": """
        Density / (kg m-3)
        p / MPa    283.15 K    293.15 K    303.15 K
           0.10                  1526.0      1514.9
          10.00                  1533.0      1522.1
        """,
    "single spaces": """
        # T/K p/MPa rho/(kg m-3)
        293.15 0.10 1526.0
        293.15 10.00 1533.0
        303.15 0.10 1514.9
        303.15 10.00 1522.1
        """,
    "pasted from a PDF": """
        Temperature (K) Pressure (MPa) Density (kg/m3)
        293.15 0.10 1526.0
        293.15 10.00 1533.0
        303.15 0.10 1514.9
        303.15 10.00 1522.1
        """,
    "unit in a footnote": """
        p/MPa,T=293.15K,T=303.15K
        0.10,1526.0,1514.9
        10.00,1533.0,1522.1
        Densities in kg/m3.
        """,
    "notes beside and below": """
        T (K),p (MPa),ρ (kg/m3),,slope,-1.1
        293.15,0.10,1526.0,,intercept,1851
        293.15,10.00,1533.0,,,
        303.15,0.10,1514.9,,,
        303.15,10.00,1522.1,,,

        Tm,Tg,Td,,,
        256,186,728,,,
        """,
    "markdown": """
        | T [K] | p [MPa] | **ρ [kg/m³]** |
        |---|---:|---|
        | 293.15 | 0.10 | 1526.0 |
        | 293.15 | 10.00 | 1533.0 |
        | 303.15 | 0.10 | 1514.9 |
        | 303.15 | 10.00 | 1522.1 |
        """,
}


@pytest.mark.parametrize("name", GRIDS)
def test_grid(read, name):
    assert read(GRIDS[name], liquid=A).points() == GRID
