"""Running ionbase, and looking at what it published."""

import json
import os
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import duckdb
import polars as pl
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.orchestration import steps
from pipeline.orchestration.graph import CURATE, job_graph, nodes_by_job
from pipeline.orchestration.run import recorded_run
from pipeline.orchestration.workers import Workers
from schemas.sql_names import PRIVATE_TABLES, sql_name
from warehouse.digests import file_digest
from warehouse.query import open_warehouse
from warehouse.swap import files_in

IONBASE = str(Path(sysconfig.get_path("scripts"), "ionbase"))
ROOT = Path(__file__).parents[1]
HISTORY = ("runs", "run_changes")

# Gardas 2007, at 0.1 MPa.
LAB_LIQUID = "[C7mim][NTf2]"
LAB_DENSITIES = {293.15: 1352.8, 303.15: 1342.5, 313.15: 1332.5, 323.15: 1322.8, 333.15: 1313.9}


def run_without_prefect(workspace):
    """The steps of the flow."""
    with recorded_run(workspace) as run:
        if summary := run.finish_if_up_to_date():
            return summary
        with run.rebuild() as rebuild:
            inbox = steps.parse_inbox(workspace, Workers())
            results = {CURATE: steps.curate_readings(workspace, inbox)}
            workers = Workers()
            graph = job_graph(results[CURATE].tables)
            for node in graph:
                upstream = [results[name] for name in node.upstream]
                results[node.name] = steps.compute_job(node, upstream, rebuild.cache, workers)
            for names in nodes_by_job(graph):
                rebuild.load(steps.all_tables([results[name] for name in names]))
            return rebuild.publish()


def lab_table(factor=1.002):
    """Five densities, `factor` times the literature's."""
    lines = ["source,liquid,T / K,density / (kg/m3)"]
    lines += [f"lab,{LAB_LIQUID},{t},{value * factor:.1f}" for t, value in LAB_DENSITIES.items()]
    return "\n".join(lines) + "\n"


def add_lab_table(workspace, factor=1.002, name="lab.csv"):
    workspace.inbox.mkdir(parents=True, exist_ok=True)
    (workspace.inbox / name).write_text(lab_table(factor))


def add_stale_correction(workspace):
    workspace.corrections.write_text(
        "source,liquid,property,column_name,old,new,reason\n"
        "gardas2007,[C7mim][NTf2],density,temperature_k,111.11,300,No such point\n"
    )


def query(workspace, sql):
    with open_warehouse(workspace) as reader:
        return reader.rows(sql)[1]


def outcomes(workspace):
    return [outcome for (outcome,) in query(workspace, "SELECT outcome FROM runs ORDER BY run_id")]


def execute(workspace, sql):
    """Write to the warehouse as a user's own client does."""
    with duckdb.connect(workspace.database) as connection:
        connection.execute(sql)


def published_frames(workspace):
    """Every Parquet file but the history's, and the private tables."""
    files = sorted(workspace.reports.glob("*.parquet"))
    with open_warehouse(workspace) as reader:
        private = {name: reader.frame(f"FROM {sql_name(name)}") for name in sorted(PRIVATE_TABLES)}
    return private | {
        file.stem: pl.read_parquet(file.read_bytes()) for file in files if file.stem not in HISTORY
    }


def assert_same_tables(one, other):
    these, those = published_frames(one), published_frames(other)
    assert list(these) == list(those)
    assert [name for name in these if not these[name].equals(those[name])] == []


def digests(folder):
    return {name: file_digest(folder / name) for name in files_in(folder)}


def environment(**more):
    """This process's, without what would point a command at a server or a workspace."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PREFECT_", "IONBASE_"))}
    return kept | {name: str(value) for name, value in more.items()}


def ionbase(*arguments, cwd=None, **variables):
    return subprocess.run(
        [IONBASE, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=environment(**variables),
        timeout=600,
    )


def python(script, *arguments, **options):
    """What a script prints in an interpreter of its own."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.check_output(command, encoding="utf-8", **options)


@contextmanager
def notebook(workspace, read_only):
    """Another process that holds the warehouse. Gives it, and a function that sends it SQL."""
    script = (
        "import duckdb, sys\n"
        f"connection = duckdb.connect(sys.argv[1], read_only={read_only})\n"
        "for line in sys.stdin: print(connection.execute(line).fetchall(), flush=True)\n"
        "connection.close()"
    )
    command = [sys.executable, "-c", script, workspace.database]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as held:

        def ask(sql):
            print(sql, file=held.stdin, flush=True)
            return held.stdout.readline().strip()

        assert ask("SELECT 1") == "[(1,)]"
        yield held, ask


def command_rows(*arguments, workspace):
    """The rows that a command prints as JSON, in this process."""
    line = [*map(str, arguments), "--format", "json", "--workspace", str(workspace.root)]
    return json.loads(CliRunner().invoke(app, line, catch_exceptions=False).stdout)
