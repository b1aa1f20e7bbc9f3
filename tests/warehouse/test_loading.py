import duckdb
import polars as pl
import pytest

from tests.loading import warehouse_of
from warehouse import contents
from warehouse.loading import load

TABLES = ["sources", "liquids", "datasets", "measurements", "copies", "rejections"]
FIRST = pl.int_range(pl.len()) == 0


@pytest.fixture
def connection(paper_tables):
    """It lacks the first point, which a later load can therefore only append."""
    tables = {name: paper_tables[name] for name in TABLES[:4]}
    return warehouse_of(tables | {"measurements": tables["measurements"][1:]})


def load_all(connection, tables):
    for name in TABLES:
        load(connection, name, tables[name], contents.foreign_keys(connection))
    for name in TABLES:
        assert contents.read(connection, name).sort(pl.all()).equals(tables[name].sort(pl.all()))


def test_a_table_that_has_grown_keeps_its_rows(connection, paper_tables):
    load_all(connection, paper_tables)
    stored = contents.read(connection, "measurements")
    assert stored.row(-1) == paper_tables["measurements"].row(0)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("measurements", lambda rows: rows[:-1]),
        ("measurements", lambda rows: rows.with_columns(pl.col("value") * (1 + 2e-16))),
        ("measurements", lambda rows: rows.with_columns(pl.when(FIRST).then("uncertainty"))),
        ("sources", lambda rows: rows.with_columns(pl.col("citation") + ".")),
    ],
    ids=["a row gone", "a last digit", "a value now null", "a table that others reference"],
)
def test_any_other_change_is_loaded_and_the_keys_still_hold(
    connection, paper_tables, table, change
):
    load_all(connection, paper_tables | {table: change(paper_tables[table])})
    with pytest.raises(duckdb.ConstraintException):
        connection.execute("DELETE FROM datasets")


def test_rows_without_a_key_may_repeat(connection, paper_tables):
    rows = [{"file": name, "fault": True, "reason": "why"} for name in "aab"]
    for frame in (rows[:2], rows, [rows[0], rows[2], rows[2]]):
        rejections = pl.concat([paper_tables["rejections"], pl.DataFrame(frame)], how="diagonal")
        load_all(connection, paper_tables | {"rejections": rejections})
