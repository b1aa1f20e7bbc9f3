import json
import threading
import time
from functools import partial

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.ingest.connection import ATTEMPTS
from pipeline.ingest.ilthermo import client
from pipeline.ingest.ilthermo.download import FAILURES_IN_A_ROW, fetch_ilthermo
from pipeline.ingest.ilthermo.releases import split_release, stated_release
from pipeline.ingest.ilthermo.settings import URL_VARIABLE, Filters, Server
from pipeline.ingest.inbox import parse, read_inbox
from schemas.errors import IonbaseError
from tests.ingest.builders import ilthermo_set
from tests.ingest.ilthermo.stand_in import respond, serve
from warehouse.workspace import Workspace

ERROR_PAGE = partial(respond, body=b"<html>Service unavailable</html>")


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with serve() as stand_in:
        monkeypatch.setenv(URL_VARIABLE, stand_in.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield stand_in


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture
def fetch(server, workspace):
    def run(*properties, pause_s=0, timeout_s=30, **filters):
        settings = Server(server.url, pause_s, timeout_s)
        return fetch_ilthermo(workspace, Filters(properties or ("density",), **filters), settings)

    return run


@pytest.fixture
def waits(monkeypatch):
    """The client's clock stands still, and its waits are noted instead of slept."""
    noted = []

    class Clock:
        monotonic = staticmethod(lambda: 0.0)
        sleep = staticmethod(noted.append)

    monkeypatch.setattr(client, "time", Clock)
    return noted


def files(workspace):
    return sorted(path for path in workspace.root.parent.rglob("*") if path.is_file())


def fetched(server):
    return sorted(query["set"] for query in server.asked("ilset"))


def test_the_command_fills_the_inbox_with_readable_sets(server, workspace):
    server.offer("aaaaa")
    server.offer("bbbbb", "Viscosity", record=ilthermo_set("Viscosity, Pa&#8226;s"))
    arguments = ["fetch", "ilthermo", "--pause", "0", "--workspace", str(workspace.root)]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0
    assert "2 downloaded" in result.stdout
    assert "2/2" in result.stderr
    assert set(read_inbox(workspace, parse).readings["property"]) == {"density", "viscosity"}


def test_filters_reach_the_server(server, fetch):
    server.offer("aaaaa")
    server.offer("bbbbb", ref="Tome et al. (2011)")
    fetch("Density", liquid="methylimid", author="Tome", year=2011)
    assert server.asked("ilsearch") == [
        {
            "cmp": "methylimid",
            "ncmp": "1",
            "year": "2011",
            "auth": "Tome",
            "keyw": "",
            "prp": "jBwV",
        }
    ]
    assert fetched(server) == ["bbbbb"]


@pytest.mark.parametrize("liquid", ["[C2mim][BF4]", "CCn1cc[n+](C)c1.F[B-](F)(F)F"])
def test_a_liquid_is_found_by_its_structure(server, fetch, liquid):
    server.offer("aaaaa")
    server.offer("bbbbb", name="1-butyl-3-methylimidazolium tetrafluoroborate")
    fetch(liquid=liquid)
    assert fetched(server) == ["aaaaa"]


def test_mixtures_are_not_downloaded(server, fetch):
    server.offer("aaaaa")
    server.rows[0][5] = "AADYJk"
    assert fetch().downloaded == 0


def test_names_are_safe_whatever_the_server_says(server, fetch, workspace):
    for set_id in ("aBcde", "AbCde", "../../up", "con"):
        server.offer(set_id, ref="../\x1b[2J" + "É/" * 300)
    fetch()
    assert len({path.name.lower() for path in files(workspace)}) == 4
    assert {path.parent for path in files(workspace)} == {workspace.inbox / "ilthermo" / "density"}


def test_a_second_fetch_asks_only_for_what_is_new_although_keys_changed(server, fetch):
    server.offer("aaaaa")
    fetch()
    server.keys = {"Activity": "jBwV", "Density": "zzzz", "Luminescence": "yyyy"}
    server.offer("bbbbb")
    outcome = fetch()
    assert (outcome.downloaded, outcome.skipped) == (1, 1)
    assert fetched(server) == ["aaaaa", "bbbbb"]


@pytest.mark.parametrize(
    ("notice", "release"),
    [
        ("&copy; 2006 NIST.<br>Updated on <b>June&nbsp;04, 2024</b>", "2024-06-04"),
        ("Since 1 Sept. 2013; last update: 6/4/2024", "2024-06-04"),
        ("2024-06-04T10:00", "2024-06-04"),
        ("&copy; 2024, version 2.0 of 13/13/2024", None),
    ],
)
def test_the_release_is_the_latest_date_of_the_notice(notice, release):
    assert stated_release(notice) == release


def test_each_release_is_fetched_once_and_recorded(server, fetch, workspace):
    server.offer("aaaaa")
    for server.notice in ("May 3, 2017", "May 3, 2017", "June 4, 2024", "June 4, 2024"):
        fetch()
    assert len(fetched(server)) == 2
    assert [split_release(path)[1] for path in files(workspace)] == ["2017-05-03", "2024-06-04"]


def test_sets_stored_without_a_release_are_kept_unless_their_paper_is_incomplete(
    server, fetch, workspace
):
    server.notice = "June 4, 2024"
    server.offer("aaaaa")
    server.offer("bbbbb", ref="Tome et al. (2011)")
    fetch()
    for path in files(workspace):
        path.rename(split_release(path)[0])
    server.offer("ccccc", ref="Tome et al. (2011)")
    fetch()
    assert fetched(server) == ["aaaaa", "bbbbb", "bbbbb", "ccccc"]


@pytest.mark.parametrize(
    ("declared", "used", "author"),
    [
        ("ISO-8859-1", "latin-1", "Tomé"),
        ("ISO-8859-1", "utf-8", "Tomé"),
        ("ISO-8859-2", "iso8859-2", "Domańska"),
        ("UTF-16", "utf-16", "Domańska"),
        ("unheard-of", "utf-8", "Domańska"),
    ],
)
def test_listings_and_sets_are_decoded_as_they_declare(
    server, fetch, workspace, declared, used, author
):
    def encoded(reply):
        body = json.dumps(reply, ensure_ascii=False).encode(used)
        return [partial(respond, body=body, headers={"Content-Type": f"a/b; charset={declared}"})]

    server.offer("aaaaa")
    server.offer("bbbbb", ref=author)
    query = {"prp": "jBwV", "cmp": "", "auth": "", "year": ""}
    server.failures["ilsearch"] = encoded(server.reply("ilsearch", query))
    server.failures["aaaaa"] = encoded(ilthermo_set(ref={"full": author}))
    server.failures["bbbbb"] = [partial(respond, status=404)]
    with pytest.raises(IonbaseError, match=f"set bbbbb of {author}:"):
        fetch()
    assert read_inbox(workspace, parse).readings["citation"][0] == author


def test_an_id_given_to_another_set_is_fetched_beside_the_old(server, fetch, workspace):
    server.offer("aaaaa")
    fetch()
    server.rows.clear()
    server.offer("aaaaa", ref="Tome et al. (2011)")
    fetch()
    assert len(files(workspace)) == 2


@pytest.mark.parametrize("call", ["ilprpls", "ilsearch", "aaaaa"])
@pytest.mark.parametrize(
    "failure",
    [
        ERROR_PAGE,
        partial(respond, body=b'{"message": "busy"}'),
        partial(respond, status=503),
        partial(respond, body=b'{"data": [', headers={"Content-Length": 500}),
        lambda handler: None,
    ],
    ids=["page", "shape", "503", "cut", "closed"],
)
def test_a_transient_failure_is_tried_again(server, fetch, workspace, call, failure):
    server.offer("aaaaa")
    server.failures[call] = [failure]
    fetch()
    assert [json.loads(path.read_bytes())["data"] for path in files(workspace)] == [
        ilthermo_set()["data"]
    ]


def test_a_persistent_failure_loses_one_set_until_the_next_fetch(server, fetch, workspace):
    server.offer("aaaaa")
    server.offer("bbbbb")
    server.failures["aaaaa"] = [ERROR_PAGE] * ATTEMPTS
    with pytest.raises(IonbaseError, match=r"1 downloaded.*1 failed.*aaaaa.*error page"):
        fetch()
    assert len(files(workspace)) == 1
    assert str(fetch()) == "1 downloaded, 1 already in the inbox"


def test_a_silent_or_trickling_server_times_out(server, fetch):
    released = threading.Event()

    def trickle(handler):
        respond(handler, headers={"Content-Length": 10**6})
        while not released.is_set():
            handler.wfile.write(b" ")
            time.sleep(0.01)

    server.failures["ilprpls"] = [lambda _: released.wait(), trickle] * ATTEMPTS
    with pytest.raises(IonbaseError, match=r"no reply within 0\.1 s"):
        fetch(timeout_s=0.1)
    released.set()


def test_requests_are_paced_and_retries_back_off(server, fetch, waits):
    server.offer("aaaaa")
    busy = partial(respond, status=429, headers={"Retry-After": 50})
    server.failures["aaaaa"] = [ERROR_PAGE, ERROR_PAGE, busy]
    fetch(pause_s=1)
    assert waits == [0, 1, 1, 3, 9, 50]


def test_a_long_pause_that_the_server_asks_for_ends_the_fetch(server, fetch):
    server.failures["ilsearch"] = [partial(respond, status=429, headers={"Retry-After": 3600})]
    with pytest.raises(IonbaseError, match="pause of 3600 s"):
        fetch("density", "viscosity")
    assert len(server.asked("ilsearch")) == 1


def test_a_server_that_refuses_everything_ends_the_fetch(server, fetch):
    for number in range(3 * FAILURES_IN_A_ROW):
        server.offer(f"set{number}")
        server.failures[f"set{number}"] = [partial(respond, status=403)]
    with pytest.raises(IonbaseError, match="status 403"):
        fetch()
    assert len(fetched(server)) == FAILURES_IN_A_ROW


def test_errors_in_a_reply_are_reported(server, fetch):
    server.failures["ilsearch"] = [partial(respond, body=b'{"errors": ["Bad year"], "res": []}')]
    with pytest.raises(IonbaseError, match="Bad year"):
        fetch()


def test_a_property_that_is_not_known_here_or_there_is_reported(server, fetch):
    with pytest.raises(IonbaseError, match="Choose from density"):
        fetch("colour")
    assert server.requests == []
    with pytest.raises(IonbaseError, match="lists conductivity under no name"):
        fetch("conductivity")


@pytest.mark.parametrize("url", ["", "127.0.0.1/ILT2", "file:///tmp", "http://127.0.0.1:port"])
def test_an_address_must_be_one(url):
    with pytest.raises(IonbaseError, match="no web address"):
        Server(url)


def test_a_real_search_reply_is_understood(server, fetch, corpus):
    real = (corpus.parent / "reference" / "ilthermo-search-reply.json").read_bytes()
    rows = json.loads(real)["res"]
    server.sets = {row[0]: ilthermo_set() for row in rows}
    server.failures["ilsearch"] = [partial(respond, body=real)]
    fetch(liquid="[C2mim][BF4]")
    name = "1-ethyl-3-methylimidazolium tetrafluoroborate"
    assert fetched(server) == sorted(row[0] for row in rows if row[8:] == [name])


def test_melting_points_are_fetched_by_default_and_by_name(server, fetch, workspace):
    label = "Normal melting temperature"
    server.keys[label] = "LPuZ"
    record = ilthermo_set(dhead=[[f"{label}, K"]], data=[[["287.6"]]], phases=["Crystal", "Liquid"])
    server.offer("AbCdE", label, record=record)
    assert fetch_ilthermo(workspace, Filters(), Server(server.url, 0)).downloaded == 1
    assert fetch("melting_temperature").skipped == 1
    assert read_inbox(workspace, parse).readings["property"].to_list() == ["melting_temperature"]
