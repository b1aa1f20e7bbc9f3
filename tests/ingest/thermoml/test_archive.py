"""An archive in the shape of NIST's, at a small part of its size."""

import json
import tracemalloc

import pytest
from typer.testing import CliRunner

from benchmarks import thermoml_archive as generated
from pipeline.cli.main import app
from pipeline.ingest import inbox, limits
from pipeline.ingest.thermoml import screening
from tests.ingest.builders import INCHI, NAME, block, read, thermoml, zipped
from warehouse.workspace import Workspace

PAPERS = 96


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """In an inbox, and large enough to stay on disk."""
    monkeypatch.setattr(inbox, "_MAX_HELD_ARCHIVE_BYTES", 1000)
    (tmp_path / "inbox").mkdir()
    generated.write_archive(tmp_path / "inbox/ThermoML.tgz", PAPERS)
    return tmp_path / "inbox/ThermoML.tgz"


def test_an_archive_is_streamed_and_each_paper_is_read_once(archive, tmp_path, monkeypatch):
    monkeypatch.setattr(generated, "SALT_EVERY", 48)
    generated.write_archive(archive, PAPERS)
    tracemalloc.start()
    try:
        parsed = inbox.read_inbox(Workspace(tmp_path), inbox.parse)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    unpacked = (generated.XML_BYTES + generated.JSON_BYTES) / generated.PAPERS * PAPERS
    assert peak < unpacked / 5
    assert parsed.readings.filter(table_name="set 1").height == 2 * generated.PURE_POINTS
    reasons = dict(parsed.rejections["reason"].value_counts().rows())
    assert reasons[screening.JSON_TWIN] == PAPERS
    assert reasons[screening.NO_SALT] == PAPERS - 2 - len(generated.MALFORMED)
    assert parsed.rejections.filter("fault")["file"].to_list() == [
        f"inbox/ThermoML.tgz/10.1021/paper{number}.xml" for number in generated.MALFORMED
    ]


def test_an_archive_on_disk_is_added_once_though_past_the_limit_for_a_file(
    archive, tmp_path, monkeypatch
):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MIB)
    with archive.open("ab") as file:
        file.write(bytes(limits.MIB))
    arguments = ["add", str(archive), "--workspace", str(tmp_path / "other")]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    assert "is there already" in CliRunner().invoke(app, arguments).stderr
    assert [path.read_bytes() for path in inbox.walk(tmp_path / "other/inbox")] == [
        archive.read_bytes()
    ]


def test_the_real_archive_is_within_the_limits_and_twice_it_is_not():
    budget = limits.UnpackBudget()

    def declare():
        for _ in range(generated.PAPERS):
            budget.add("a.xml", generated.XML_BYTES // generated.PAPERS)
            budget.add("a.json", generated.JSON_BYTES // generated.PAPERS)

    declare()
    with pytest.raises(limits.LimitError):
        declare()


@pytest.mark.parametrize(
    ("name", "formula", "inchi", "passed_over"),
    [
        ("pyridine", "C5H5N", "InChI=1S/C5H5N/c1-2-4-6-5-3-1/h1-5H", True),
        ("sodium chloride", "ClNa", "InChI=1S/ClH.Na/h1H;/q;+1/p-1", True),
        ("ethylamine nitrate", "C2H8N2O3", "InChI=1S/C2H7N.HNO3/c1-2-3;2-1(3)4", False),
        ("ethylammonium formate", "C3H9NO2", "InChI=1S/C3H9NO2/c1-2-4-6-3-5", False),
        ("N,N-dimethylformamide", "C3H7NO", "", True),
        ("ethylamine nitrate", "C2H8N2O3", "", False),
        ("EAN", "C2H8N2O3", "", False),
    ],
)
def test_a_paper_is_passed_over_only_if_no_compound_can_be_a_salt(
    name, formula, inchi, passed_over
):
    xml = thermoml(block(), block()).replace(NAME, name).replace(INCHI, inchi)
    readings, rejections = read(xml.replace("C6H11BF4N2", formula))
    assert readings.is_empty() == passed_over
    assert rejections["n_points"].to_list() == ([2] if passed_over else [])


def test_a_json_form_without_its_xml_asks_for_it():
    _, rejections = read(zipped({"a.json": json.dumps({"Citation": {}, "Compound": []})}))
    assert rejections["reason"].to_list() == [screening.JSON_FORM]
