"""The graph of jobs. `python -m pipeline.orchestration.graph` draws it for the docs."""

from dataclasses import dataclass
from itertools import groupby

from pipeline.analysis.jobs import Job, all_jobs
from schemas.base import Tables

CURATE = "curate"


@dataclass(frozen=True)
class Node:
    """A job, or its partition for one property."""

    job: Job
    partition: str | None
    upstream: tuple[str, ...]
    """Names of the nodes whose tables it reads."""

    @property
    def name(self) -> str:
        return f"{self.job.name}[{self.partition}]" if self.partition else self.job.name


def job_graph(curated: Tables) -> list[Node]:
    """Each node after those that it reads from. A property without data gets no partition."""
    present = {
        name
        for frame in curated.values()
        if "property" in frame
        for name in frame["property"].unique()
    }
    jobs = all_jobs()
    nodes: list[Node] = []
    for job in jobs:
        # One partition always runs, so that the job's tables exist.
        for partition in [part for part in job.parts if part in present] or job.parts[:1]:
            upstream = [node.name for node in nodes if _is_read(node, job, partition)]
            nodes.append(Node(job, partition, (*[CURATE] * _reads_curated(job, jobs), *upstream)))
    return nodes


def nodes_by_job(graph: list[Node]) -> list[list[str]]:
    """The names of the nodes whose results together make published tables, curation first."""
    published = (node for node in graph if node.job.is_published)
    groups = groupby(published, key=lambda node: node.job.name)
    return [[CURATE], *([node.name for node in nodes] for _, nodes in groups)]


def as_mermaid() -> str:
    """Of the arrows to `publish`, only those from the last jobs are drawn."""
    jobs = all_jobs()
    edges = [("parse", CURATE)]
    for job in jobs:
        edges += [(CURATE, job.name)] * _reads_curated(job, jobs)
        edges += [(other.name, job.name) for other in jobs if job.reads_from(other)]
    read = {source for source, _ in edges}
    edges += [(job.name, "publish") for job in jobs if job.name not in read]
    lines = [f"{job.name}[[{job.name}]]" for job in jobs if job.partitions]
    lines += [f"{source} --> {target}" for source, target in edges]
    return "\n    ".join(["flowchart LR", *lines])


def _is_read(node: Node, job: Job, partition: str | None) -> bool:
    """A partition needs only some partitions of a job that is split in the same way."""
    if partition is not None and partition in node.job.partitions:
        return job.reads_from(node.job) and node.partition in job.partitions[partition]
    return job.reads_from(node.job)


def _reads_curated(job: Job, jobs: list[Job]) -> bool:
    return not {model.table() for other in jobs for model in other.outputs}.issuperset(job.inputs)


if __name__ == "__main__":
    print(as_mermaid())
