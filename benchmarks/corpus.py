"""The literature on which the benchmarks measure. It is not ours, and is not shipped."""

import os
import sys
import tempfile
from pathlib import Path

from pipeline.curation.curate import curate
from pipeline.ingest import inbox
from pipeline.ingest.parsed import Options
from schemas.base import Tables
from warehouse.workspace import Workspace

BESIDE = ("corpus-extra", "mixtures", "compilations")
"""The other folders of data, beside the one that IONBASE_CORPUS names."""
_PRIVATE_HEADERS = {
    "speed-of-sound.csv": ("IonicLiuid=liquid", "SS-exp=speed of sound / (m/s)"),
}


def corpus_folder() -> Path:
    if not os.environ.get("IONBASE_CORPUS"):
        print("Skipped: IONBASE_CORPUS is unset, and the corpus is not shipped.", file=sys.stderr)
        sys.exit(0)
    return Path(os.environ["IONBASE_CORPUS"]).resolve()


def fill_inbox(workspace: Workspace, *beside: str) -> None:
    """Put the corpus into the inbox, with the options that `ionbase add` would store.

    `beside` are further folders or files, named from the folder above the corpus.
    """
    corpus = corpus_folder()
    for given in (corpus, *(corpus.parent / name for name in beside)):
        # The mixtures' workbook cites nothing, and only pure liquids are taken as compiled.
        pattern = "*.zip" if given.name == "mixtures" else "*"
        for path in sorted(given.glob(pattern)) if given.is_dir() else [given]:
            options = Options()
            if path.parent.name == "compilations":
                columns = _PRIVATE_HEADERS.get(path.name, ())
                options = Options(columns=columns, skip_faults=True, compiled=True)
            inbox.store(workspace, inbox.Input(f"inbox/{path.name}", path, options))


def curated_corpus(*beside: str) -> Tables:
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        fill_inbox(workspace, *beside)
        return curate(workspace)


if __name__ == "__main__":
    # The workspace from which the reference evaluation is made.
    fill_inbox(Workspace(Path(sys.argv[1])), *BESIDE)
