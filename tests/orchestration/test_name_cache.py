import os
import pickle
import subprocess
import sys

import polars as pl

from pipeline.chemistry.liquids import resolve
from pipeline.orchestration.cache import Cache
from pipeline.orchestration.name_cache import keep_names, load_names
from warehouse.workspace import Workspace

NAME = "1-heptyl-3-methylimidazolium thiocyanate"
WITHOUT_THE_PARSER = """
import pathlib, sys
from pipeline.chemistry import ions, liquids
from pipeline.orchestration.name_cache import load_names
from warehouse.workspace import Workspace

ions.parse = None
load_names(Workspace(pathlib.Path(sys.argv[1])))
liquid = liquids.resolve(sys.argv[2])
print(liquid.liquid, liquid.formula)
"""


def test_a_later_process_knows_a_name_without_parsing_it(tmp_path):
    resolve(NAME)
    keep_names(Workspace(tmp_path))
    command = [sys.executable, "-c", WITHOUT_THE_PARSER, tmp_path, NAME]
    assert subprocess.check_output(command, text=True).split() == ["[C7mim][SCN]", "C12H21N3S"]


def test_a_stored_entry_cannot_call_a_function(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    workspace = Workspace(tmp_path)
    entry = {"memo": pl.DataFrame({"results": [pickle.dumps(MakesAFolder())]})}
    Cache(workspace.cache / "names").write([], entry)
    assert load_names(workspace) == 0
    assert not (tmp_path / "made").exists()
