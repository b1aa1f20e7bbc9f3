"""What titles, footnotes and columns of unknown name say of the values. The numbers are made up."""

import pytest
from rdkit import Chem
from rdkit.Chem import Descriptors

IL = "[C4mim][BF4]"
TABLE = "T/K,η/cP\n300,90\n310,55\n"
AS_PURE = ("η/cP=viscosity of the pure liquid / cP",)


def beside(header, *cells):
    rows = (f"{300 + 10 * i},{90 - 30 * i},{cell}" for i, cell in enumerate(cells))
    return "\n".join([f"T/K,η/cP,{header}", *rows])


def pure_values(result):
    rows = result.readings.select("printed_value", "composition_measure", "flag").rows()
    return [value for value, measure, flag in rows if measure is None and flag is None]


@pytest.mark.parametrize(
    ("title", "other"),
    [
        (f"Water (1) + {IL} (2), T = 300 K", "Water"),
        (f"Density of water (1) + {IL} (2), T = 300 K, p = 0.1 MPa, run 2", "water"),
        (f"Table 2. 1,2-ethanediol (1) + {IL} (2), 300 K", "1,2-ethanediol"),
    ],
)
def test_a_title_that_commas_split(read, title, other):
    result = read(f"{title}\nx1,ρ/(g/cm3)\n0.1,1.195")
    columns = ("liquid_name", "other_name", "composition_of_other", "temperature_k")
    assert result.readings.select(columns).rows() == [(IL, other, True, 300)]


@pytest.mark.parametrize(
    "table",
    [
        *(beside(header, 0.1, 0.1) for header in ("LiTFSI", "xLi", "φ", "MWCNT (%)")),
        *(beside("sample", cell) for cell in ("IL+5%H2O", "IL/EtOH", "50% IL", "5 wt%", "1:1")),
        *(beside("notes", cell) for cell in ("+ DMSO", "water added", "0.5 M")),
        f"{TABLE}The sample contained 10 wt% of water.",
        f"{TABLE}Viscosities are for the equimolar mixture with ethanol",
        *(f"{title}\n{TABLE}" for title in ("LiTFSI 0.5M", "aq", "10 wt%")),
        f"Calibrated with water, 0.5 M LiTFSI\n{TABLE}",
        f"Salt,LiTFSI\n{TABLE}",
        f"Operator,Date,Water (wt%)\nJS,2021-03-04,20\n{TABLE}",
    ],
)
def test_signs_of_a_mixture(read, table):
    assert pure_values(read(table, liquid=IL)) == []


@pytest.mark.parametrize(
    "table",
    [
        f"{TABLE}Fit: ln η = A + B/T",
        f"{TABLE}The cell was washed with acetone and rinsed in ethanol",
        f"The cell was calibrated with 0.1 M KCl solution\n{TABLE}",
        beside("sample", "99 wt%", "low water"),
        beside("mood", "calculated", "happy"),
    ],
)
def test_what_is_no_sign(read, table):
    assert len(pure_values(read(table, liquid=IL))) == 2


def test_a_column_declared_pure_overrules_only_a_title_without_a_composition(read):
    def values(table):
        return pure_values(read(table, liquid=IL, columns=AS_PURE))

    assert pure_values(read(f"Before the binary mixtures were made\n{TABLE}", liquid=IL)) == []
    assert values(f"Before the binary mixtures were made\n{TABLE}") == ["90", "55"]
    assert values(f"With 20 wt% water\n{TABLE}") == []
    assert values(beside("x1", 0.5)) == []
    assert values(f"{TABLE}in ethanol\n300,9") == ["90", "55"]


@pytest.mark.parametrize(
    ("header", "kept", "other"),
    [
        ("origin", "experiment", "simulation"),
        ("source", "experiment", "MD"),
        ("method", "DMA 4500", "COSMO-RS"),
        ("is_predicted", "False", "True"),
        ("valid", "yes", "no"),
        ("outlier", "0", "1"),
        ("Data_quality_flag", "credible", "suspected_measurement_error"),
        ("state of matter", "liquid", "solid"),
        ("Sample Name", "IL", "Water check"),
    ],
)
def test_rows_that_are_no_measurement_of_the_liquid(read, header, kept, other):
    assert pure_values(read(beside(header, kept, other), liquid=IL)) == ["90"]


@pytest.mark.parametrize("header", ["Δp/MPa", "Pabs_bar", "Presure (MPa)", "pMPa"])
def test_a_column_that_may_be_the_pressure_is_not_ignored(read, header):
    table = beside(header, 50, 50)
    assert "may be the pressure" in read(table, liquid=IL).faults[0]["reason"]
    assert len(read(table, liquid=IL, columns=(f"{header}=ignore",)).points()) == 2


@pytest.mark.parametrize("header", ["Pc (bar)", "Psat/kPa", "KS/GPa"])
def test_other_pressures_are_ignored(read, header):
    assert read(beside(header, 5, 5), liquid=IL).column("pressure_mpa") == [None, None]


@pytest.mark.parametrize(
    "table",
    [
        f"Operator,Date,Pressure (MPa)\nJS,2021-03-04,50\n{TABLE}",
        f"{TABLE}The measurements were made at 50 MPa.",
    ],
)
def test_a_pressure_above_or_below_the_table(read, table):
    assert read(table, liquid=IL).column("pressure_mpa") == [50, 50]


def test_the_sample_temperature_is_preferred_to_the_set_one(read):
    table = "Set T (C),Sample T (C),η/cP\n25,26.3,95"
    assert read(table, liquid=IL).column("temperature_k") == [299.45]


def test_an_angular_frequency(read):
    table = "T/K,ω (rad/s),σ (S/m)\n300,6e6,0.4\n310,7e6,0.6"  # 0.95 and 1.11 MHz
    assert pure_values(read(table, liquid=IL)) == ["0.4"]


def test_a_title_on_a_transition_is_no_header(read):
    result = read(f"Melting points\nliquid,Tm/K\n{IL},200")
    assert result.readings.select("liquid_name", "printed_value").rows() == [(IL, "200")]


def test_a_solvent_with_its_identifier_is_one_component(read):
    table = beside("Solvent_name,Solvent_ID,x_IL", "ethanol,AALcwx,0.5")
    assert read(table, liquid=IL).column("other_name") == ["ethanol"]


def test_ions_as_a_list(read):
    table = beside("liquid", "\"['1-ethylpyridinium', 'bromide']\"")
    assert read(table).column("liquid_name") == ["1-ethylpyridinium bromide"]


def test_utf8_that_looks_encoded_twice_is_left_alone(read):
    assert read(beside("sample", "area 50 Å²"), liquid=IL).column("sample") == ["area 50 Å²"]


@pytest.mark.parametrize(
    "header",
    [
        *("x1 (mol/mol)", "x [-]", "w (g/g)", "x1'", "xs", "ω1", "c_salt", "saltConc", "IL_wt"),
        *("m_water (g)", "n(H2O)", "r (Li/EO)", "p_CO2 (bar)", "PEG400", "sulfolane", "Molenbruch"),
    ],
)
def test_headers_of_a_composition(read, header):
    assert pure_values(read(beside(header, 0.2, 0.2), liquid=IL)) == []


@pytest.mark.parametrize("header", ["free volume fraction", "Zc", "mass IL (g)"])
def test_headers_that_resemble_a_composition(read, header):
    assert pure_values(read(beside(header, 0.2, 0.2), liquid=IL)) == ["90", "60"]


def test_no_descriptor_of_rdkit_is_a_composition(read):
    values = Descriptors.CalcMolDescriptors(Chem.MolFromSmiles("CCCCn1cc[n+](C)c1.[Cl-]"))
    table = beside(",".join(values), ",".join(map(str, values.values())))
    assert pure_values(read(table, liquid=IL)) == ["90"]


@pytest.mark.parametrize(
    ("header", "cells", "values"),
    [
        ("Mixed in", "sulfolane", []),
        ("Other", "CC(=O)N(C)C", []),
        ("System", "binary", []),
        ("Purity", "50% in water", []),
        ("Name", "BMIMBF4/ACN 1:1", []),
        ("Source", "Predicted by GNN", []),
        ("Acid,Base", "acetic acid,1-methylimidazole", ["90"]),
        ("Purity", "99.5% in mass", ["90"]),
    ],
)
def test_words_beside_the_liquid(read, header, cells, values):
    assert pure_values(read(beside(f"IL,{header}", f"{IL},{cells}"))) == values


def test_a_fraction_with_a_unit(read):
    result = read(f"{IL} (1) + water (2)\n{beside('x1 (mol/mol)', 0.2)}")
    columns = ("composition_measure", "composition_of_other", "other_name")
    assert result.readings.select(columns).rows() == [("mole fraction", False, "water")]


@pytest.mark.parametrize(
    "title",
    [
        *("Viscosity vs concentration", "Effect of composition", "Ionogel", f"CO2-saturated {IL}"),
        *(f"{IL} in sulfolane", f"{IL} water 80:20", f"{IL} containing LiBF4", "Solvent,methanol"),
        *("Sample: BMIMBF4_EtOH_30", f"Table 3, Viscosity of {IL}, water, and their mixtures"),
        *("Viscosities from molecular dynamics", "Predictions", "MD"),
    ],
)
def test_titles_of_a_mixture_or_a_model(read, title):
    assert pure_values(read(f"{title}\n{TABLE}", liquid=IL)) == []


@pytest.mark.parametrize(
    "title",
    [
        *(f"{IL} in argon", "Chloride concentration 12 ppm, water 30 ppm", "With 99% purity"),
        *("Made by metathesis with NaBF4", "Measured with 0.1% repeatability"),
    ],
)
def test_titles_that_resemble_those_of_a_mixture(read, title):
    assert pure_values(read(f"{title}\n{TABLE}", liquid=IL)) == ["90", "55"]


@pytest.mark.parametrize(
    "column",
    [
        ("n_components", 1, 2),
        ("is_mixture", "false", "true"),
        ("blend", "neat", "with 20% PC"),
        ("experimental", "true", "false"),
        ("method", "capillary", "Green-Kubo"),
        ("data_type", "experimental", "synthetic"),
        ("note", "at 300 K", "at 320 K"),
    ],
)
def test_a_cell_that_excludes_its_row(read, column):
    assert pure_values(read(beside(*column), liquid=IL)) == ["90"]


@pytest.mark.parametrize(
    "header",
    [
        "T1 (K),ρ/(kg/m3),T2 (K),η/cP",
        "T (K),ρ/(kg/m3),T (K).1,η/cP",
        "Density T (K),ρ/(kg/m3),Viscosity T (K),η/cP",
        "Temp. density cell [K],ρ/(kg/m3),Temp. viscosity cell [K],η/cP",
    ],
)
def test_a_temperature_for_each_quantity(read, header):
    points = read(f"{header}\n300,1200,310,55", liquid=IL).points()
    assert [point[1:3] for point in points] == [("density", 300), ("viscosity", 310)]


def test_two_temperatures_that_nothing_pairs(read):
    table = "T DMA (K),ρ/(kg/m3),T Lovis (K),η/cP\n300,1200,{},55"
    assert "which temperature" in read(table.format(310), liquid=IL).faults[0]["reason"]
    assert read(table.format(300.02), liquid=IL).column("temperature_k") == [300, 300]


@pytest.mark.parametrize(
    ("table", "temperatures"),
    [
        ("T/K,η at 300 K (cP)\n300,90\n310,90", [300]),
        ("Drying temperature (K),η at 300 K (cP)\n340,90", [300]),
        ("η at 300 K (cP),note,liquid\n90,,bmimBF4\n55,at 310 K,bmimBF4", [300, 310]),
        ("1000/T (1/K),η/cP\n3.2,55\n2.5,5", [312.5, 400]),
        ("10^3/T / K^-1,η/cP\n3.2,55", [312.5]),
        ("T/K,1000/T,η/cP\n310,3.2,55", [310]),
    ],
)
def test_which_temperature_holds(read, table, temperatures):
    assert read(table, liquid=IL).column("temperature_k") == temperatures


@pytest.mark.parametrize("headers", ["σ'' (S/m),run", "η∞ (cP),run", "σ (S/m),log f (Hz)"])
def test_values_that_are_not_static(read, headers):
    assert pure_values(read(f"T/K,{headers}\n300,0.9,9", liquid=IL)) == []


def test_a_footnote_mark_on_a_name(read):
    assert read(beside("liquid", f"{IL}²")).column("liquid_name") == [IL]
