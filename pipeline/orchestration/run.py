"""One run: its lock, its record, and whether it has anything to do."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from pipeline.orchestration.fingerprints import code_fingerprint
from pipeline.orchestration.manifest import BuildManifest, InputsDigest
from pipeline.orchestration.rebuild import Rebuild
from pipeline.orchestration.record import RunRecord
from pipeline.orchestration.summary import COUNTED, Summary
from schemas.errors import plain_message
from schemas.provenance import Rejections
from schemas.runs import RunChanges, Runs
from warehouse.draft import open_draft
from warehouse.locks import sole_run
from warehouse.query import refuse_newer_format
from warehouse.workspace import Workspace


class Run:
    """What every run does. Only one that finds a change goes on to `rebuild`."""

    def __init__(self, workspace: Workspace, flow_run_id: str | None) -> None:
        self._workspace = workspace
        self._record = RunRecord(workspace, flow_run_id)

    def note_failed_fetch(self, error: Any) -> None:
        self._record.update(message=f"The fetch failed. {plain_message(error)}")

    def finish_if_up_to_date(self) -> Summary | None:
        """If inputs, code and outputs are as the last run left them, only record this one."""
        inputs = InputsDigest.of(self._workspace)
        self._record.update(n_input_files=inputs.n_files, inputs_digest=inputs.digest)
        manifest = BuildManifest.read(self._workspace)
        if (manifest.code, manifest.inputs) != (code_fingerprint(), inputs.digest):
            return None
        if not manifest.reports_intact(self._workspace):
            return None
        with open_draft(self._workspace) as draft:
            if draft.checksum() != manifest.tables:
                return None
            counts = draft.counts(COUNTED)
            changes, rejections = RunChanges.from_rows(), draft.read(Rejections)
            rows = self._record.as_success(draft.read(Runs), counts, rejections, changes)
            draft.append({Runs.table(): rows, RunChanges.table(): changes})
            draft.publish()
        self._record.clear_journal()
        return Summary(rows.row(-1, named=True), counts, changes, rejections)

    @contextmanager
    def rebuild(self) -> Iterator[Rebuild]:
        with open_draft(self._workspace) as draft, ExitStack() as loading:
            yield Rebuild(self._workspace, self._record, draft, loading)

    def record_failure(self, error: BaseException) -> None:
        """Enter the run in the history now if that can be done, else with a later run."""
        self._record.fail(error)
        if self._workspace.database.exists():
            with suppress(Exception), open_draft(self._workspace, wait=False) as draft:
                draft.append({Runs.table(): self._record.missing_from(draft.read(Runs))})
                draft.publish()
                self._record.clear_journal()


@contextmanager
def recorded_run(workspace: Workspace, flow_run_id: str | None = None) -> Iterator[Run]:
    """The only run in the workspace. However it ends, `runs` will tell."""
    workspace.refuse_unusable_path()
    refuse_newer_format(workspace)
    workspace.inbox.mkdir(parents=True, exist_ok=True)
    with sole_run(workspace):
        run = Run(workspace, flow_run_id)
        try:
            yield run
        except BaseException as error:
            run.record_failure(error)
            raise
