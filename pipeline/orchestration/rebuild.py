"""The next warehouse while it is built: it takes each step's tables, and is then published."""

import logging
from contextlib import ExitStack, suppress

import polars as pl

from pipeline.orchestration.cache import Cache
from pipeline.orchestration.changes import COMPARED, changes_between
from pipeline.orchestration.fingerprints import code_fingerprint
from pipeline.orchestration.manifest import BuildManifest, InputsDigest
from pipeline.orchestration.record import RunRecord
from pipeline.orchestration.summary import COUNTED, Summary
from pipeline.reports.site.build import write_report
from schemas.base import Tables
from schemas.curated import Measurements
from schemas.runs import HISTORY, RunChanges, Runs
from warehouse.digests import file_digest
from warehouse.draft import Draft
from warehouse.swap import files_in
from warehouse.workspace import Workspace

log = logging.getLogger("ionbase")


class Rebuild:
    def __init__(
        self, workspace: Workspace, record: RunRecord, draft: Draft, loading: ExitStack
    ) -> None:
        self._workspace, self._record, self._draft = workspace, record, draft
        self._before = {model.table(): draft.read(model) for model in (*COMPARED, *HISTORY)}
        self._counts_before = draft.counts(COUNTED)
        self._loading = loading
        last = BuildManifest.read(workspace)
        checksum = last.tables if last.code == code_fingerprint() else ""
        self._load = loading.enter_context(draft.replacing(checksum))
        self._curated_from = ""
        self._tables: Tables = {}
        self.cache = Cache(workspace.cache / "jobs")

    def load(self, tables: Tables) -> None:
        """Hand finished tables to DuckDB, which loads them while other steps compute."""
        if Measurements.table() in tables:
            # If a file changed while it was read, the tables stand for no one state of the inputs.
            digest = InputsDigest.of(self._workspace).digest
            self._curated_from = digest if digest == self._record["inputs_digest"] else ""
        self._tables |= tables
        self._load(tables)

    def publish(self) -> Summary:
        """For when all tables have been loaded."""
        log.info("Writing the warehouse, its Parquet files and the report")
        history, summary = self._history(self._tables)
        self.load(history)
        write_report(self._tables, self._draft.reports, self.cache.call)
        self._loading.close()
        manifest = self._manifest()
        self._draft.publish(obsolete=BuildManifest.read(self._workspace).reports)
        self._record.clear_journal()
        # The run has succeeded; without these the next one merely has more to do.
        with suppress(OSError):
            self.cache.prune()
            manifest.write(self._workspace)
        return summary

    def _history(self, tables: Tables) -> tuple[Tables, Summary]:
        """`runs` and `run_changes` with this run's rows."""
        counts = {name: tables[name].height for name in COUNTED}
        rejections = tables["rejections"]
        changes = changes_between(self._before, tables)
        earlier = self._before[Runs.table()]
        rows = self._record.as_success(earlier, counts, rejections, changes, rebuilt=True)
        changes = RunChanges.conform(changes.with_columns(run_id=rows["run_id"][-1]))
        history = {
            model.table(): pl.concat([self._before[model.table()], model.check(new)])
            for model, new in ((Runs, rows), (RunChanges, changes))
        }
        return history, Summary(
            rows.row(-1, named=True), counts, changes, rejections, self._counts_before
        )

    def _manifest(self) -> BuildManifest:
        renewed_by_every_run = {f"{model.table()}.parquet" for model in HISTORY}
        reports = {
            name: file_digest(self._draft.reports / name)
            for name in files_in(self._draft.reports)
            if name not in renewed_by_every_run
        }
        checksum = self._draft.checksum()
        return BuildManifest(code_fingerprint(), self._curated_from, checksum, reports)
