"""What the first release stored on a Prefect server for a schedule must still start a run."""

import socket
from pathlib import PurePosixPath

from tests.support import ROOT, environment, python
from warehouse.workspace import Workspace

# A worker loads the flow from the stored path, and passes it the stored parameters.
START = """
import sys
from prefect.flows import load_flow_from_entrypoint
flow = load_flow_from_entrypoint(sys.argv[1])
fetch = {"properties": ["density"], "liquid": None, "author": None, "year": None}
given = flow.validate_parameters({"workspace": "/srv/data", "fetch": fetch, "dask": None})
print(flow.name, given["workspace"], *given["fetch"].properties)
"""


def test_its_entry_point_and_parameters_still_serve(tmp_path):
    entrypoint = f"{ROOT / 'pipeline/flows.py'}:scheduled_run"
    settings = environment(PREFECT_HOME=tmp_path, DO_NOT_TRACK=1)
    assert python(START, entrypoint, env=settings) == "ionbase-schedule /srv/data density\n"


def test_its_deployment_is_resumed_and_not_doubled(monkeypatch):
    from pipeline.orchestration.schedules import deployment_name

    monkeypatch.setattr(socket, "gethostname", lambda: "lab")
    assert deployment_name(Workspace(PurePosixPath("/srv/data"))) == "workspace-f691eb3e"
