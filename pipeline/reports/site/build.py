"""The report: one page that draws everything in the browser, and the files that it loads."""

import base64
import hashlib
import json
import shutil
from collections.abc import Callable
from pathlib import Path
from string import Template

import polars as pl

from pipeline.reports.site.contents import (
    catalog,
    evaluations,
    ions,
    mixtures,
    reference_mixtures,
    shards,
    validation,
)
from pipeline.reports.site.contents.packing import as_json, shards_as_json
from schemas.base import Tables

_BROWSER = Path(__file__).with_name("browser")

CachedCall = Callable[[Callable[[pl.DataFrame], Tables], pl.DataFrame], Tables]
"""Calls a function with a frame, or gives what that call gave in the last run."""


def write_report(tables: Tables, folder: Path, cached: CachedCall) -> None:
    """Write `index.html` into `folder`, and its data and libraries into `site/` beside it."""
    site = folder / "site"
    site.mkdir(parents=True, exist_ok=True)
    for library in (_BROWSER / "vendor").iterdir():
        shutil.copyfile(library, site / library.name)

    # Lets a page that was left open detect files from a later run.
    run_stamp = tables["runs"]["started_at"][-1].isoformat()
    for name, text in _data_files(tables, cached).items():
        # A page on disk may load a script, but may not read a file.
        script = f'ionbaseData("{name}", "{run_stamp}", {text});\n'
        (site / f"{name}.js").write_bytes(script.encode())
    (folder / "index.html").write_bytes(_page().encode())


def _data_files(tables: Tables, cached: CachedCall) -> dict[str, str]:
    """The JSON of each file, by its name."""
    of_both = evaluations.contents(tables)
    all_liquids = of_both["directory"]["liquids"]
    # A liquid with nothing but compiled values has nothing to show.
    cited = tables["liquids"].join(tables["liquid_ranges"], on="liquid", how="semi")
    tables = tables | {"liquids": cited}
    of_ions = cached(ions.describe, ions.to_describe(cited, all_liquids))
    shard_of_liquid = shards.assign_shards(tables)
    of_mixtures = mixtures.index(tables)
    shard_of_system = of_mixtures["systems"].select("liquid", "mixed_with", "shard")
    by_system = mixtures.by_system(tables, of_both["evaluations"]["surfaces"])
    whole = {
        "catalog": catalog.contents(tables, of_ions["series"], shard_of_liquid)
        | {"reference": evaluations.reference_summary(all_liquids)},
        **of_both,
        "structures": {"ions": of_ions["drawings"]},
        "checks": validation.checks(tables),
        "accuracy": validation.accuracy(tables),
        "mixtures": of_mixtures,
        "reference-mixtures": reference_mixtures.contents(tables),
    }
    return {
        **{name: as_json(frames) for name, frames in whole.items()},
        **shards_as_json(shards.by_liquid(tables), shard_of_liquid),
        **shards_as_json(by_system, shard_of_system),
    }


def _page() -> str:
    """Browsers refuse to import a module from disk, so the page carries them in its import map."""
    scripts = _BROWSER / "scripts"
    modules = {}
    for path in sorted(scripts.rglob("*.js")):
        name = f"report/{path.relative_to(scripts).as_posix()}"
        code = path.read_bytes() + f"//# sourceURL={name}".encode()
        modules[name] = f"data:text/javascript;base64,{_base64(code)}"
    import_map = json.dumps({"imports": modules}, indent=0)
    start = 'import "report/main.js";'
    digests = (hashlib.sha256(script.encode()).digest() for script in (import_map, start))
    return Template((_BROWSER / "index.html").read_text("utf-8")).substitute(
        style="".join(path.read_text("utf-8") for path in sorted(_BROWSER.glob("styles/*.css"))),
        import_map=import_map,
        start=start,
        script_digests=" ".join(f"'sha256-{_base64(digest)}'" for digest in digests),
    )


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
