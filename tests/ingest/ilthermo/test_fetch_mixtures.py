"""`fetch ilthermo --mixtures`, against a stand-in server on loopback."""

import pytest

from pipeline.ingest.ilthermo.download import fetch_ilthermo
from pipeline.ingest.ilthermo.settings import Filters, Server
from tests.ingest.builders import NAME
from tests.ingest.ilthermo.stand_in import serve
from warehouse.workspace import Workspace


@pytest.mark.parametrize(
    ("filters", "wanted"),
    [
        ({}, {"pure"}),
        ({"mixtures": True}, {"pure", "binary", "other"}),
        ({"mixtures": True, "liquid": "[C2mim][BF4]"}, {"pure", "binary"}),
    ],
)
def test_binary_mixtures_come_only_when_asked_for(filters, wanted, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    others = {"binary": [NAME], "other": ["choline chloride"], "ternary": [NAME, "ethanol"]}
    with serve() as server:
        server.offer("pure")
        for set_id, names in others.items():
            server.offer(set_id, name="water")
            server.rows[-1] += names
        fetch_ilthermo(
            Workspace(tmp_path), Filters(("density",), **filters), Server(server.url, 0, 30)
        )
        assert {query["set"] for query in server.asked("ilset")} == wanted
        assert ("2" in {query["ncmp"] for query in server.asked("ilsearch")}) == bool(filters)
