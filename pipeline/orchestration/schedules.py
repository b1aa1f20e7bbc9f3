"""A deployment of the scheduled flow, served until a signal ends it."""

import asyncio
import logging
import signal
import socket
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import available_timezones

from prefect import Flow, get_client
from prefect.client.schemas.schedules import CronSchedule
from prefect.runner import Runner
from prefect.runtime import deployment
from prefect.schedules import Cron, Interval, Schedule
from prefect.states import Cancelled
from prefect.types.entrypoint import EntrypointType

from pipeline.orchestration.servers import OwnServer, TeamServer
from schemas.errors import IonbaseError, plain_message
from warehouse.digests import digest
from warehouse.workspace import Workspace

_POLL_S = 5.0
_RETRY_S = 30

log = logging.getLogger("ionbase")


def timetable(cron: str | None, every_s: int | None, timezone: str) -> Schedule:
    if timezone != "UTC" and timezone not in available_timezones():
        raise IonbaseError(f"{timezone!r} is no time zone; give one like Europe/Lisbon or UTC.")
    if cron is None:
        return Interval(timedelta(seconds=every_s or 0), timezone=timezone)
    try:
        CronSchedule(cron=cron)
    except ValueError as error:
        raise IonbaseError(
            f"{cron!r} is no cron expression. Give minute, hour, day, month and weekday: "
            "'0 3 * * *' is every day at 03:00."
        ) from error
    return Cron(cron, timezone=timezone)


def deployment_name(workspace: Workspace) -> str:
    """The same at each start, and unlike that of any other workspace on a team's server."""
    return f"workspace-{digest([socket.gethostname(), str(workspace.root)])[:8]}"


async def serve(
    flow: Flow[..., Any],
    parameters: dict[str, Any],
    schedule: Schedule,
    workspace: Workspace,
    server: OwnServer | TeamServer,
) -> None:
    """Serve one run at a time, and outlast a team's server that goes away for a while."""
    name = deployment_name(workspace)
    stop = asyncio.Event()
    loop = asyncio.get_running_loop()

    def on_signal(*_: object) -> None:
        loop.call_soon_threadsafe(stop.set)

    while not stop.is_set():
        runner = Runner(name=name, limit=1, query_seconds=_POLL_S, prefetch_seconds=_POLL_S)
        try:
            await runner.aadd_flow(
                flow,
                name=name,
                schedule=schedule,
                paused=False,
                # A file's path would be made relative, which fails across Windows' drives.
                entrypoint_type=EntrypointType.MODULE_PATH,
                parameters=parameters,
                description=f"Keeps {workspace.root} on {socket.gethostname()} up to date.",
            )
            serving = asyncio.create_task(runner.start(webserver=False))
            await asyncio.sleep(0)  # The runner sets a handler of its own, which ours replaces.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, on_signal)
            log.info("Serving the deployment %s/%s. Ctrl-C stops it.", flow.name, name)
            while not serving.done():
                await asyncio.wait([serving], timeout=0.2)
                if stop.is_set() and runner.started:
                    await runner.astop()
            await serving
        except Exception as error:
            server.raise_if_stopped()
            if not stop.is_set():
                log.warning("Lost Prefect's server; trying again. %s", plain_message(error))
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), _RETRY_S)


def cancel_overdue_runs() -> None:
    """The run that starts now does the work of all that are due, so no backlog builds up."""
    if deployment.id is None:
        return
    with get_client(sync_client=True) as client:
        for run in client.get_scheduled_flow_runs_for_deployments(
            [deployment.id], scheduled_before=datetime.now(UTC)
        ):
            if run.auto_scheduled:
                client.set_flow_run_state(run.id, Cancelled(message="An earlier run did its work."))
