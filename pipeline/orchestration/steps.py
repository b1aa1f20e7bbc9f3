"""The computing steps of a run, as plain functions from upstream results to their own."""

import gc
import logging
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.analysis.partitions import concatenate
from pipeline.curation.curate import curate
from pipeline.ingest.parsed import Parsed
from pipeline.orchestration.cache import Cache, frame_digest
from pipeline.orchestration.graph import Node
from pipeline.orchestration.name_cache import keep_names, load_names
from pipeline.orchestration.parse_cache import read_inbox_cached
from pipeline.orchestration.workers import Workers
from schemas.base import Tables
from warehouse.workspace import Workspace

log = logging.getLogger("ionbase")


@dataclass(frozen=True)
class StepResult:
    tables: Tables
    cached: bool = False

    def __str__(self) -> str:
        sizes = ", ".join(f"{name} ({frame.height:,} rows)" for name, frame in self.tables.items())
        return f"{'Read from the cache' if self.cached else 'Computed'}: {sizes}."


def parse_inbox(workspace: Workspace, workers: Workers) -> StepResult:
    log.info("Reading and validating the papers and the inbox")
    parsed, cached = read_inbox_cached(workspace, workers)
    return StepResult({"readings": parsed.readings, "rejections": parsed.rejections}, cached)


def curate_readings(workspace: Workspace, inbox: StepResult) -> StepResult:
    load_names(workspace)
    # Taken out of the result, which Prefect would keep in memory until the flow ends.
    curated = curate(workspace, Parsed(inbox.tables.pop("readings"), inbox.tables["rejections"]))
    keep_names(workspace)
    gc.collect()  # Reference cycles still hold large frames of the steps in between.
    return StepResult({name: frame.rechunk() for name, frame in curated.items()})


def compute_job(
    node: Node, upstream: Sequence[StepResult], cache: Cache, workers: Workers
) -> StepResult:
    """The job's tables, which are computed only if those that it reads have changed."""
    read = ({n: f for n, f in one.tables.items() if n in node.job.inputs} for one in upstream)
    inputs = node.job.select(concatenate(read), node.partition)
    key = [node.name, *map(frame_digest, inputs.values())]
    if (tables := cache.read(key)) is not None:
        return StepResult(tables, cached=True)
    workers.announce(f"Computing: {node.job.name.replace('_', ' ')}")
    return StepResult(cache.write(key, workers.call(node.job.compute, inputs, node.partition)))


def all_tables(results: Sequence[StepResult]) -> Tables:
    return concatenate(result.tables for result in results)
