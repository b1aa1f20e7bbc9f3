import io
import json
import re
import zipfile
from dataclasses import replace

import polars as pl
import pytest
from lxml import etree
from polars.testing import assert_frame_equal
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.curate import curate
from pipeline.reports.exports.bibtex import write_bibtex
from pipeline.reports.exports.safe_names import safe_name
from schemas.catalog import published_tables
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.curated import Sources
from schemas.properties import PROPERTIES, NistNames
from tests.ingest.builders import (
    DENSITY,
    TEMPERATURE,
    component,
    ilthermo_set,
    read,
)
from warehouse.draft import open_draft
from warehouse.workspace import Workspace

ORIGIN = ["file", "table_name", "file_row", "printed_value", "printed_unit"]
OTHER = "other2020-1-1"


def other_set(label, value, phase="Liquid", **changes):
    """A set of a source that is not bundled, so that only the export can bring it back."""
    reference = {"full": "Other, A. (2020) J. Tests 1, 1-2.", "title": "<C4> & \x01 ]]>"}
    head, data = [TEMPERATURE, [label, phase]], [[["298.15"], [value, "0.001"]], [["303"], [value]]]
    return ilthermo_set(label, phase, **({"ref": reference, "dhead": head, "data": data} | changes))


SETS = [
    other_set(DENSITY, "1305.50", "Metastable liquid", constr=["Pressure of 7.5 MPa"]),
    other_set("Molar volume, m3/mol", "1.55e-4", expmeth="Data sheet"),
    other_set("Viscosity, Pa*s", "0.06669", components=[component(sample=["water-saturated"])]),
    other_set("Electrical conductivity, S/m", "0.0887", expmeth=None),
    other_set("Speed of sound, m/s", "1227"),
    other_set("Heat capacity at constant pressure, J/K/mol", "308.1"),
    other_set("Refractive index (Na D-line)", "1.42599"),
    other_set("Refractive index", "1.42", constr=["Wavelength of 632.8 nm"]),
    other_set("Surface tension liquid-gas, N/m", "0.050"),
    other_set("Thermal conductivity, W/m/K", "0.18", components=[component("salt no. 7")]),
]
CORRECTIONS = f"""source,liquid,property,temperature_k,column_name,old,new,reason
{OTHER},[C2mim][BF4],speed_of_sound,303,value,1227,,"a  ""doubt"" <&>"
{OTHER},[C2mim][BF4],heat_capacity,303,value,308.1,309.25,misprint
"""


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("export"))
    workspace.inbox.mkdir()
    (workspace.inbox / "sets.json").write_text(json.dumps(SETS))
    workspace.corrections.write_text(CORRECTIONS)
    tables = curate(workspace)
    with open_draft(workspace) as draft:
        with draft.replacing() as load:
            load({name: model.from_rows() for name, model in published_tables().items()} | tables)
        draft.publish()
    return workspace, tables


@pytest.fixture(scope="module")
def export(published):
    def run(*arguments):
        command = ["export", *map(str, arguments), "--workspace", str(published[0].root)]
        return CliRunner().invoke(app, command)

    return run


@pytest.fixture(scope="module")
def everything(export, tmp_path_factory):
    path = tmp_path_factory.mktemp("exported") / "all.zip"
    assert export("thermoml", "--output", path).exit_code == 0
    return path.read_bytes()


def test_every_file_is_valid_thermoml(everything, published, corpus):
    schema = etree.XMLSchema(file=corpus.parent / "reference" / "ThermoML.xsd")
    with zipfile.ZipFile(io.BytesIO(everything)) as archive:
        assert len(archive.namelist()) == published[1]["measurements"]["source"].n_unique()
        for name in archive.namelist():
            schema.assertValid(etree.fromstring(archive.read(name)))


def test_the_reader_gets_back_every_point_with_its_marks(everything, published):
    tables = published[1]
    points = tables["measurements"].join(tables["datasets"], on="dataset_id")
    points = points.join(tables["liquids"], on="liquid").rename({"name": "liquid_name"})
    readings, rejections = read(everything)
    found = readings.with_columns(
        source="source_key",
        value=pl.col("printed_value").cast(pl.Float64),
        uncertainty="printed_uncertainty",
        pressure_assumed=pl.col("pressure_mpa").is_null(),
        pressure_mpa=pl.col("pressure_mpa").fill_null(STANDARD_PRESSURE_MPA),
    )
    shared = [name for name in points.columns if name in found.columns and name not in ORIGIN]
    assert rejections.is_empty()
    assert {"flag", "kind", "quoted_by", "sample", "water_saturated"} < set(shared)
    assert_frame_equal(found[shared], points[shared], check_row_order=False, check_exact=True)


def test_another_workspace_builds_the_same_rows_from_the_export(everything, published, tmp_path):
    second = Workspace(tmp_path)
    second.inbox.mkdir()
    (second.inbox / "all.zip").write_bytes(everything)
    before, after = published[1], curate(second)
    other = before["measurements"].filter(source=OTHER)
    assert (other.height, other["property"].n_unique(), other["flag"].count()) == (20, 8, 1)
    for table in ("measurements", "datasets", "liquids"):
        assert_frame_equal(*(each[table].drop(ORIGIN, strict=False) for each in (after, before)))
    # XML cannot hold the control character in one title.
    assert_frame_equal(after["sources"].drop("title"), before["sources"].drop("title"))


def test_another_optical_property_keeps_its_label_and_wavelength(export, monkeypatch):
    nist = NistNames(thermoml_group="Optical", thermoml_label="Another property")
    optical = replace(PROPERTIES["refractive_index"], nist=nist)
    monkeypatch.setitem(PROPERTIES, optical.name, optical)
    written = etree.fromstring(
        export("thermoml", "--source", OTHER, "--property", optical.name).stdout_bytes
    )
    assert {label.text for label in written.iter("{*}ePropName")} == {"Another property"}
    assert {"589.3", "632.8"} <= {value.text for value in written.iter("{*}nVarValue")}


def test_printed_zeros_are_kept(export):
    result = export("thermoml", "--source", OTHER, "--property", "density")
    assert "1305.50" in read(result.stdout_bytes)[0]["printed_value"]


@pytest.mark.parametrize("liquid", ["[C2mim][BF4]", "CCn1cc[n+](C)c1.F[B-](F)(F)F"])
def test_filters_combine(export, published, liquid):
    result = export("thermoml", "--source", "10.1021/JE700205N", "--liquid", liquid)
    expected = published[1]["measurements"].filter(source="gardas2007", liquid="[C2mim][BF4]")
    assert read(result.stdout_bytes)[0].height == expected.height == 96


def test_a_folder_gets_one_file_a_source(export, tmp_path):
    export("thermoml", "--source", OTHER, "--source", "gardas2007", "-o", tmp_path / "new")
    assert {path.name for path in (tmp_path / "new").iterdir()} == {
        f"{OTHER}.xml",
        "gardas2007.xml",
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "holds one"),
        (["--source", "gardas"], "Near it: gardas2007"),
        (["--source", "x' OR '1'='1"], "no source"),
        (["--property", "colour"], "Choose from"),
        (["--source", "gardas2007", "--property", "viscosity"], "No measurement matches"),
    ],
)
def test_a_selection_that_cannot_be_written_writes_nothing(export, tmp_path, arguments, message):
    result = export("thermoml", *arguments, "-o", tmp_path / "out.xml")
    assert message in str(result.exception)
    assert not any(tmp_path.iterdir())


def test_bibtex_cites_the_sources_of_the_selection(export):
    entries = export("bibtex", "--liquid", "[C2mim][BF4]", "--property", "speed of sound").stdout
    assert re.findall(r"(?m)^@\w+\{(.*),$", entries) == [OTHER]
    gardas = export("bibtex", "--source", "gardas2007").stdout
    assert gardas.startswith(
        "@article{gardas2007,\n  author = {Gardas, R. L. and Freire, M. G. and"
    )
    assert "  volume = {52},\n  pages = {1881--1888},\n  doi = {10.1021/je700205n},\n}" in gardas


def test_bibtex_says_when_the_reference_rests_on_other_sources(export):
    asked = "bibtex", "--liquid", "[C2mim][BF4]", "--property", "density"
    assert "--evaluation reference" in export(*asked).stderr
    for only in ("workspace", "reference"):
        assert "--evaluation" not in export(*asked, "--evaluation", only).stderr


def test_users_text_stays_text_in_bibtex():
    row = {
        "source": "Lab 3/b},",
        "citation": "50 % of $x_1$ }\n@misc{a, \\input{b}",
        "authors": "Salt and Sons; Other, A.",
        "doi": "10.1000/a_b}",
    }
    head, *fields, _ = write_bibtex(Sources.from_rows([row]).to_dicts()).splitlines()
    assert re.fullmatch(r"@misc\{lab-3-b-[0-9a-f]{8},", head)
    assert fields == [
        "  author = {{Salt and Sons} and Other, A.},",
        r"  howpublished = {50 \% of \$x\_1\$ \textbraceright{} @misc\textbraceleft{}a, "
        r"\textbackslash{}input\textbraceleft{}b\textbraceright{}},",
        "  doi = {10.1000/a_b%7D},",
    ]


def test_names_neither_collide_nor_leave_their_folder():
    keys = ["lab", "Lab", "../lab", "l a b", "nul", "实验", "", "x" * 300]
    names = [safe_name(key) for key in keys]
    assert len(set(names)) == len(keys)
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9-]{2,90}", name) and name != "nul" for name in names)
