"""Workers that are spawned, as on Windows and macOS, take a while to start and may never do."""

import subprocess
import sys
from pathlib import Path

from tests.support import posix_only

SCRIPT = """
import functools, multiprocessing, operator, os, signal, sys
from sbtool.core.errors import RefusedError
from sbtool.core.parallel import parallel_map

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Each of these is more than a pipe holds.
    sys.argv += ["a file"] + [str(number) for number in range(100_000)]
    work = functools.partial(operator.eq, bytes(1_000_000))
    try:
        print(list(parallel_map(work, [bytes(1_000_000), b""], jobs=2)))
    except RefusedError as error:
        print(error)
else:
    {}
"""


def run_with_workers_that(do):
    Path("script.py").write_text(SCRIPT.format(do))
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=60)
    assert done.stderr == ""
    return done.stdout


def test_a_worker_that_dies_while_it_starts_is_told():
    assert "could not start" in run_with_workers_that("os._exit(1)")


@posix_only
def test_ctrl_c_while_a_worker_starts_is_left_to_the_parent():
    assert run_with_workers_that("os.kill(os.getpid(), signal.SIGINT)") == "[True, False]\n"
