"""Jobs register here. Their order follows from the tables that they read and write."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

import pipeline.analysis
from schemas.base import Table, Tables

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Works as `map` does, perhaps on other machines."""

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

    def run(self, tables: Tables, mapper: Mapper = map) -> Tables:
        """The job's validated tables. A job that works in batches takes the keyword `mapper`."""
        batched = "mapper" in inspect.signature(self.function).parameters
        keywords = {"mapper": mapper} if batched else {}
        # BLAS's threads spin on a busy machine, tenfold, and their number moves the last digits.
        with threadpool_limits(limits=1, user_api="blas"):
            made = self.function(*(tables[name] for name in self.inputs), **keywords)
        return {m.table(): m.check(m.conform(made[m.table()])) for m in self.outputs}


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
    makers = {model.table(): name for name, one in _JOBS.items() for model in one.outputs}
    needs = {
        name: sorted({makers[table] for table in _JOBS[name].inputs if table in makers})
        for name in sorted(_JOBS)
    }
    return [_JOBS[name] for name in TopologicalSorter(needs).static_order()]
