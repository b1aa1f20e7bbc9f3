"""The deviation plot as a file, drawn by a Matplotlib that leaves nothing behind."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.result import SeriesResult
from warehouse.atomic import write_atomically
from warehouse.workspace import Workspace


def write_deviation_plot(
    results: Sequence[SeriesResult | MixtureResult], path: Path, workspace: Workspace
) -> None:
    # A workspace that does not exist yet is not made for this.
    scratch = workspace.private if os.access(workspace.private, os.W_OK) else path.parent
    with _matplotlib_in(scratch):
        from pipeline.reports.plots.deviation_plot import render

        content = render(results, path.suffix.lower().removeprefix("."))
    write_atomically(path, content)


@contextmanager
def _matplotlib_in(folder: Path) -> Iterator[None]:
    """On import it writes a list of fonts. With only its own fonts that is quick to do anew."""
    with TemporaryDirectory(prefix=".matplotlib-", dir=folder) as home:
        settings = {"MPLCONFIGDIR": home, "MPL_IGNORE_SYSTEM_FONTS": "1"}
        before = {name: os.environ[name] for name in settings if name in os.environ}
        os.environ.update(settings)
        try:
            yield
        finally:
            for name in settings:
                del os.environ[name]
            os.environ.update(before)
