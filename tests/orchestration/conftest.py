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
