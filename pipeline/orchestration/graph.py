"""The graph of jobs. `python -m pipeline.orchestration.graph` draws it for the docs."""

from dataclasses import dataclass

from pipeline.analysis.jobs import Job, all_jobs

CURATE = "curate"


@dataclass(frozen=True)
class Node:
    job: Job
    upstream: tuple[str, ...]
    """Names of the nodes whose tables it reads."""

    @property
    def name(self) -> str:
        return self.job.name


def job_graph() -> list[Node]:
    """Each node after those that it reads from."""
    jobs = all_jobs()
    computed = {model.table() for job in jobs for model in job.outputs}
    nodes = []
    for job in jobs:
        upstream = [other.name for other in jobs if job.reads_from(other)]
        reads_curated = not computed.issuperset(job.inputs)
        nodes.append(Node(job, (*[CURATE] * reads_curated, *upstream)))
    return nodes


def as_mermaid() -> str:
    """Every job's tables are published; only the arrows from the last jobs are drawn."""
    nodes = job_graph()
    read = {name for node in nodes for name in node.upstream}
    edges = [("parse", CURATE)]
    edges += [(name, node.name) for node in nodes for name in node.upstream]
    edges += [(node.name, "publish") for node in nodes if node.name not in read]
    return "\n".join(["flowchart LR", *(f"    {source} --> {target}" for source, target in edges)])


if __name__ == "__main__":
    print(as_mermaid())
