"""papermill as a subprocess, and what a notebook's kernel can tell of who started it."""

import atexit
import gc
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import psutil

from pvlib_irrig._files import write_json
from pvlib_irrig.errors import InputError, NotebookError
from pvlib_irrig.study.stages import assignments

RUN = "PVLIB_IRRIG_RUN"  # set in a kernel that no person is at
RUNNER = "PVLIB_IRRIG_RUNNER"  # the id of the process that holds the lock for this kernel
_KERNEL = {
    "argv": [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"],
    "display_name": "Python 3",
    "language": "python",
}
_DEAD_KERNEL = 138  # papermill's exit code


def run_papermill(command: Sequence[str], output: Path, stop: threading.Event) -> None:
    """Run the command on this interpreter's kernel, until it ends or `stop` is set."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        write_json(Path(scratch, "kernels", "python3", "kernel.json"), _KERNEL)
        environment = _environment(scratch)
        log = Path(scratch, "log")
        with log.open("wb") as stream:
            process = psutil.Popen(command, env=environment, stdout=stream, stderr=stream)
        try:
            while process.poll() is None and not stop.is_set():
                with suppress(subprocess.TimeoutExpired):
                    process.communicate(timeout=0.2)
        finally:
            _end(process)
        if process.returncode != 0:
            raise _failure(process.returncode, output, log.read_text("utf-8", "replace"))


def _environment(scratch: str) -> dict[str, str]:
    """The variables for papermill and its kernel. `scratch` holds the kernel's description."""
    environment = dict(os.environ)
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    environment.setdefault(RUNNER, str(os.getpid()))  # under make, another process has the lock
    environment["JUPYTER_PATH"] = scratch  # before any other kernel of that name
    environment["IPYTHONDIR"] = scratch  # no start-up files of the user's
    environment["PYTHONSAFEPATH"] = "1"  # and no modules from the working folder
    environment["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    return environment


def _failure(code: int | None, output: Path, log: str) -> Exception:
    """Why papermill failed. A notebook that it wrote is kept under another name."""
    if code == _DEAD_KERNEL:
        return NotebookError(f"{output.name} was killed; was memory short?")
    failed = output.with_suffix(".failed.ipynb")
    error = None
    with suppress(OSError, ValueError):  # papermill may have written no notebook, or half of one
        output.replace(failed)
        error = _first_error(failed)
    if error is None:
        return NotebookError(f"papermill could not run {output.name}:\n{log[-2000:]}")
    if error["ename"] in ("InputError", "UnavailableError"):
        return InputError(error["evalue"])
    cause = f"{error['ename']}: {error['evalue']}"
    return NotebookError(f"{output.name} failed with {cause}\nSee {failed}")


def _first_error(notebook: Path) -> dict[str, Any] | None:
    for cell in json.loads(notebook.read_bytes())["cells"]:
        for output in cell.get("outputs", ()):
            if output["output_type"] == "error":
                return output
    return None


def _end(process: psutil.Process) -> None:
    """End a process and all that it started: papermill, its kernel and joblib's workers."""
    with suppress(psutil.NoSuchProcess):
        family = [*process.children(recursive=True), process]
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.terminate()  # joblib's tracker outlives this, and frees shared memory
        process.kill()
        process.wait()


def has_runner() -> bool:
    """Whether the runner started this kernel, and so holds the lock for it."""
    return RUNNER in os.environ


def follow_runner() -> None:
    """End this kernel if its runner is killed."""

    def follow() -> None:
        with suppress(psutil.NoSuchProcess):
            psutil.Process(int(os.environ[RUNNER])).wait()
        _end(psutil.Process())

    threading.Thread(target=follow, daemon=True).start()
    atexit.register(_exit_promptly)


def _exit_promptly() -> None:
    """The next notebook waits until this kernel has ended, and two things can delay that."""
    gc.freeze()  # Python would take a second to collect memory that the system frees anyway
    time.sleep(0.05)  # ipykernel 7.4 hangs if it closes while it still answers the shutdown request


def is_by_hand() -> bool:
    """Whether a person runs this code, and not papermill or the tests."""
    if os.environ.get(RUN) or os.environ.get(RUNNER) or injected_parameters():
        return False
    # With no parameters, this variable is the only trace that papermill's command leaves.
    has_trace = "PYDEVD_DISABLE_FILE_VALIDATION" in os.environ
    is_papermill = has_trace and bool(_unattended_cells())
    return not is_papermill


def injected_parameters() -> list[str]:
    """The names that papermill has set in this kernel."""
    names: list[str] = []
    for cell in _unattended_cells():
        if cell.startswith("# Parameters\n"):  # the heading of the cell that papermill adds
            names.extend(assignments(cell))
    return names


def cell_number() -> int | None:
    """The execution count of the cell that is running, if there is one."""
    shell = _shell()
    if shell is None:
        return None
    return len(shell.user_ns["In"]) - 1


class _PlannedStop(Exception):
    """Ends "Run All" in JupyterLab, and shows nothing."""


def stop_notebook(by_hand: bool) -> NoReturn:
    """Run no more cells, and report no failure."""
    shell = _shell()
    if by_hand and shell:
        print("The notebook ends here, as planned. The cells below cannot run.")
        shell.set_custom_exc((_PlannedStop,), lambda *error, **options: [])
        raise _PlannedStop
    warnings.filterwarnings("ignore", message="To exit")
    sys.exit(0)  # the one exception that papermill takes for success


def _unattended_cells() -> list[str]:
    """The cells that this kernel has run, if its client is a program that answers no `input()`."""
    shell = _shell()
    if not shell or shell.get_parent()["content"].get("allow_stdin"):
        return []
    return shell.user_ns["In"]


def _shell() -> Any:
    """The IPython shell, if this process is a notebook's kernel."""
    if "IPython" not in sys.modules:
        return None
    shell = sys.modules["IPython"].get_ipython()
    if not hasattr(shell, "kernel"):  # IPython in a terminal
        return None
    return shell
