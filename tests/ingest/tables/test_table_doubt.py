"""Mixtures, models and frequencies give no pure, comparable point; and what is none of them."""

import polars as pl
import pytest

IL, OTHER = "[C4mim][BF4]", "[C2mim][NTf2]"


def beside(header, *cells):
    rows = (f"{IL}\t{300 + i}\t1.2{i}\t{cell}" for i, cell in enumerate(cells))
    return "\n".join([f"liquid\tT/K\tρ/(g/cm3)\t{header}", *rows])


def pure(result):
    return result.readings.filter(pl.col("composition_measure").is_null())


@pytest.mark.parametrize(
    "header",
    [
        *("x_IL", "xA", "x(DMSO)", "w_EtOH", "wt%", "wt_frac", "MOLFRC_A", "MoleFraction"),
        *("LiTFSI (mol/kg)", "LiTFSI (M)", "salt conc", "IL:water ratio", "n_water/n_IL"),
        *("IL content (%)", "MolaLity of lithium chloride, mol/kg", "CO2 solubility"),
        "Solvent: Weight fraction of 1-ethyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide",
        "Mass per volume of solution: 1,2-propanediol, kg/m3",
        *("water (mole fraction)", "water / (mol/g)", "ethanol", "IL (%)", "water"),
    ],
)
def test_a_composition(read, header):
    result = read(beside(header, "0.5", "0.6"))
    assert pure(result).is_empty()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("solvent", "PC"), ("Solute SMILES", "CCO"), ("component2_smiles", "O"), ("IL 2", OTHER)),
        *(("salt", "LiTFSI"), ("compound", "urea"), ("with", "ethanol"), ("B", OTHER)),
        *(("comment", "diluted 1:1"), ("sample", "0.5 M LiTFSI"), ("water (wt%)", "10-20")),
    ],
)
def test_a_second_compound(read, header, cell):
    assert pure(read(beside(header, cell, cell))).is_empty()


@pytest.mark.parametrize("header", ["x1", "solvent"])
def test_an_empty_cell_may_mean_as_above(read, header):
    assert pure(read(beside(header, "0.5" if header == "x1" else "water", ""))).is_empty()


def test_rows_without_a_second_compound_are_pure(read):
    table = beside("component 2\tx1", "\t", "water\t0.5", "water\t0.5", "\t")
    assert pure(read(table))["file_row"].to_list() == [2, 5]


@pytest.mark.parametrize(
    "line",
    [
        *(
            "Solvent: acetonitrile",
            "Concentration,0.1 M",
            "Density in water",
            "With 1 mol/kg LiPF6",
        ),
        *("Binary system", "Mole fraction 0.3", "Water mass fraction 0.25", "10 wt% LiTFSI"),
    ],
)
def test_a_mixture_in_the_title(read, line):
    assert pure(read(f"{line}\nT/K,ρ/(g/cm3)\n300,1.2", liquid=IL)).is_empty()


def test_a_mixture_in_a_footnote(read):
    table = "T/K,ρ/(g/cm3)\n300,1.2\nAll samples contain 0.5 M LiTFSI."
    assert pure(read(table, liquid=IL)).is_empty()


@pytest.mark.parametrize(
    "line",
    [
        *("Mass fraction purity 0.995", "Water mass fraction 0.0001", "Solvent: none"),
        *("Only binary, pure compounds", "Mixtures were excluded", "Calibrated in water and air"),
        *("Water-saturated, x(H2O) = 0.25", "99 wt% purity, 0.1 wt% water", "w(H2O) = 0.0002"),
    ],
)
def test_a_title_that_is_no_mixture(read, line):
    assert pure(read(f'"{line}"\nT/K,ρ/(g/cm3)\n300,1.2', liquid=IL)).height == 1


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("benzene", "1"),
        *(("FractionCSP3", "0.5"), ("XLogP3", "0.5"), ("Molar mass (g/mol)", "226")),
        *(("purity (mass fraction)", "0.99"), ("water (wt%)", "1.9"), ("water / mol%", "0.5")),
        *(("abbreviation", "BMIM BF4"), ("solvent", "neat"), ("calibrant", "water"), ("flag", "0")),
    ],
)
def test_a_column_that_is_no_mixture(read, header, cell):
    assert pure(read(beside(header, cell, cell)))["flag"].to_list() == [None, None]


def test_an_unknown_column_of_fractions_that_the_values_follow(read):
    rows = (f"300,0.1,{x},{rho}" for x, rho in ((0.2, 1.05), (0.5, 1.12), (0.9, 1.19)))
    result = read("\n".join(["T/K,p/MPa,z,ρ/(g/cm3)", *rows]), liquid=IL)
    assert result.readings.is_empty()
    assert result.faults[0]["content"] == "z"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("η (cP),η exp (cP)", "50.1,51"),
        ("viscosity_Pa_s,measured_viscosity_cP", "0.0501,51"),
        ("η (cP),viscosity / cP", "50.12345678912,51"),
        ("η ANN (cP),η (cP)", "50.1,51"),
        ("viscosity (cP),true viscosity (cP)", "50.1,51"),
        ("ln(η/cP),η (cP)", "3.93,51"),
        ("η/cP,\n,COSMO-RS,exp.", "50.1,51"),
    ],
)
def test_of_two_columns_only_the_measured_is_read(read, headers, cells):
    assert read(f"T/K,{headers}\n300,{cells}", liquid=IL).column("printed_value") == ["51"]


def test_an_unexplained_measured_column_puts_the_other_in_doubt(read):
    result = read("T/K,η/cP,Experimental\n300,50.1,51", liquid=IL)
    assert result.readings.is_empty()
    assert result.faults[0]["content"] == "Experimental"


@pytest.mark.parametrize("under", ["Liquid", "IL"])
def test_a_composition_in_a_header_of_two_rows(read, under):
    table = f"T/K\tMole fraction of water\tρ/(kg/m3)\n\t{under}\tLiquid\n300\t0.5\t1140"
    assert pure(read(table, liquid=IL)).is_empty()


def test_a_column_with_negative_values_is_refused_whole(read):
    rows = (f"{250 + 10 * i},{value}" for i, value in enumerate((-2, -1, -0.5, 0.1, 0.4, 0.6, 1)))
    result = read("\n".join(["T/K,σ/(S/m)", *rows]), liquid=IL)
    assert result.readings.is_empty()
    assert "logarithms" in result.faults[0]["reason"]


@pytest.mark.parametrize(
    ("header", "cells", "comparable"),
    [
        ("frequency / GHz", ("0", "1", "18"), [True, False, False]),
        ("f (kHz)", ("0.1", "10", "500"), [False, True, False]),
        ("Frequency", ("1 kHz", "1 kHz", "50 MHz"), [True, True, False]),
    ],
)
def test_frequencies(read, header, cells, comparable):
    table = f"T/K,σ/(S/m),{header}\n" + "\n".join(f"300,0.39,{cell}" for cell in cells)
    assert [flag is None for flag in read(table, liquid=IL).column("flag")] == comparable


def test_a_frequency_in_the_title(read):
    [flag] = read("Measured at 18 GHz\nT/K,σ/(S/m)\n300,1.9", liquid=IL).column("flag")
    assert "frequency" in flag


def test_row_numbers_without_a_header_are_never_temperatures(read):
    result = read("t_C viscosity_cP\n1 25 51\n2 35 34", liquid=IL)
    assert "2 headers over 3 columns" in result.faults[0]["reason"]
    printed = "  t_C viscosity_cP\n1  25           51\n2  35           34"
    assert read(printed, liquid=IL).column("temperature_k") == [298.15, 308.15]
