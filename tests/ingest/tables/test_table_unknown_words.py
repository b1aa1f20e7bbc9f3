"""What is not understood leads to a refusal, not to a pure point. The numbers are made up."""

import pytest

IL = "[C4mim][BF4]"
TABLE = "T/K,η/cP\n300,90\n310,55\n"
AS_PURE = ("η/cP=viscosity of the pure liquid / cP",)


def constant(header, cell):
    return f"T/K,η/cP,{header}\n300,90,{cell}\n310,55,{cell}"


def at_one_state(header, first, second, value):
    return f"T/K,η/cP,{header}\n300,90,{first}\n300,{value},{second}"


@pytest.mark.parametrize(
    ("header", "table"),
    [
        *((header, constant(header, 0.3)) for header in ("FEC", "y2", "fluid share")),
        *((header, constant(header, 2)) for header in ("M", "Lithium", "ZnCl2", "QQ (%)")),
        *((header, constant(header, 20)) for header in ("p_sat (bar)", "Normal pressure (MPa)")),
        ("notes", constant("notes", "some sulfolane left in")),
        ("grade", at_one_state("grade", "alpha", "beta", 40)),
    ],
)
def test_a_doubtful_column_is_refused_until_it_is_ignored(read, header, table):
    refused = read(table, liquid=IL)
    assert refused.readings.is_empty()
    assert [fault["content"] for fault in refused.faults] == [header]
    assert len(read(table, liquid=IL, columns=(f"{header}=ignore",)).points()) == 2


@pytest.mark.parametrize(
    "table",
    [
        constant("M", 226.02),
        constant("p_sat (kPa)", 0.001),
        constant("Normal pressure (Pa)", 3),
        constant("gap (mm)", 0.5),
        *(constant(header, 0.5) for header in ("confidence", "feature_1")),
        f"{IL} in comparison with literature\n{TABLE}",
        f"{TABLE}Chloride below 100 ppm (AgNO3 test). Reference fluids: water, n-heptane",
        f"liquid,T/K,η/cP,note\n{IL},300,90,kept at 60 C for 48 h\n{IL},310,55,dried at 60 C 2 h",
        constant("a1,a2,a3,a4,a5", "0.1,0.2,0.3,0.4,0.5"),
        constant("notes", "rinsed with acetone"),
        at_one_state("grade", "alpha", "beta", 88),
        at_one_state("record id", "ab", "cd", 40),
        "T/K,η/cP,qq\n300,90,0.46\n310,55,0.48",
        f"{IL} with increasing temperature\n{TABLE}",
        at_one_state("sample", "1", "2", 40),
        "liquid,T/K,η/cP,qq\nbmimBF4,300,90,0.3\nbmimPF6,300,250,0.4",
        *(f"{title}\n{TABLE}" for title in ("Prepared as in ref. 12", "BMIMBF4-dry", "T in deg C")),
    ],
)
def test_what_raises_no_doubt(read, table):
    result = read(table, liquid=IL)
    assert result.faults == []
    assert result.column("pressure_mpa") == [None, None]


@pytest.mark.parametrize(
    "table",
    [
        *(f"{title}\n{TABLE}" for title in ("BMIMBF4-PC", f"{IL} in Solvesso", f"{IL} (40%)")),
        *(f"{title}\n{TABLE}" for title in ("BMIMBF4:G4", f"{IL} confined in silica")),
        f"{TABLE}Each vial also held ZnCl2.",
        at_one_state("sample", "QQ10", "QQ40", 40),
    ],
)
def test_a_doubtful_text_is_refused_until_the_liquid_is_called_pure(read, table):
    refused = read(table, liquid=IL)
    assert refused.readings.is_empty()
    assert "if the liquid is pure" in refused.faults[0]["reason"]
    assert len(read(table, liquid=IL, columns=AS_PURE).points()) == 2


@pytest.mark.parametrize(
    "table",
    [
        constant("liquid", "BMIMBF4-PC"),
        constant("Amine", 0.3),
        constant("liquid,smiles", "BMIMBF4-PC,CCCCn1cc[n+](C)c1.F[B-](F)(F)F"),
        constant("liquid,Amine", f"{IL},monoethanolamine"),
        "T/K,σ (S/m),excitation (GHz)\n300,0.9,2",
    ],
)
def test_no_pure_point(read, table):
    assert read(table, liquid=IL).readings.is_empty()
