"""`ionbase schedule`."""

from typing import Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, WorkspaceOption
from pipeline.cli.session import DaskOption, log, session
from pipeline.ingest.ilthermo.settings import Filters, Server
from schemas.errors import IonbaseError
from schemas.transitions import find_quantity

_YEAR_S = 366 * 86400


def schedule(
    cron: Annotated[
        str | None, typer.Option(metavar="EXPR", help="When to run, such as '0 3 * * *'.")
    ] = None,
    every: Annotated[
        int | None, typer.Option(metavar="SECONDS", min=1, max=_YEAR_S, help="Or how often.")
    ] = None,
    timezone: Annotated[
        str, typer.Option(metavar="NAME", help="The time zone of --cron, such as Europe/Lisbon.")
    ] = "UTC",
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Fetch from ILThermo before each run.")
    ] = False,
    properties: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Fetch only this; may be repeated."),
    ] = None,
    liquid: Annotated[
        str | None, typer.Option(metavar="NAME", help="Fetch only this liquid.")
    ] = None,
    dask: DaskOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Run on a schedule, until Ctrl-C or SIGTERM."""
    if (cron is None) == (every is None):
        raise IonbaseError("Say when to run: either --cron EXPR or --every SECONDS.")
    if (properties or liquid) and not fetch:
        raise IonbaseError("--property and --liquid say what to fetch, so they need --fetch.")
    filters = None
    if fetch:
        from pipeline.ingest.proxies import proxy_for

        proxy_for(Server().url)  # Refuses a wrong address or proxy now, and not every night.
        filters = Filters(tuple(map(find_quantity, properties or ())), liquid)

    with session(workspace, scheduling=True) as (place, server):
        import asyncio
        from dataclasses import asdict

        from pipeline.flows import scheduled_run
        from pipeline.orchestration.prefect_settings import send_last_messages
        from pipeline.orchestration.schedules import serve, timetable
        from pipeline.orchestration.servers import OwnServer

        when = timetable(cron, every, timezone)
        server.wait_until_ready()
        if isinstance(server, OwnServer):
            password = server.save_password()
            print(f"Prefect's UI: {server.address}", flush=True)
            log.info("It asks for the password in %s, which only you can read.", password)
        parameters = {
            "workspace": str(place.root),
            "fetch": filters and asdict(filters),
            "dask": dask,
        }
        asyncio.run(serve(scheduled_run, parameters, when, place, server))
        send_last_messages()
    log.info("Stopped.")
