"""Whole commands against an empty Prefect flow: `python -m benchmarks.speed [LINE ...]`.

Cold is a first start, on which Prefect makes its database; warm is a later one. The lines that
need the corpus read the folder that IONBASE_CORPUS names. A missed limit gives exit status 1.
A run of every line writes its table into the manual.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

import polars as pl
import psutil

from benchmarks.corpus import BESIDE, corpus_folder, fill_inbox
from benchmarks.manual import write_table
from benchmarks.synthetic import write_repeats
from pipeline.orchestration.prefect_settings import default_to_no_telemetry
from warehouse.workspace import Workspace

IONBASE = Path(sysconfig.get_path("scripts"), "ionbase")
EMPTY_FLOW = "from prefect import flow\n@flow\ndef empty(): pass\nempty()"
NEW_TABLE = "T / K,density / (kg/m3)\n293.15,1526.9\n303.15,1516.3\n313.15,1505.6\n323.15,1495.1\n"
GB = 1e9


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float
    """Bytes resident at the peak, in the command and its children together."""

    def then(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, max(self.memory, other.memory))


Result = tuple[str, float, float, str, float | None]
"""The work, its figure, the figure that it is set against, their unit and the ratio's limit."""


def measure(*command: str | Path, cwd: Path, **variables: str) -> Cost:
    environment = {k: v for k, v in os.environ.items() if k != "PREFECT_API_URL"} | variables
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=cwd, env=environment, stdout=output, stderr=output)
        for tick in count():
            if process.poll() is not None:
                break
            if tick % 10 == 0:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        if process.returncode:
            output.seek(0)
            sys.exit(f"{subprocess.list2cmdline(command)} failed:\n{output.read()[-2000:]}")
    return Cost(seconds, peak)


def _cpu_s_of_children() -> float:
    """Of those that have ended."""
    return os.times().children_user + os.times().children_system


def _import_jobs() -> None:
    from pipeline.analysis.jobs import all_jobs

    all_jobs()


class Bench:
    """Each line is a method. What several lines need is measured once."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        self.numbers = count()

    def best(self, work: Callable[[], Cost]) -> Cost:
        return min((work() for _ in range(self.repeats)), key=lambda cost: cost.seconds)

    def ionbase(self, workspace: str, *arguments: str | Path) -> Cost:
        return measure(IONBASE, *arguments, cwd=self.folder, IONBASE_WORKSPACE=workspace)

    def first_run(self, workspace: str, *files: Path) -> Cost:
        shutil.rmtree(self.folder / workspace, ignore_errors=True)
        adding = self.ionbase(workspace, "add", *files) if files else Cost(0, 0)
        return adding.then(self.ionbase(workspace, "run"))

    def empty_flow(self, cold: bool) -> Cost:
        home = self.folder / "prefect"
        if cold:
            shutil.rmtree(home, ignore_errors=True)
        return measure(
            *(sys.executable, "-c", EMPTY_FLOW),
            cwd=self.folder,
            PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS="300",
        )

    @cached_property
    def cold_s(self) -> float:
        return self.best(lambda: self.empty_flow(cold=True)).seconds

    @cached_property
    def warm_s(self) -> float:
        if not (self.folder / "prefect").exists():
            self.empty_flow(cold=True)
        return self.best(lambda: self.empty_flow(cold=False)).seconds

    @cached_property
    def corpus_files(self) -> list[Path]:
        return sorted(corpus_folder().iterdir())

    @cached_property
    def corpus_cost(self) -> Cost:
        return self.best(lambda: self.first_run("corpus", *self.corpus_files))

    def on_corpus(self, *arguments: str | Path) -> Cost:
        _ = self.corpus_cost
        return self.ionbase("corpus", *arguments)

    def papers(self) -> Iterator[Result]:
        cost = self.best(lambda: self.first_run("papers"))
        yield "First run, five papers", cost.seconds, self.cold_s, "s", 1.2

    def corpus(self) -> Iterator[Result]:
        yield "`add` and first run, corpus", self.corpus_cost.seconds, self.cold_s, "s", 3
        yield "Its memory, against 2 GB", self.corpus_cost.memory / GB, 2, "GB", 1

    def everything(self) -> Iterator[Result]:
        def first_run() -> Cost:
            shutil.rmtree(self.folder / "everything", ignore_errors=True)
            fill_inbox(Workspace(self.folder / "everything"), *BESIDE)
            return self.ionbase("everything", "run")

        cost = self.best(first_run)
        yield "First run, all four data folders", cost.seconds, self.cold_s, "s", 8
        yield "Its memory, against 4 GB", cost.memory / GB, 4, "GB", 1

    def unchanged(self) -> Iterator[Result]:
        cost = self.best(lambda: self.on_corpus("run"))
        yield "Run with nothing changed, corpus", cost.seconds, self.warm_s, "s", 0.8

    def added(self) -> Iterator[Result]:
        def add_and_run() -> Cost:
            number = next(self.numbers)
            table = self.folder / f"new-{number}.csv"
            table.write_text(NEW_TABLE.replace(".15,", f".{20 + 10 * number},"))
            self.on_corpus("add", table, "--source", f"lab{number}", "--liquid", "[C2mim][NTf2]")
            return self.on_corpus("run")

        yield "Run with one table added", self.best(add_and_run).seconds, self.warm_s, "s", 2

    def light(self) -> Iterator[Result]:
        for arguments in (
            ("get", "density", "[C4mim][NTf2]", "-T", "330", "-p", "20"),
            ("sql", "SELECT property, count(*) FROM measurements GROUP BY ALL"),
            ("--help",),
        ):
            seconds = min(self.on_corpus(*arguments).seconds for _ in range(5))
            yield f"`{arguments[0]}`", seconds, self.warm_s, "s", 0.08

    def dask(self) -> Iterator[Result]:
        from distributed import LocalCluster

        alone = self.corpus_cost
        # Not by `add`, which would parse the files itself.
        shutil.copytree(corpus_folder(), self.folder / "dask" / "inbox")
        with (
            LocalCluster(
                n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as cluster,
            cluster.get_client() as client,
        ):
            client.run(_import_jobs)
            before = sum(client.run(time.process_time).values()), _cpu_s_of_children()
            cost = self.ionbase("dask", "run", "--dask", cluster.scheduler_address)
            on_workers = sum(client.run(time.process_time).values()) - before[0]
            total = on_workers + _cpu_s_of_children() - before[1]
        yield "The corpus on two Dask workers, against none", cost.seconds, alone.seconds, "s", None
        yield "CPU time on the workers, against all", on_workers, total, "s", None

    def tenfold(self) -> Iterator[Result]:
        once = self.corpus_cost
        write_repeats(self.folder / "corpus" / "reports", self.folder / "synthetic", repeats=9)
        cost = self.first_run("tenfold", *self.corpus_files, self.folder / "synthetic")
        base, points = (
            pl.read_parquet(self.folder / name / "reports" / "runs.parquet")["n_measurements"][0]
            for name in ("corpus", "tenfold")
        )
        work = f"{points / base:.1f} times the corpus's points, against the corpus"
        yield work, cost.seconds, once.seconds, "s", 10
        yield "Its memory, against the corpus's", cost.memory / GB, once.memory / GB, "GB", 10


LINES = ("papers", "corpus", "everything", "unchanged", "added", "light", "tenfold", "dask")
HEADER = "Work", "Measured", "Against", "Ratio", "Limit"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", nargs="*", metavar="LINE", help=f"of {', '.join(LINES)}; else all")
    parser.add_argument("--repeats", type=int, default=1, help="take the best of so many")
    asked = parser.parse_args()
    if unknown := set(asked.lines) - set(LINES):
        parser.error(f"no such line: {', '.join(unknown)}")
    default_to_no_telemetry()
    missed = False
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PREFECT_HOME"] = str(Path(folder, "prefect"))
        bench = Bench(Path(folder), asked.repeats)
        for line in asked.lines or LINES:
            for work, figure, against, unit, limit in getattr(bench, line)():
                ratio = figure / against
                over = limit is not None and ratio > limit
                missed |= over
                figures = f"{figure:.3g} {unit}", f"{against:.3g} {unit}", f"{ratio:.2f}"
                rows.append([work, *figures, f"{limit or ''}{' (missed)' * over}"])
                print(*rows[-1], sep=" | ", flush=True)
    if not asked.lines:
        write_table("methods/speed.md", "speed", HEADER, rows)
    sys.exit(missed)


if __name__ == "__main__":
    main()
