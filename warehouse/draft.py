"""The next warehouse: a staged copy that replaces the published one whole, or not at all."""

import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import duckdb
import polars as pl

from schemas.base import Table, Tables
from schemas.errors import IonbaseError
from warehouse import contents, locks, swap
from warehouse.atomic import replace_when_free
from warehouse.connection import OFFLINE, Connection, identifier
from warehouse.migrations import migrate
from warehouse.rebuild import rebuilding
from warehouse.workspace import Workspace

_STORAGE = {
    # DuckDB's default storage does not open in its 1.x clients.
    "storage_compatibility_version": "v1.0.0",
    # Each key takes several blocks: with the default size the five papers would fill 36 MB.
    "default_block_size": "16384",
}


class Draft:
    """Starts as a copy of the published warehouse, so all that users made in it is there."""

    def __init__(
        self, workspace: Workspace, connection: Connection, published: locks.HeldWarehouse | None
    ) -> None:
        self._workspace = workspace
        self._published = published
        self._connection = connection
        self._replaced = self._closed = False
        self.reports = workspace.private / "staging" / "reports"

    def read(self, model: type[Table]) -> pl.DataFrame:
        """The table as it stands; empty if it is absent. Columns that it lacks are null."""
        name = model.table()
        if contents.objects(self._connection).get(name) != "TABLE":
            return model.from_rows()
        frame = contents.read(self._connection, name)
        return pl.concat([model.from_rows(), frame], how="diagonal_relaxed").select(
            pl.col(column).cast(dtype, strict=False) for column, dtype in model.dtypes().items()
        )

    def counts(self, tables: Collection[str]) -> dict[str, int]:
        """The number of rows in each of these that exists."""
        present = contents.objects(self._connection).keys() & tables
        return {name: len(self._connection.sql(f"FROM {identifier(name)}")) for name in present}

    def checksum(self) -> str:
        if not self._replaced:
            return contents.checksum(self._connection)
        # A definition is worded differently once it has been read back from the file.
        with duckdb.connect(self._close(), read_only=True, config=OFFLINE) as reopened:
            return contents.checksum(reopened)

    def replacing(self, checksum: str = "") -> AbstractContextManager[Callable[[Tables], None]]:
        """Renew ionbase's tables and Parquet files; meanwhile the draft can do nothing else.

        `checksum` is that of the last warehouse that this same code has published.
        """
        self._replaced = True
        return rebuilding(self._connection, self.reports, checksum)

    def append(self, tables: Tables) -> None:
        """Add rows to tables, and renew their Parquet files."""
        for name, rows in tables.items():
            contents.insert(self._connection, name, rows)
            contents.export(self._connection, name, self.reports)

    def publish(self, obsolete: Collection[str] = ()) -> None:
        """Put the draft in place. `obsolete` are earlier runs' files in the reports."""
        staged = self._close()
        swap.flush(staged)
        live = self._workspace.reports
        with (
            swap.folder_replaced(live, self.reports, obsolete)
            if self._replaced
            else swap.files_replaced(live, self.reports, swap.files_in(self.reports))
        ):
            if self._published is None:
                replace_when_free(staged, self._workspace.database)
            else:
                self._published.replace_with(staged)
        swap.flush(self._workspace.root)

    def _close(self) -> Path:
        """Finish the staged file; after this it can only be read or published."""
        if not self._closed:
            self._connection.execute("CHECKPOINT")
            self._connection.close()
            self._closed = True
        return self.reports.with_name(self._workspace.database.name)


@contextmanager
def open_draft(workspace: Workspace, wait: bool = True) -> Iterator[Draft]:
    """A draft, which is thrown away unless it is published. The caller holds `sole_run`."""
    staging = workspace.private / "staging"
    shutil.rmtree(staging, ignore_errors=True)
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, staging, ignore_errors=True)
        (staging / "reports").mkdir(parents=True)
        staged = staging / workspace.database.name
        published = None
        if workspace.database.exists():
            timeout_s = locks.WRITER_TIMEOUT_S if wait else 0
            published = stack.enter_context(
                locks.copied_and_held(workspace.database, staged, timeout_s)
            )
        else:
            # DuckDB would replay the log of a deleted warehouse into the new one.
            locks.write_ahead_log(workspace.database).unlink(missing_ok=True)
        try:
            connection = stack.enter_context(duckdb.connect(staged, config=OFFLINE | _STORAGE))
            connection.execute("SET enable_progress_bar = false")
            if published is not None:
                migrate(connection, published.format_version)
            yield Draft(workspace, connection, published)
        except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
            raise IonbaseError(
                f"The new warehouse could not be written, and the last one stands. "
                f"{str(error).splitlines()[0]}"
            ) from error
