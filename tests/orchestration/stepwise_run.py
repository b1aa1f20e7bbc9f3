"""A run that, while it publishes, waits for a line of input before each change to a file."""

import sys
import threading
from pathlib import Path

from pipeline.orchestration.rebuild import Rebuild
from tests.support import run_without_prefect
from warehouse.workspace import Workspace

CHANGES = {"os.rename", "os.link", "os.mkdir", "os.remove", "os.rmdir", "os.chmod", "open"}


def pause(event, arguments):
    in_workspace = event in CHANGES and str(arguments[0]).startswith(sys.argv[1])
    if in_workspace and threading.current_thread() is threading.main_thread():
        print(event, flush=True)
        sys.stdin.readline()


if __name__ == "__main__":
    publish = Rebuild.publish
    Rebuild.publish = lambda *arguments: sys.addaudithook(pause) or publish(*arguments)
    run_without_prefect(Workspace(Path(sys.argv[1])))
