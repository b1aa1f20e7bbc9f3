"""The NIST readers and the download know a property only through its definition."""

from dataclasses import replace

import pytest

from pipeline.ingest.files import read_files
from pipeline.ingest.ilthermo.download import fetch_ilthermo
from pipeline.ingest.ilthermo.settings import Filters, Server
from pipeline.ingest.inbox import parse, read_inbox
from pipeline.ingest.parsed import Options
from schemas.properties import PROPERTIES, NistNames
from tests.ingest.builders import block, definition, ilthermo_set, thermoml
from tests.ingest.ilthermo.stand_in import serve
from warehouse.workspace import Workspace

NAME = "Isobaric coefficient of expansion"


@pytest.fixture(autouse=True)
def expansivity(monkeypatch):
    nist = NistNames(thermoml_group="VolumetricProp", thermoml_label=f"{NAME}, 1/K")
    new = replace(PROPERTIES["density"], name="expansivity", unit="1/K", nist=nist, other_forms=())
    monkeypatch.setitem(PROPERTIES, new.name, new)


def test_it_is_read_from_thermoml():
    content = thermoml(block(definition(f"{NAME}, 1/K"))).encode()
    readings = read_files([(content, "a.xml", Options())]).readings
    assert readings.select("property", "printed_unit").unique().rows() == [("expansivity", "1/K")]


@pytest.mark.parametrize(("label", "unit"), [("1/K", "1/K"), ("K<SUP>-1</SUP>", "K^-1")])
def test_it_is_fetched_from_ilthermo_and_read(tmp_path, monkeypatch, label, unit):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    workspace = Workspace(tmp_path)
    with serve() as server:
        server.keys[NAME] = "xPnS"
        server.offer("aaaaa", NAME, record=ilthermo_set(f"{NAME}, {label}"))
        fetch_ilthermo(workspace, Filters(), Server(server.url, pause_s=0))
    readings = read_inbox(workspace, parse).readings
    assert readings.select("property", "printed_unit").unique().rows() == [("expansivity", unit)]
