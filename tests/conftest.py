import compileall
import gc
import os
import shutil
from pathlib import Path

import polars as pl
import pytest
from filelock import FileLock
from hypothesis import settings

from pipeline.curation.curate import curate
from pipeline.ingest.inbox import Input, store
from pipeline.ingest.parsed import Options
from pipeline.orchestration.memory import collect_seldom
from pipeline.orchestration.prefect_settings import default_to_no_telemetry
from tests.analysis.mixtures.inputs import mixture_table
from tests.analysis.transitions.inputs import COMPILATION, TRANSITIONS
from tests.support import ROOT, add_lab_table, lab_table, run_without_prefect
from warehouse.workspace import Workspace

default_to_no_telemetry()  # Some tests import Prefect, whose analytics start then.
settings.register_profile("seeded", derandomize=True, max_examples=50, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    if not hasattr(session.config, "workerinput"):
        # Pytest's processes fill the cores, where further threads of BLAS would only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Where Python is told to write no bytecode, each command of a test would compile it anew.
        for package in ("pipeline", "schemas", "warehouse"):
            compileall.compile_dir(ROOT / package, quiet=2)


def pytest_collection_finish():
    """As in the command, the garbage collector runs seldom, and skips what was imported."""
    collect_seldom()
    gc.freeze()


@pytest.fixture(scope="session")
def corpus():
    """The folder of real literature data; `reference/` lies beside it."""
    if not os.environ.get("IONBASE_CORPUS"):
        pytest.skip("IONBASE_CORPUS is unset: the corpus is NIST's and is not shipped")
    return Path(os.environ["IONBASE_CORPUS"]).resolve()


@pytest.fixture(scope="session")
def paper_tables(tmp_path_factory):
    """The curated tables of the bundled papers alone."""
    return curate(Workspace(tmp_path_factory.mktemp("papers")))


@pytest.fixture(scope="session")
def corpus_tables(corpus, tmp_path_factory):
    """The curated tables of the bundled papers and the whole corpus."""
    workspace = Workspace(tmp_path_factory.mktemp("corpus"))
    shutil.copytree(corpus, workspace.inbox, copy_function=shutil.copyfile)
    workspace.inbox.chmod(0o755)
    return curate(workspace)


@pytest.fixture(scope="session")
def build_once(tmp_path_factory, worker_id):
    """Gives a workspace that has been run with some files. Pytest's processes share it."""
    folder = tmp_path_factory.getbasetemp()
    folder = folder if worker_id == "master" else folder.parent

    def build(name, *inputs, start=None):
        workspace = Workspace(folder / name)
        with FileLock(folder / f"{name}.lock"):
            if not (done := folder / f"{name}.done").exists():
                if start is not None:
                    shutil.copytree(start.root, workspace.root)
                for one in inputs:
                    store(workspace, one)
                run_without_prefect(workspace)
                done.touch()
        return workspace

    return build


@pytest.fixture(scope="session")
def built(build_once):
    """The five papers' workspace after its first run. Not to be changed."""
    return build_once("built")


@pytest.fixture
def workspace(built, tmp_path):
    """A copy of `built`, with quotes, a space and an accent in its path."""
    return Workspace(shutil.copytree(built.root, tmp_path / 'Tomé\'s "data"'))


@pytest.fixture(scope="session")
def built_with_lab(build_once):
    """A fresh workspace of the papers and a lab's table. Not to be changed."""
    return build_once("built_with_lab", Input("inbox/lab.csv", lab_table().encode(), Options()))


@pytest.fixture(scope="session")
def built_with_transitions(build_once, built):
    """The papers, a table of transitions and a compilation. Not to be changed."""
    return build_once(
        "built_with_transitions",
        Input("inbox/transitions.csv", TRANSITIONS.encode(), Options()),
        Input("inbox/compiled.csv", COMPILATION.encode(), Options(compiled=True)),
        start=built,
    )


@pytest.fixture(scope="session")
def built_with_mixtures(build_once, built):
    """The papers, and made-up tables of mixtures. Not to be changed."""
    table = Input("inbox/mixtures.csv", mixture_table().encode(), Options())
    return build_once("built_with_mixtures", table, start=built)


@pytest.fixture
def outdated(workspace, built_with_lab):
    """`workspace` with the lab's table still to be published. Its jobs are cached, for speed."""
    add_lab_table(workspace)
    shutil.copytree(built_with_lab.cache, workspace.cache, dirs_exist_ok=True)
    return workspace


@pytest.fixture(scope="session")
def points_of(paper_tables):
    """T, p and value of one dry data set of the papers."""

    def points(source, liquid, property_name="density"):
        rows = paper_tables["measurements"].filter(
            pl.col("comparable"), source=source, liquid=liquid, property=property_name
        )
        return rows.select("temperature_k", "pressure_mpa", "value").to_numpy().T

    return points


@pytest.fixture
def fresh(tmp_path):
    """A workspace that does not exist, as after `pip install`. No command may create it."""
    workspace = Workspace(tmp_path / "none")
    yield workspace
    assert not workspace.root.exists()
