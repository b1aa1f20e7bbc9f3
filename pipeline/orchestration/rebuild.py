"""The steps of a run that has found a change: curate, compute each job, publish."""

import logging
from contextlib import ExitStack, suppress

import polars as pl

from pipeline.analysis.jobs import Job, Mapper
from pipeline.curation.curate import curate
from pipeline.orchestration.cache import Cache, frame_digest
from pipeline.orchestration.changes import COMPARED, changes_between
from pipeline.orchestration.fingerprints import code_fingerprint
from pipeline.orchestration.manifest import BuildManifest, Inputs
from pipeline.orchestration.parse_cache import read_inbox_cached
from pipeline.orchestration.record import Record
from pipeline.orchestration.summary import COUNTED, Summary
from pipeline.reports.site.build import write_report
from schemas.base import Tables
from schemas.runs import HISTORY, RunChanges, Runs
from warehouse.digests import file_digest
from warehouse.draft import Draft
from warehouse.swap import files_in
from warehouse.workspace import Workspace

log = logging.getLogger("ionbase")


class Rebuild:
    """Each step's tables are loaded into the draft while the next step works."""

    def __init__(
        self, workspace: Workspace, record: Record, draft: Draft, loading: ExitStack
    ) -> None:
        self._workspace, self._record, self._draft = workspace, record, draft
        self._before = {model.table(): draft.read(model) for model in (*COMPARED, *HISTORY)}
        self._loading = loading
        self._load = loading.enter_context(draft.replacing())
        self._cache = Cache(workspace.cache / "jobs")
        self._tables: Tables = {}
        self._digests: dict[str, str] = {}
        self._curated_from = ""

    def curate(self) -> None:
        log.info("Reading and validating the papers and the inbox")
        curated = curate(self._workspace, read_inbox_cached(self._workspace))
        self._add({name: frame.rechunk() for name, frame in curated.items()})
        # If a file changed while it was read, these tables stand for no one state of the inputs.
        if (digest := Inputs.of(self._workspace).digest) == self._record["inputs_digest"]:
            self._curated_from = digest

    def compute(self, job: Job, mapper: Mapper = map) -> None:
        """Add the job's tables, which are computed only if those that it reads have changed."""

        def make() -> Tables:
            log.info("Computing: %s", job.name.replace("_", " "))
            return job.run(self._tables, mapper)

        for name in job.inputs:
            if name not in self._digests:
                self._digests[name] = frame_digest(self._tables[name])
        self._add(self._cache.get([job.name, *(self._digests[n] for n in job.inputs)], make))

    def publish(self) -> Summary:
        log.info("Writing the warehouse, its Parquet files and the report")
        summary = self._add_history()
        write_report(self._tables, self._draft.reports)
        self._loading.close()
        seal = self._seal()
        self._draft.publish(obsolete=BuildManifest.read(self._workspace).reports)
        self._record.clear_journal()
        # The run has succeeded; without these the next one merely has more to do.
        with suppress(OSError):
            self._cache.prune()
            seal.write(self._workspace)
        return summary

    def _add(self, tables: Tables) -> None:
        self._tables |= tables
        self._load(tables)

    def _add_history(self) -> Summary:
        counts = {name: self._tables[name].height for name in COUNTED}
        rejections = self._tables["rejections"]
        changes = changes_between(self._before, self._tables)
        history = self._before[Runs.table()]
        rows = self._record.as_success(history, counts, rejections, changes, rebuilt=True)
        changes = RunChanges.conform(changes.with_columns(run_id=rows["run_id"][-1]))
        self._add(
            {
                model.table(): pl.concat([self._before[model.table()], model.check(new)])
                for model, new in ((Runs, rows), (RunChanges, changes))
            }
        )
        return Summary(rows.row(-1, named=True), counts, changes, rejections)

    def _seal(self) -> BuildManifest:
        renewed_by_every_run = {f"{model.table()}.parquet" for model in HISTORY}
        reports = {
            name: file_digest(self._draft.reports / name)
            for name in files_in(self._draft.reports)
            if name not in renewed_by_every_run
        }
        return BuildManifest(
            code_fingerprint(), self._curated_from, self._draft.checksum(), reports
        )
