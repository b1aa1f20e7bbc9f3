"""The docs' examples, run as written: each page in order, in a folder of its own.

A block whose info names a file (```csv mylab.csv) is saved there. `ionbase run` is the flow's
steps without Prefect, which has its own tests; what needs a network or never ends is only parsed.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.orchestration.graph import as_mermaid
from tests.support import run_without_prefect
from warehouse.workspace import Workspace

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "raw/README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NONE_IN_THE_PAPERS = re.compile("rejections|anomaly_pct|'moved'")
WITH_EXAMPLES = [p for p in PAGES if re.search("```(sql|sh)\n", p.read_text(encoding="utf-8"))]


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def invoke(*arguments):
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0, f"{arguments}: {result.output} {result.exception!r}"
    return result.stdout


def run_line(line):
    words = shlex.split(line, comments=True)
    if not words or Path(words[0]).name != "ionbase":
        return
    command, *arguments = words[1:]
    if ">" in arguments:
        Path(arguments[-1]).write_text(invoke(command, *arguments[:-2]), encoding="utf-8")
    elif command in ("run", "fetch", "schedule"):
        typer.main.get_command(app).commands[command].make_context(command, arguments)
        if command == "run":
            run_without_prefect(Workspace(Path("ionbase-data").absolute()))
    else:
        invoke(command, *arguments)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=page_name)
def test_the_examples_work(page, built, tmp_path, monkeypatch):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    shutil.copytree(built.root, tmp_path / "ionbase-data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("IONBASE_WORKSPACE", raising=False)
    for language, file, text in blocks:
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sql":
            header, *rows = invoke("sql", "--format", "csv", "--", text).splitlines()
            assert header and (rows or NONE_IN_THE_PAPERS.search(text)), f"no rows from {text}"
        elif language == "console":
            command, shown = text.split("\n", 1)
            assert invoke(*shlex.split(command)[2:]) == shown
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                run_line(line)
        elif language == "python" and "ionbase-data/" in text:
            exec(text, {})


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+\.\w+|[^)#\s]+/)[)#]", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_drawn_job_graph_is_the_codes():
    architecture = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    assert f"```mermaid\n{as_mermaid()}\n```" in architecture


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[2:] if f"(docs/{page.name})" not in readme] == []
