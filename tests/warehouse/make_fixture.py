"""Make the workspace that later releases must open: `python -m tests.warehouse.make_fixture`.

Run it for a new format only. The fixture of a released format is never made again.
"""

import tarfile
import tempfile
from pathlib import Path

from tests.support import add_lab_table, execute, run_without_prefect
from warehouse.connection import FORMAT_VERSION
from warehouse.workspace import Workspace

FIXTURES = Path(__file__).parent / "workspaces"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        add_lab_table(workspace)
        run_without_prefect(workspace)
        execute(
            workspace,
            "CREATE TABLE my_notes AS SELECT 'lab' AS source, 'Dried for two days' AS note;"
            "CREATE VIEW my_count AS SELECT count(*) FROM measurements NATURAL JOIN my_notes",
        )
        FIXTURES.mkdir(exist_ok=True)
        with tarfile.open(FIXTURES / f"format-{FORMAT_VERSION}.tar.xz", "w:xz") as archive:
            for path in (workspace.database, workspace.inbox):
                archive.add(path, path.name)
