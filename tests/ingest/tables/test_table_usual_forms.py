"""The forms in which databases, instruments and scripts write tables."""

import pytest

from pipeline.ingest.units import conversion

IL = "[C4mim][BF4]"
CATION, ANION = "CCCC[n+]1ccn(C)c1", "F[B-](F)(F)F"


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Specific density, kg/m<SUP>3</SUP>", "density", "kg/m³"),
        ("Viscosity, Pa&#8226;s => Liquid", "viscosity", "Pa·s"),
        ("Heat_capacity_at_constant_pressure[Liquid]/J/K/mol", "heat_capacity", "J/(K·mol)"),
        ("Heat capacity at vapor saturation pressure, J/K/mol", "heat_capacity", "J/(K·mol)"),
        ("Surface tension liquid-gas, N/m", "surface_tension", "N/m"),
        ("Refractive index (Na D-line)", "refractive_index", "1"),
        ("Molar density, kmol/m3", "density", "kmol/m³"),
        ("ρ / (mol dm-3)", "density", "mol/dm³"),
        ("ρ / (Mg m-3)", "density", "Mg/m³"),
        ("η (dPa·s)", "viscosity", "dPa·s"),
        ("σ (nS/cm)", "conductivity", "nS/cm"),
        ("γ (µN/m)", "surface_tension", "µN/m"),
        ("SURFACE TENSION (MN/M)", "surface_tension", "mN/m"),
        ("CONDUCTIVITY (MS/CM)", "conductivity", "mS/cm"),
        ("log10(η/cP)", "viscosity", "log10(cP)"),
        ("lg σ (S/cm)", "conductivity", "log10(S/cm)"),
        ("ln_viscosity_mPas", "viscosity", "ln(mPa·s)"),
        ("viscosity [ln(Pa s)]", "viscosity", "ln(Pa·s)"),
    ],
)
def test_header(read, header, name, unit):
    readings = read(f"T/K\t{header}\n300\t1.4", liquid=IL).readings
    assert readings.select("property", "printed_unit").rows() == [(name, unit)]


def test_the_conversion_of_a_logarithm():
    found = conversion("conductivity", "log10(S/cm)")
    assert (found.factor, found.log_base) == (100, 10)


@pytest.mark.parametrize(
    "header",
    [
        *("log(η/cP)", "ln η", "-ln(η/cP)", "10³ ln(η/cP)", "Specific density, kg/m3 => Crystal"),
        "Heat capacity at constant volume, J/K/mol",
    ],
)
def test_a_header_that_is_not_taken_for_the_property(read, header):
    assert read(f"T/K\t{header}\n300\t1.4", liquid=IL).readings.is_empty()


@pytest.mark.parametrize(
    ("headers", "cells", "name", "smiles"),
    [
        ("Cation-SMILES,Anion-SMILES", f"{CATION},{ANION}", None, f"{CATION}.{ANION}"),
        ("smiles_cat,smiles_an,IL", f"{CATION},{ANION},{IL}", IL, f"{CATION}.{ANION}"),
        ("cation,anion", f"{CATION},{ANION}", f"{CATION}.{ANION}", None),
        ("component1,component1_smiles", f"{IL},{CATION}.{ANION}", IL, f"{CATION}.{ANION}"),
    ],
)
def test_the_liquid_by_its_ions(read, headers, cells, name, smiles):
    readings = read(f"{headers},T/K,η/cP\n{cells},300,96").readings
    assert readings.select("liquid_name", "smiles").rows() == [(name, smiles)]


@pytest.mark.parametrize(
    "headers",
    [
        "Density (g/cm3),Density Temperature (°C),Viscosity (cP),Viscosity Temperature (°C)",
        "ρ/(g/cm3),T(ρ)/°C,η/cP,T(η)/°C",
        "Density (g/cm3),Cell temperature (°C),Lovis viscosity (cP),Lovis temperature (°C)",
    ],
)
def test_each_quantity_at_its_own_temperature(read, headers):
    assert read(f"{headers}\n1.2,27.00,96,27.05", liquid=IL).points() == [
        (IL, "density", 300.15, None, 1200.0),
        (IL, "viscosity", 300.2, None, 0.096),
    ]


def test_an_instrument_s_verdict_flags_the_row(read):
    table = "t/°C,Density (g/cm3),Density Condition,Comment\n27,1.2,valid,\n37,1.3,invalid,bubble"
    assert read(table, liquid=IL).column("flag") == [None, "invalid; bubble"]


def test_a_name_with_unquoted_commas_in_a_row_that_it_makes_too_long(read):
    table = "liquid,T/K,η/cP\n[P6,6,6,14][Cl],300,1800\n[P6,6,6,14][Br],300,2000"
    assert read(table).column("liquid_name") == ["[P6,6,6,14][Cl]", "[P6,6,6,14][Br]"]


def test_a_word_in_a_cell_is_no_header_in_a_table_that_is_not_plain(read):
    table = "phase,T/K,η/cP\nLiquid,300,96\n\nphase,t/°C,ρ/(g/cm3)\nLiquid,27,1.2\nLiquid,37,1.19"
    assert read(table, liquid=IL).column("printed_value") == ["96", "1.2", "1.19"]


def test_short_references_in_successive_rows_stay_apart(read):
    cited = ["Doe et al.", "Roe and Poe (2019)"]
    table = f"T/K,η/cP,Reference\n300,96,{cited[0]}\n310,59,{cited[1]}"
    assert read(table, liquid=IL).column("citation") == cited


def test_a_page_pasted_from_ilthermo_with_its_reference(read):
    citation = "Doe, J.; Roe, R. (2006) J. Things 27, 39-47."
    result = read(
        f"Viscosity\nReference\n{citation}\nMeasurement method: Rolling ball\n"
        "Temperature, K\tPressure, kPa\tViscosity, Pa•s\nLiquid\n300\t5000\t0.099 ± 0.003",
        liquid=IL,
    )
    assert result.points("citation", "method") == [
        (IL, "viscosity", 300, 5, 0.099, citation, "Rolling ball")
    ]
