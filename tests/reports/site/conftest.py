import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.reports.site.inputs import write_lab_tables
from tests.reports.site.reader import Reader
from tests.support import run_without_prefect
from warehouse.workspace import Workspace

# Without these Chromium itself calls its maker's hosts.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on PATH, and the report is tested in a real browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def reported(built, tmp_path_factory):
    """The five papers after one run, and the tables of inputs.py after a second."""
    root = tmp_path_factory.mktemp("report") / "Tomé's data #1"
    workspace = Workspace(shutil.copytree(built.root, root))
    write_lab_tables(workspace)
    run_without_prefect(workspace)
    return workspace


@pytest.fixture
def reader(browser, reported):
    """A browser tab. The test fails if it logs an error or asks for anything but local files."""
    with browser.new_context(viewport={"width": 1240, "height": 900}, offline=True) as context:
        reader = Reader(context.new_page(), reported.reports)
        yield reader
    assert reader.errors == []
    assert [url for url in reader.requests if not url.startswith(("file:", "data:"))] == []
