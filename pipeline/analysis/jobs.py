"""What a job is. A function becomes one through `@job`, in its subject's `job.py`."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import TypeVar

import pipeline.analysis
from pipeline.analysis.blas import single_blas_thread
from schemas.base import Table, Tables

Function = TypeVar("Function", bound=Callable[..., Tables])


@dataclass(frozen=True)
class Job:
    function: Callable[..., Tables]
    outputs: tuple[type[Table], ...]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def inputs(self) -> list[str]:
        """The tables that it reads: its positional parameters are named after them."""
        parameters = inspect.signature(self.function).parameters.values()
        return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]

    def run(self, tables: Tables) -> Tables:
        """The job's tables, validated."""
        with single_blas_thread():
            made = self.function(*(tables[name] for name in self.inputs))
        return {m.table(): m.check(m.conform(made[m.table()])) for m in self.outputs}

    def reads_from(self, other: "Job") -> bool:
        return any(model.table() in self.inputs for model in other.outputs)


_JOBS: dict[str, Job] = {}


def job(*outputs: type[Table]) -> Callable[[Function], Function]:
    """Make a function a job of the flow. It returns a frame for each of `outputs`, by name."""

    def register(function: Function) -> Function:
        _JOBS[function.__name__] = Job(function, outputs)
        return function

    return register


def all_jobs() -> list[Job]:
    """Every job, each after those whose tables it reads."""
    for subject in pkgutil.iter_modules(pipeline.analysis.__path__, "pipeline.analysis."):
        if subject.ispkg:
            importlib.import_module(f"{subject.name}.job")
    names = sorted(_JOBS)
    upstream = {name: [n for n in names if _JOBS[name].reads_from(_JOBS[n])] for name in names}
    return [_JOBS[name] for name in TopologicalSorter(upstream).static_order()]
