"""Download ILThermo's data sets of pure compounds into the inbox."""

import random
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.ingest.ilthermo.client import FetchError, IlthermoClient, Reply, connect
from pipeline.ingest.ilthermo.search import DatasetListing, property_keys, search, wanted_liquid
from pipeline.ingest.ilthermo.settings import Filters, Server
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES, find_property
from schemas.wording import printable
from warehouse.atomic import write_atomically
from warehouse.query import refuse_newer_format
from warehouse.workspace import Workspace

FAILURES_IN_A_ROW = 8
"""So many consecutive failures mean that the service is down, so the fetch stops."""
_PROGRESS_EVERY_S = 5
"""Often enough to show progress without filling a log."""


@dataclass
class FetchSummary:
    downloaded: int = 0
    skipped: int = 0
    failures: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.downloaded} downloaded, {self.skipped} already in the inbox"

    def fail(self, message: str) -> None:
        self.failures.append(printable(message))
        _log(f"Failed: {message}")


def fetch_ilthermo(workspace: Workspace, filters: Filters, server: Server) -> FetchSummary:
    """Fetch what the inbox lacks. After trying everything, raise if anything is still missing."""
    refuse_newer_format(workspace)
    summary = FetchSummary()
    with connect(server) as client:
        listings = _find_datasets(client, filters, summary)
        missing = {
            path: each
            for each in listings
            if not _is_downloaded(path := workspace.inbox / each.path())
        }
        summary.skipped = len(listings) - len(missing)
        _log(f"{len(listings)} data sets match, {len(missing)} to download.")
        _download(client, missing, summary)
    if summary.failures:
        raise IonbaseError(
            f"The fetch is incomplete: {summary}, {len(summary.failures)} failed (last: "
            f"{summary.failures[-1]}). Fetch again to get the rest."
        )
    return summary


def _find_datasets(
    client: IlthermoClient, filters: Filters, summary: FetchSummary
) -> list[DatasetListing]:
    asked = list(dict.fromkeys(map(find_property, filters.properties)))
    liquid = wanted_liquid(filters.liquid)
    try:
        keys = property_keys(client)
    except FetchError as error:
        raise IonbaseError(
            printable(f"ILThermo at {client.server.url} gave no list of properties: {error}.")
        ) from error
    listings: dict[str, DatasetListing] = {}
    for name in asked or PROPERTIES:
        if name not in keys:
            absent = f"ILThermo lists {name} under no name that ionbase knows"
            if asked or not keys:
                summary.fail(absent)
            else:
                _log(f"Warning: {absent}.")
        for key in keys.get(name, []):
            _log(f"Searching for {name}...")
            try:
                listings |= {
                    each.set_id: each for each in search(client, name, key, filters, liquid)
                }
            except FetchError as error:
                summary.fail(f"search for {name}: {error}")
    return list(listings.values())


def _download(
    client: IlthermoClient, missing: dict[Path, DatasetListing], summary: FetchSummary
) -> None:
    started = reported = time.monotonic()
    failed_in_a_row = 0
    # In a new order each time, so that sets that always fail cannot block the others.
    queue = random.sample(list(missing.items()), len(missing))
    for done, (path, listing) in enumerate(queue, 1):
        try:
            _, content = client.get("ilset", {"set": listing.set_id}, _is_data_set)
        except FetchError as error:
            summary.fail(f"set {listing.set_id[:20]} of {listing.reference[:60]}: {error}")
            failed_in_a_row += 1
            if failed_in_a_row == FAILURES_IN_A_ROW:
                _log(f"No data set is arriving; {len(missing) - done} sets were not tried.")
                return
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
            summary.downloaded += 1
            failed_in_a_row = 0
        now = time.monotonic()
        if done in (1, len(missing)) or now - reported >= _PROGRESS_EVERY_S:
            minutes = (now - started) / done * (len(missing) - done) / 60
            _log(f"{done}/{len(missing)}" + (f", {minutes:.0f} min left" if minutes >= 1 else ""))
            reported = now


def _is_downloaded(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _is_data_set(reply: Reply) -> bool:
    return all(isinstance(reply.get(part), list) for part in ("components", "dhead", "data"))


def _log(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)
