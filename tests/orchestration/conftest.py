import subprocess
import sys

import pytest

from tests.support import environment


@pytest.fixture(scope="session")
def team_server(tmp_path_factory):
    """The settings that lead to a Prefect server, on loopback, that the tests share."""
    script = (
        "import pathlib, sys\n"
        "from pipeline.orchestration.prefect_settings import prefect_for\n"
        "from warehouse.workspace import Workspace\n"
        "with prefect_for(Workspace(pathlib.Path(sys.argv[1])), scheduling=True) as server:\n"
        "    server.wait_until_ready()\n"
        "    print(server.address, server.password, flush=True)\n"
        "    sys.stdin.read()"
    )
    command = [sys.executable, "-c", script, tmp_path_factory.mktemp("team")]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment()
    ) as server:
        address, password = server.stdout.readline().split()
        assert address.startswith("http://127.0.0.1:")
        yield {"PREFECT_API_URL": f"{address}/api", "PREFECT_API_AUTH_STRING": password}


@pytest.fixture
def cluttered(tmp_path):
    """A folder whose name a URL would misread, with files that Python or Prefect would obey."""
    folder = tmp_path / "%41 #1 $HOME [a]"
    folder.mkdir()
    for module in ("pipeline", "uvicorn", "prefect", "schemas"):
        (folder / f"{module}.py").write_text("open(__file__ + '.ran', 'w'); raise SystemExit(9)")
    (folder / ".env").write_text("PREFECT_API_URL=http://127.0.0.1:9/api\n")
    (folder / "prefect.toml").write_text("this is [not TOML")
    return folder


@pytest.fixture
def outside(tmp_path):
    """The home and temporary folders, which must stay empty."""
    folder = tmp_path / "outside"
    folder.mkdir()
    return folder
