import json

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.adding import check_files
from pipeline.ingest.parsed import Options
from pipeline.queries.comparison.comparing import compare_series, split_series
from pipeline.queries.comparison.rows import json_record
from pipeline.queries.comparison.store import LiteratureStore
from warehouse.workspace import Workspace


@pytest.fixture
def table_file(tmp_path):
    def write(text, name="new.csv"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def compared(paper_tables, table_file, tmp_path):
    """A table's series as JSON has them, against the papers or the tables given."""

    def compare(text, tables=paper_tables, **options):
        _, points = check_files(Workspace(tmp_path / "w"), [table_file(text)], Options(**options))
        results = compare_series(split_series(points), LiteratureStore(tables))
        return json.loads(json.dumps([json_record(result) for result in results], allow_nan=False))

    return compare


@pytest.fixture
def command(built, table_file):
    """Against the five papers' own consensus."""

    def run(text, *arguments, workspace=built.root):
        given = [table_file(text), "--workspace", workspace, *arguments]
        given += ["--evaluation", "workspace"]
        return CliRunner().invoke(app, ["compare", *map(str, given)])

    return run
