"""What users make in the warehouse and in the reports survives a run."""

import pytest

from schemas.errors import IonbaseError
from tests.support import add_lab_table, execute, query, run_without_prefect
from warehouse import swap

MADE = """
    CREATE SCHEMA lab;
    CREATE TABLE lab.measurements AS SELECT 42 AS x;
    CREATE TYPE mood AS ENUM ('good', 'bad');
    CREATE SEQUENCE numbers;
    CREATE TABLE "My notes" (
        id INTEGER PRIMARY KEY DEFAULT nextval('numbers'),
        source VARCHAR REFERENCES sources (source),
        verdict mood
    );
    COMMENT ON COLUMN "My notes".verdict IS 'What we think';
    INSERT INTO "My notes" (source, verdict) VALUES ('tome2011', 'good');
    CREATE TABLE replies (note INTEGER REFERENCES "My notes" (id));
    INSERT INTO replies VALUES (1);
    CREATE VIEW ours AS FROM measurements WHERE source = 'lab';
    CREATE MACRO n_ours() AS (SELECT count(*) FROM ours);
    CREATE INDEX by_temperature ON measurements (temperature_k);
"""


def rebuild(workspace):
    (workspace.reports / "fits.parquet").unlink()
    assert run_without_prefect(workspace).row["rebuilt"]


def test_what_a_user_made_in_the_warehouse_survives(outdated):
    execute(outdated, MADE)
    outdated.database.chmod(0o640)
    run_without_prefect(outdated)
    rebuild(outdated)

    assert query(outdated, "SELECT n_ours(), x, note FROM lab.measurements, replies") == [
        (5, 42, 1)
    ]
    assert query(outdated, "SELECT index_name FROM duckdb_indexes()") == [("by_temperature",)]
    comment = "SELECT comment FROM duckdb_columns() WHERE table_name = 'My notes' AND comment > ''"
    assert query(outdated, comment) == [("What we think",)]
    execute(outdated, """INSERT INTO "My notes" (source) VALUES ('lab')""")
    assert query(outdated, 'FROM "My notes"') == [(1, "tome2011", "good"), (2, "lab", None)]
    assert not (outdated.reports / "ours.parquet").exists()
    assert outdated.database.stat().st_mode & 0o777 == 0o640

    (outdated.inbox / "lab.csv").unlink()
    with pytest.raises(IonbaseError, match=r"Your table my notes .* nothing was published"):
        run_without_prefect(outdated)
    assert query(outdated, 'SELECT count(*), n_ours() FROM "My notes"') == [(2, 5)]


def test_a_users_table_is_not_lost_to_a_new_release_that_wants_its_name(workspace):
    execute(
        workspace,
        "DROP TABLE copies; CREATE TABLE Copies AS SELECT 'mine';"
        "UPDATE warehouse_format SET objects = replace(objects, 'copies ', '')",
    )
    with pytest.raises(IonbaseError, match="needs the name copies"):
        run_without_prefect(workspace)
    assert query(workspace, "FROM copies") == [("mine",)]


def refuse_exchange(*_):
    raise OSError


@pytest.mark.parametrize("folder", ["plain", "linked", "without exchange"])
def test_users_files_among_the_reports_survive(workspace, tmp_path, monkeypatch, folder):
    if folder == "linked":
        workspace.reports.symlink_to(workspace.reports.rename(tmp_path / "elsewhere"))
    if folder == "without exchange":
        monkeypatch.setattr(swap, "_exchange", refuse_exchange)
    (workspace.reports / "figures" / "empty").mkdir(parents=True)
    (workspace.reports / "figures" / "mine.svg").write_text("drawn")
    (workspace.reports / "mine.parquet").write_text("saved")
    (workspace.reports / "link").symlink_to("nowhere")
    before = sorted(workspace.reports.rglob("*"))
    rebuild(workspace)
    assert sorted(workspace.reports.rglob("*")) == before
    assert (workspace.reports / "figures" / "mine.svg").read_text() == "drawn"
    assert workspace.reports.is_symlink() == (folder == "linked")


@pytest.mark.parametrize("exchange", [swap._exchange, refuse_exchange])
def test_only_the_obsolete_files_of_earlier_runs_go(tmp_path, monkeypatch, exchange):
    monkeypatch.setattr(swap, "_exchange", exchange)
    for name in (
        "live/assets/old",
        "live/assets/mine",
        "live/page",
        "next/assets/new",
        "next/page",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    with swap.folder_replaced(tmp_path / "live", tmp_path / "next", ["assets/old", "page"]):
        pass
    left = [(tmp_path / "live" / name).read_text() for name in swap.files_in(tmp_path / "live")]
    assert left == ["live/assets/mine", "next/assets/new", "next/page"]


def test_the_warehouse_does_not_grow_with_each_run(workspace):
    size = workspace.database.stat().st_size
    for factor in (1.001, 1.002, 1.003):
        add_lab_table(workspace, factor)
        run_without_prefect(workspace)
    assert workspace.database.stat().st_size < 1.5 * size
