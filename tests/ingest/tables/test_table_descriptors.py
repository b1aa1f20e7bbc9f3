"""Liquids, sources and samples; the flags; and ionbase's own exports."""

import io

import polars as pl
import pytest

from pipeline.ingest.tables.points.exports import NOT_COMPARABLE

A, B = "[C2mim][NTf2]", "[C2mim][BF4]"


def rows(header, *cells):
    return f"T/K;η/cP;{header}\n" + "".join(f"{300 + i}.15;30.5;{c}\n" for i, c in enumerate(cells))


def test_no_liquid_is_a_fault_with_its_remedy(read):
    [fault] = read(rows("note", "", "")).faults
    assert "--liquid" in fault["reason"]
    assert (fault["file_row"], fault["n_points"]) == (2, 2)


def test_one_forgotten_name_is_not_filled_in(read):
    assert read(rows("liquid", A, A, "", B, B)).faults[0]["file_row"] == 4


def test_flag_that_contradicts_the_file_is_a_fault(read):
    result = read(rows("liquid", A), liquid=B)
    assert result.readings.is_empty()
    assert "--liquid" in result.faults[0]["reason"]


def test_flag_may_be_another_name_of_the_same_liquid(read):
    assert read(rows("liquid", A), liquid="[emim][Tf2N]").column("liquid_name") == [A]


def test_flag_explains_the_only_name_if_that_is_unknown(read):
    result = read(rows("liquid", "IL-7"), liquid=A)
    assert result.column("liquid_name") == [A]
    assert result.notices[0]["content"] == "IL-7"


def test_flag_or_smiles_declares_a_salt(read):
    result = read(
        rows("liquid;SMILES", f"{A};", f"{A};", "other;C[NH3+].[Cl-]", ";"), liquid="mine"
    )
    assert result.column("declared_salt") == [False, False, True, True]


@pytest.mark.parametrize(
    ("header", "cell", "found"),
    [
        ("source", "gardas2007", ("gardas2007", None, None)),
        ("source", "Gardas et al. (2007)", (None, "Gardas et al. (2007)", None)),
        ("Reference", "https://doi.org/10.1021/JE060247X", (None, None, "10.1021/je060247x")),
        ("DOI", "10.1021/je060247x", (None, None, "10.1021/je060247x")),
        ("Ref.", "this work", (None, None, None)),
    ],
)
def test_reference(read, header, cell, found):
    readings = read(rows(header, cell), liquid=A).readings
    assert readings.select("source_key", "citation", "doi").row(0) == found


@pytest.mark.parametrize(
    ("cells", "keys"),
    [
        (["Gardas et al. (2007)"], ["mine"]),
        (["Gardas et al. (2007)", "this work"], [None, "mine"]),
        (["gardas2007"], ["gardas2007"]),
    ],
)
def test_source_flag(read, cells, keys):
    assert read(rows("source", *cells), liquid=A, source="mine").column("source_key") == keys


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("water / ppm", "<100"),
        ("Water content", "100 ppm"),
        ("H2O (wt%)", "0.01"),
        ("water_mass_fraction", "0.0001"),
        ("w_w·10³", "0.10"),
    ],
)
def test_water(read, header, cell):
    assert read(rows(header, cell), liquid=A).column("water_mass_fraction") == [1e-4]


def test_statements_above_the_table(read):
    result = read(
        f"Sample: {A}\nMethod;rolling ball\nPurity: 99.5 %\nWater content (ppm);100\n"
        f"DOI: 10.1021/je060247x\nDate;2024-01-05\n\n{rows('note', '')}"
    )
    assert result.points("method", "purity", "water_mass_fraction", "doi") == [
        (A, "viscosity", 300.15, None, 0.0305, "rolling ball", "99.5 %", 1e-4, "10.1021/je060247x")
    ]


def test_supplier_above_the_table_is_no_source(read):
    assert read(f"Source: Iolitec\n{rows('note', '')}", liquid=A).column("source_key") == [None]


def test_saturated_and_supercooled_samples(read):
    result = read(
        rows("sample;phase", "dried;l", "water-saturated;liquid", "b;supercooled"), liquid=A
    )
    assert result.column("water_saturated") == [False, True, False]
    assert result.column("metastable") == [False, False, True]


def export(**changes):
    row = {
        "measurement_id": "m1",
        "dataset_id": "d1",
        "source": "gardas2007",
        "liquid": A,
        "property": "density",
        "temperature_k": 293.15,
        "pressure_mpa": 0.101325,
        "value": 1526.0,
        "uncertainty": 1.0,
        "coverage_factor": 2.0,
        "wavelength_nm": None,
        "pressure_assumed": False,
        "water_saturated": False,
        "flag": None,
        "comparable": True,
        "printed_value": "1.5260",
        "printed_unit": "g/cm³",
        "file_row": 7,
    }
    return row | changes


def saved(frame, as_parquet):
    file = io.BytesIO()
    frame.write_parquet(file) if as_parquet else frame.write_csv(file)
    return file.getvalue()


@pytest.mark.parametrize("as_parquet", [False, True])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {"printed_value": "1.5260", "printed_unit": "g/cm³", "printed_uncertainty": 0.001}),
        ({}, {"table_name": "d1", "source_key": "gardas2007", "coverage_factor": 2, "flag": None}),
        ({"value": 1525.0}, {"printed_value": "1525.0", "printed_unit": "kg/m³"}),
        ({"pressure_assumed": True}, {"pressure_mpa": None}),
        ({"water_saturated": True, "comparable": False}, {"water_saturated": True, "flag": None}),
        ({"flag": "'-3 % off", "comparable": False}, {"flag": "-3 % off"}),
        ({"comparable": False}, {"flag": NOT_COMPARABLE}),
        (
            {"property": "refractive_index", "value": 1.423, "wavelength_nm": 632.8},
            {"printed_unit": "1", "wavelength_nm": 632.8},
        ),
        ({"property": "speed_of_sound", "value": 1240.0}, {"printed_unit": "m/s"}),
    ],
)
def test_export_reads_back(read, as_parquet, changes, expected):
    result = read(saved(pl.DataFrame([export(**changes)]), as_parquet))
    assert result.rejections.is_empty()
    assert result.readings.select(*expected).to_dicts() == [expected]


def test_selection_of_an_export(read):
    frame = pl.DataFrame([export()]).select("liquid", "property", "temperature_k", "value")
    assert read(saved(frame, False)).points() == [(A, "density", 293.15, None, 1526.0)]


def test_value_under_other_names_needs_its_unit(read):
    assert (
        "no unit"
        in read(f"liquid,property,T/K,value\n{A},viscosity,293.15,38.6").faults[0]["reason"]
    )


def test_answers_of_get_are_not_measurements(read):
    result = read(f"liquid,property,temperature_k,value,basis\n{A},density,293.15,1526.0,measured")
    assert result.readings.is_empty()


def test_long_tables_of_the_corpus(read, corpus):
    for name, count in (("viscosity-2024.csv", 23_127), ("conductivity-2024.csv", 8_278)):
        result = read((corpus / name).read_bytes())
        expected = pl.read_csv(corpus / name, infer_schema=False)
        assert result.rejections.is_empty()
        found = result.readings.sort("file_row")
        assert found.height == count
        assert found["citation"].to_list() == expected["reference"].to_list()
        assert (found["printed_value"].cast(float) == expected[:, 6].cast(float)).all()
        assert found["pressure_mpa"].null_count() == expected["p / kPa"].null_count()


def test_an_unknown_column_that_the_values_follow_may_be_the_pressure(read):
    def table(title, steps):
        rows = (f"293.15,{x},{rho}" for x, rho in zip(steps, (1526.0, 1533.0, 1540.1), strict=True))
        return read("\n".join([f"T/K,{title},ρ/(kg/m³)", *rows]), liquid=A)

    assert table("load", (0.1, 10, 20)).faults[0]["content"] == "load"
    assert len(table("vial", (1, 2, 3)).points()) == 3
    assert len(table("vial", (7, 3, 12)).points()) == 3


@pytest.mark.parametrize(
    ("remark", "flagged"),
    [
        ("outlier", True),
        ("Bubble; do not use", True),
        ("no stirring; discarded", True),
        ("not an outlier", False),
        ("repeated next day", False),
    ],
)
def test_a_remark_that_rejects_its_row_flags_it(read, remark, flagged):
    table = f"T/K,ρ/(kg/m³),Remarks\n293.15,1526.0,\n303.15,1541.9,{remark}\n"
    points = read(table, liquid="[C2mim][NTf2]").points("flag")
    assert [point[-2:] for point in points] == [
        (1526.0, None),
        (1541.9, remark if flagged else None),
    ]
