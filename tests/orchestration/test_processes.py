import os
import signal
import subprocess
import sys

import psutil
import pytest
from polars.testing import assert_frame_equal

from pipeline.analysis.jobs import all_jobs
from pipeline.orchestration.processes import local_processes
from schemas.errors import IonbaseError
from tests.support import ROOT


def test_a_process_gives_the_same_tables_and_its_death_is_an_error(paper_tables):
    (job,) = (job for job in all_jobs() if job.name == "fit_datasets")
    inputs = job.select(paper_tables, "viscosity")
    with local_processes(1) as execute:
        for name, frame in execute(job.compute, inputs, "viscosity").items():
            assert frame.height
            assert_frame_equal(frame, job.compute(inputs, "viscosity")[name], check_exact=True)
        with pytest.raises(IonbaseError, match="ended from outside"):
            execute(os._exit, 1)


def test_a_script_is_not_run_again_and_its_processes_end_when_it_is_killed(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import os\n"
        "from pipeline.orchestration.processes import local_processes\n"
        "with local_processes(1) as execute:\n"
        "    print(execute(os.getpid), flush=True)\n"
        "    input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, script], cwd=ROOT, **pipes) as run:
        worker = psutil.Process(int(run.stdout.readline()))
        run.send_signal(signal.SIGKILL)
        assert run.stdout.read() == b""  # Ends only when every process has let go of the pipe.
    assert not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE
