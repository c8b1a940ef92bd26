"""A worker that is told to end leaves no traceback."""

import subprocess
import sys

import pytest

WORKER = """
import multiprocessing, time
from mnv.ending import become_worker

theirs, ours = multiprocessing.Pipe(duplex=False)
become_worker(theirs)
try:
    ours.close()
    time.sleep(60)
except SystemExit:
    print("told to end", flush=True)
    raise ImportError("as NumPy does if that happens while it is imported")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there it ends by force")
def test_a_worker_ends_quietly_even_within_an_import():
    ended = subprocess.run([sys.executable, "-c", WORKER], capture_output=True, text=True, timeout=50)
    assert (ended.returncode, ended.stdout, ended.stderr) == (1, "told to end\n", "")
