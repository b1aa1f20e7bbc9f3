"""`ionbase run`."""

import gc

from pipeline.cli.options import DEFAULT_WORKSPACE, WorkspaceOption
from pipeline.cli.session import DaskOption, session
from warehouse.workspace import Workspace


def run(dask: DaskOption = None, workspace: WorkspaceOption = DEFAULT_WORKSPACE) -> None:
    """Read the papers and the inbox, fit, compare and publish."""
    with session(workspace) as (place, server):
        from pipeline.analysis.jobs import all_jobs
        from pipeline.flows import run_pipeline
        from pipeline.ingest.bundled import read_papers
        from pipeline.orchestration.prefect_settings import send_last_messages

        # Both are done once in a process, so do them while the server starts.
        all_jobs()
        read_papers()
        gc.freeze()  # Spares every later collection the walk through all that was imported.
        server.wait_until_ready()
        try:
            summary = run_pipeline(place.root, dask)
        finally:
            send_last_messages()
    print(summary.text(Workspace(workspace)))
