"""The literature on which the benchmarks measure. It is NIST's, and is not shipped."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from pipeline.curation.curate import curate
from schemas.base import Tables
from warehouse.workspace import Workspace


def corpus_folder() -> Path:
    if not os.environ.get("IONBASE_CORPUS"):
        print("Skipped: IONBASE_CORPUS is unset, and the corpus is not shipped.", file=sys.stderr)
        sys.exit(0)
    return Path(os.environ["IONBASE_CORPUS"]).resolve()


def curated_corpus(*beside: str) -> Tables:
    """The corpus, with any files that are named from the folder above it."""
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        workspace.inbox.mkdir()
        for file in (*corpus_folder().iterdir(), *(corpus_folder().parent / n for n in beside)):
            shutil.copy(file, workspace.inbox)
        return curate(workspace)
