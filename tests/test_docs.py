"""The manual's examples, run as written: each page in order, in a folder of its own.

A block whose info names a file (```csv mylab.csv) is saved there. A `console` block is a command
and its output, in which `...` stands for any text. `ionbase run` is the flow's steps without
Prefect, which has its own tests; what needs a network or never ends is only parsed.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from benchmarks import manual
from pipeline.cli.main import app
from pipeline.orchestration.graph import as_mermaid
from schemas.transitions import quantities
from tests.support import ROOT, run_without_prefect
from warehouse.workspace import Workspace

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "raw/README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NONE_IN_THE_PAPERS = re.compile("rejections|redlich_kister|anomaly_pct|'moved'")
BEFORE_ANY_RUN = [DOCS / "tutorial.md"]
COMMANDS = typer.main.get_command(app).commands


def read(page):
    return page.read_text(encoding="utf-8")


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def invoke(*arguments):
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0, f"{arguments}: {result.output} {result.exception!r}"
    return result.stdout


def run_line(line, built):
    words = shlex.split(line, comments=True)
    if not words or Path(words[0]).name != "ionbase":
        return
    command, *arguments = words[1:]
    if ">" in arguments:
        Path(arguments[-1]).write_text(invoke(command, *arguments[:-2]), encoding="utf-8")
    elif command in ("run", "fetch", "schedule"):
        COMMANDS[command].make_context(command, arguments)
        if command == "run":
            workspace = Workspace(Path("ionbase-data").absolute())
            shutil.copytree(built.cache, workspace.cache, dirs_exist_ok=True)  # For speed.
            run_without_prefect(workspace)
    else:
        assert invoke(command, *arguments) or command in ("add", "export"), f"nothing from {line}"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(sql|sh|console)\n", read(p))], ids=page_name
)
def test_the_examples_work(page, built, tmp_path, monkeypatch):
    if page not in BEFORE_ANY_RUN:
        shutil.copytree(built.root, tmp_path / "ionbase-data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("IONBASE_WORKSPACE", raising=False)
    monkeypatch.setattr("pipeline.cli.answer_table.is_terminal", lambda: True)
    for language, file, text in BLOCK.findall(read(page)):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sql":
            header, *rows = invoke("sql", "--format", "csv", "--", text).splitlines()
            assert header and (rows or NONE_IN_THE_PAPERS.search(text)), f"no rows from {text}"
        elif language == "console":
            command, shown = text.split("\n", 1)
            printed = invoke(*shlex.split(command)[2:])
            loosely = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(shown, printed, loosely), printed
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                run_line(line, built)
        elif language == "python" and "ionbase-data/" in text:
            exec(text, {})


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", BLOCK.sub("", read(page)))
    broken = []
    for file, anchor in set(re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text)):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def test_the_pages_that_the_code_names_exist():
    folders = "benchmarks", "pipeline", "raw", "schemas", "warehouse"
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    named = {name for path in files for name in re.findall(r"docs/[\w/-]+\.md", read(path))}
    assert named and [name for name in named if not (ROOT / name).exists()] == []


def test_the_drawn_job_graph_is_the_codes():
    assert f"```mermaid\n{as_mermaid()}\n```" in read(DOCS / "architecture.md")


def test_the_readme_lists_every_page():
    readme = read(ROOT / "README.md")
    assert [page.name for page in PAGES[2:] if f"({page_name(page)})" not in readme] == []


def test_the_reference_has_every_option_and_no_other():
    offered = {name for c in COMMANDS.values() for p in c.params for name in p.opts if "--" in name}
    listed = set(re.findall(r"`(--[a-z-]+)", read(DOCS / "reference/commands.md")))
    assert listed == offered


def test_the_units_and_possible_values_are_those_stated():
    page = read(DOCS / "reference/limits.md")
    for name, quantity in quantities().items():
        low, high = quantity.possible
        assert f"| `{name}` | {quantity.unit} | {low:g} | {high:g} |" in page


def test_a_benchmark_replaces_its_own_table_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(manual, "DOCS", tmp_path)
    page, old = tmp_path / "page.md", "| Old |\n|---|\n| 1 |\n"
    page.write_text(f"<!-- table: one -->\n\n{old}\nText.\n\n<!-- table: two -->\n\n{old}")
    manual.write_table("page.md", "one", ["Name", "Error"], [["a", "0.5"], ["b", ""]])
    new = "| Name | Error |\n|---|--:|\n| a | 0.5 |\n| b | |\n"
    assert read(page) == f"<!-- table: one -->\n\n{new}\nText.\n\n<!-- table: two -->\n\n{old}"
    with pytest.raises(LookupError, match="0 tables marked 'three'"):
        manual.write_table("page.md", "three", ["Name"], [])
