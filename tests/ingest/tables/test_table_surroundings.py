"""What titles, footnotes and columns of unknown name say of the values. The numbers are made up."""

import pytest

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
