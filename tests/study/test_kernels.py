"""Kernels that start at the same moment can be given the same port."""

import socket
import sys
import threading

import pytest

from pvlib_irrig.errors import NotebookError
from pvlib_irrig.study.kernels import run_papermill

# It stands in for papermill. Its first starts give a real kernel a port that is taken.
PAPERMILL = """
import pathlib, subprocess, sys, time
starts, port, bad_starts, wait = sys.argv[1:]
with open(starts, "a") as stream:
    stream.write("x")
if len(pathlib.Path(starts).read_text()) <= int(bad_starts):
    subprocess.run([sys.executable, "-m", "ipykernel", f"--shell={port}"])
    time.sleep(int(wait))
    pathlib.Path(starts).with_name("waited").touch()
    sys.exit(1)
"""


def run(folder, bad_starts, wait=0):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        arguments = [str(value) for value in (folder / "starts", port, bad_starts, wait)]
        command = [sys.executable, "-c", PAPERMILL, *arguments]
        run_papermill(command, folder / "01_ingest.ipynb", threading.Event(), print)


@pytest.mark.parametrize("bad_starts", [0, 1])
def test_papermill_starts_again_only_if_the_port_was_taken(tmp_path, bad_starts):
    run(tmp_path, bad_starts)
    assert len((tmp_path / "starts").read_text()) == bad_starts + 1


def test_papermill_is_not_left_to_wait_for_a_kernel_that_had_no_port(tmp_path):
    run(tmp_path, bad_starts=1, wait=60)
    assert not (tmp_path / "waited").exists()


def test_a_port_that_is_always_taken_is_named(tmp_path):
    with pytest.raises(NotebookError, match=r"(?s)could not run 01_ingest.*in use"):
        run(tmp_path, bad_starts=99)
    assert len((tmp_path / "starts").read_text()) == 3


def test_any_other_failure_is_not_tried_again(tmp_path):
    fail = "import sys; print('x', end='', file=open(sys.argv[1], 'a')); sys.exit('no kernel')"
    command = [sys.executable, "-c", fail, str(tmp_path / "starts")]
    with pytest.raises(NotebookError, match="no kernel"):
        run_papermill(command, tmp_path / "01_ingest.ipynb", threading.Event(), print)
    assert (tmp_path / "starts").read_text() == "x"
