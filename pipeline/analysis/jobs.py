"""What a job is. A function becomes one through `@job`, in its subject's `job.py`."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from typing import TypeVar

import pipeline.analysis
from pipeline.analysis.blas import single_blas_thread
from pipeline.analysis.partitions import concatenate, has_rows, rows_on
from schemas.base import Table, Tables
from schemas.catalog import published_tables
from schemas.properties import PROPERTIES

Function = TypeVar("Function", bound=Callable[..., Tables])


@dataclass(frozen=True)
class Job:
    function: Callable[..., Tables]
    outputs: tuple[type[Table], ...]
    partitions: Mapping[str, tuple[str, ...]]
    """For each property that is computed on its own, those that it reads; or empty."""

    @property
    def name(self) -> str:
        return self.function.__name__

    @cached_property
    def inputs(self) -> list[str]:
        """The tables that it reads: its positional parameters are named after them."""
        parameters = inspect.signature(self.function).parameters.values()
        return [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]

    @property
    def parts(self) -> Sequence[str | None]:
        """The names of its partitions; None stands for the whole of a job that has none."""
        return tuple(self.partitions) or (None,)

    @property
    def is_published(self) -> bool:
        """If not, its tables are defined outside `schemas`, and only other jobs read them."""
        return all(model.table() in published_tables() for model in self.outputs)

    def run(self, tables: Tables) -> Tables:
        """The whole job."""
        return concatenate([self.compute(self.select(tables, part), part) for part in self.parts])

    def select(self, tables: Tables, partition: str | None) -> Tables:
        """All that the job, or one partition of it, depends on."""
        inputs = {name: tables[name] for name in self.inputs}
        return inputs if partition is None else rows_on(inputs, self.partitions[partition])

    def compute(self, inputs: Tables, partition: str | None) -> Tables:
        """The tables that follow from what `select` gave, validated."""
        if partition is not None and not has_rows(inputs, partition):
            return {model.table(): model.from_rows() for model in self.outputs}
        is_told = "property_name" in inspect.signature(self.function).parameters
        with single_blas_thread():
            made = self.function(**inputs, **({"property_name": partition} if is_told else {}))
        return {m.table(): m.check(m.conform(made[m.table()])) for m in self.outputs}

    def reads_from(self, other: "Job") -> bool:
        return any(model.table() in self.inputs for model in other.outputs)


_JOBS: dict[str, Job] = {}


def job(
    *outputs: type[Table],
    by_property: bool | Collection[str] = False,
    informed_by: Mapping[str, Collection[str]] | None = None,
) -> Callable[[Function], Function]:
    """Make a function a job of the flow. It returns a frame for each of `outputs`, by name.

    With `by_property` it is called and cached for each property, or each of those given, and sees
    only that one's rows. `informed_by` adds other properties' rows; a keyword-only parameter
    `property_name` then tells which to compute.
    """
    names = PROPERTIES if by_property is True else by_property or ()
    partitions = {name: (name, *(informed_by or {}).get(name, ())) for name in names}

    def register(function: Function) -> Function:
        _JOBS[function.__name__] = Job(function, outputs, partitions)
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
