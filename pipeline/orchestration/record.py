"""A run's row of `runs`, and the journal of rows that the warehouse does not hold yet.

A run first writes itself there as interrupted. So even one that is killed, or that cannot write to
the warehouse, enters the history with the next that can.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import polars as pl

from schemas.errors import plain_message
from schemas.runs import Runs
from warehouse.atomic import write_atomically
from warehouse.workspace import Workspace

Row = dict[str, Any]


class RunRecord:
    def __init__(self, workspace: Workspace, flow_run_id: str | None) -> None:
        self._journal = workspace.private / "journal"
        self._journal.mkdir(parents=True, exist_ok=True)
        self._row: Row = {
            "started_at": _now(),
            "outcome": "interrupted",
            "rebuilt": False,
            "ionbase_version": version("ionbase"),
            "flow_run_id": flow_run_id,
        }
        self._write_journal()

    def __getitem__(self, column: str) -> Any:
        return self._row[column]

    def update(self, **columns: Any) -> None:
        self._row |= columns

    def fail(self, error: BaseException) -> None:
        self.update(
            finished_at=_now(),
            outcome="failed" if isinstance(error, Exception) else "interrupted",
            # A path in a legacy encoding has surrogates, which no table can hold.
            message=plain_message(error).encode(errors="replace").decode(),
        )
        with suppress(OSError):
            self._write_journal()

    def missing_from(self, history: pl.DataFrame, **columns: Any) -> pl.DataFrame:
        """The runs that `history` lacks, numbered on from it; last, this one with `columns`."""
        others = (row for row in self._journaled() if row["started_at"] != self["started_at"])
        known = set(history["started_at"])
        rows = [row for row in (*others, self._row | columns) if row["started_at"] not in known]
        first = max(history["run_id"], default=0) + 1
        return Runs.from_rows(row | {"run_id": n} for n, row in enumerate(rows, first))

    def as_success(
        self,
        history: pl.DataFrame,
        counts: dict[str, int],
        rejections: pl.DataFrame,
        changes: pl.DataFrame,
        rebuilt: bool = False,
    ) -> pl.DataFrame:
        """The rows to publish. The record stays as it is, since publishing can still fail."""
        return self.missing_from(
            history,
            finished_at=_now(),
            outcome="succeeded",
            rebuilt=rebuilt,
            n_measurements=counts["measurements"],
            n_added=changes.filter(change="added")["n_points"].sum(),
            n_removed=changes.filter(change="removed")["n_points"].sum(),
            n_rejected=rejections["fault"].sum(),
            n_moved=changes.filter(change="moved").height,
        )

    def clear_journal(self) -> None:
        """For when its rows are published. One that stays behind is not entered twice."""
        with suppress(OSError):
            for file in self._journal.iterdir():
                file.unlink()

    def _write_journal(self) -> None:
        file = self._journal / f"{self['started_at']:%Y%m%dT%H%M%S%f}.json"
        write_atomically(file, json.dumps(self._row, default=datetime.isoformat).encode())

    def _journaled(self) -> Iterator[Row]:
        for file in sorted(self._journal.glob("*.json")):
            with suppress(ValueError):
                row = json.loads(file.read_bytes())
                times = (name for name in ("started_at", "finished_at") if name in row)
                yield row | {name: datetime.fromisoformat(row[name]) for name in times}


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
