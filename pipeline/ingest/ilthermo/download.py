"""Download ILThermo's data sets of pure compounds into the inbox."""

import random
import time
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.ingest.connection import FetchError, report
from pipeline.ingest.ilthermo.client import IlthermoClient, Reply, connect
from pipeline.ingest.ilthermo.releases import release_seen_now, split_release, with_release
from pipeline.ingest.ilthermo.search import DatasetListing, read_catalogue, search, wanted_liquid
from pipeline.ingest.ilthermo.settings import Filters, Server
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS, find_quantity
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
        report(f"Failed: {message}")


def fetch_ilthermo(workspace: Workspace, filters: Filters, server: Server) -> FetchSummary:
    """Fetch what the inbox lacks. After trying everything, raise if anything is still missing."""
    refuse_newer_format(workspace)
    summary = FetchSummary()
    with connect(server) as client:
        listings, release = _find_datasets(client, filters, summary)
        missing = _missing(workspace.inbox, listings, release)
        summary.skipped = len(listings) - len(missing)
        report(f"{len(listings)} data sets match, {len(missing)} to download.")
        _download(client, missing, summary)
    if summary.failures:
        raise IonbaseError(
            f"The fetch is incomplete: {summary}, {len(summary.failures)} failed (last: "
            f"{summary.failures[-1]}). Fetch again to get the rest."
        )
    return summary


def _find_datasets(
    client: IlthermoClient, filters: Filters, summary: FetchSummary
) -> tuple[list[DatasetListing], str | None]:
    """The sets that pass the filters, and their release if the service states it."""
    asked = list(dict.fromkeys(map(find_quantity, filters.properties)))
    liquid = wanted_liquid(filters.liquid)
    try:
        keys, release = read_catalogue(client)
    except FetchError as error:
        raise IonbaseError(
            printable(f"ILThermo at {client.server.url} gave no list of properties: {error}.")
        ) from error
    if release:
        report(f"ILThermo's release is of {release}.")
    listings: dict[str, DatasetListing] = {}
    searched = set()
    for name in asked or [*PROPERTIES, *filter(keys.__contains__, TRANSITIONS)]:
        if name not in keys:
            absent = f"ILThermo lists {name} under no name that ionbase knows"
            if asked or not keys:
                summary.fail(absent)
            else:
                report(f"Warning: {absent}.")
        # One search can list melting and glass temperatures, so the transitions share a folder.
        folder = "phase_transitions" if name in TRANSITIONS else name
        for key in [key for key in keys.get(name, []) if key not in searched]:
            searched.add(key)
            report(f"Searching for {name}...")
            try:
                listings |= {
                    each.set_id: each for each in search(client, folder, key, filters, liquid)
                }
            except FetchError as error:
                summary.fail(f"search for {name}: {error}")
    return list(listings.values()), release


def _missing(
    inbox: Path, listings: list[DatasetListing], stated: str | None
) -> dict[Path, DatasetListing]:
    """The sets to download, by the paths that record their release."""
    stored = defaultdict(set)
    for path in filter(_is_downloaded, (inbox / "ilthermo").rglob("*.json")):
        plain, release = split_release(path)
        stored[plain].add(release)
    # A paper's sets on one liquid must be of one release, or they would pass for versions.
    papers: dict[tuple[str, ...], dict[Path, DatasetListing]] = defaultdict(dict)
    for each in listings:
        papers[each.property, each.reference, each.compound][inbox / each.path()] = each
    now = release_seen_now()
    missing: dict[Path, DatasetListing] = {}
    for sets in papers.values():
        # Ids change with each release, so sets that were stored without one are still current.
        if all(None in stored[path] for path in sets):
            continue
        earlier = [release for path in sets for release in stored[path] if release]
        release = stated or max(earlier, default=now)
        missing |= {
            with_release(path, release): each
            for path, each in sets.items()
            if release not in stored[path]
        }
    return missing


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
                report(f"No data set is arriving; {len(missing) - done} sets were not tried.")
                return
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
            summary.downloaded += 1
            failed_in_a_row = 0
        now = time.monotonic()
        if done in (1, len(missing)) or now - reported >= _PROGRESS_EVERY_S:
            minutes = (now - started) / done * (len(missing) - done) / 60
            report(f"{done}/{len(missing)}" + (f", {minutes:.0f} min left" if minutes >= 1 else ""))
            reported = now


def _is_downloaded(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _is_data_set(reply: Reply) -> bool:
    return all(isinstance(reply.get(part), list) for part in ("components", "dhead", "data"))
