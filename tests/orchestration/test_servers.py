"""The start of ionbase's own Prefect server, when it does not go the usual way."""

import os

import httpx
import psutil
import pytest

from pipeline.orchestration import servers
from pipeline.orchestration.prefect_settings import prefect_for
from schemas.errors import IonbaseError
from tests.support import environment
from warehouse.workspace import Workspace

# Only in the process that ionbase starts; Prefect's own command is consistent with itself.
RENAMED_INTERNALS = """
import sys
if "server_process" in " ".join(sys.orig_argv):
    sys.modules["prefect.server.database"] = None
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts a server whose Python first runs the given code."""

    def with_startup_code(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        monkeypatch.setattr(os, "environ", environment(PYTHONPATH=tmp_path))
        monkeypatch.setattr("tempfile.tempdir", None)
        return prefect_for(Workspace(tmp_path))

    return with_startup_code


def test_without_prefects_internals_its_command_starts_the_server(start, tmp_path):
    before = set(psutil.Process().children(recursive=True))
    with start(RENAMED_INTERNALS) as server:
        server.wait_until_ready()
        started = set(psutil.Process().children(recursive=True)) - before
        assert any(process.cmdline()[2:5] == ["prefect", "server", "start"] for process in started)
        url, login = f"{server.address}/api/hello", tuple(server.password.split(":"))
        assert httpx.get(url, trust_env=False).status_code == 401
        assert httpx.get(url, auth=login, trust_env=False).status_code == 200
    assert psutil.wait_procs(started, timeout=30)[1] == []


def test_the_wait_for_a_server_ends(start, monkeypatch):
    monkeypatch.setattr(servers, "START_TIMEOUT_S", 0.5)
    hangs = "import filelock, time\nfilelock.FileLock = lambda path: time.sleep(600)"
    with start(hangs) as server, pytest.raises(IonbaseError, match=r"did not start within 0\.5 s"):
        server.wait_until_ready()


def test_on_windows_ctrl_c_is_kept_from_the_server_by_a_process_group():
    """CREATE_NEW_PROCESS_GROUP is 0x200; Windows has no sessions, and ignores that option."""
    assert servers.shielded_from_ctrl_c("win32") == {"creationflags": 0x200}
