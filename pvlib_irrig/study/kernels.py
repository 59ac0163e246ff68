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
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import psutil

from pvlib_irrig._files import write_json
from pvlib_irrig.errors import InputError, NotebookError
from pvlib_irrig.study.stages import assignments

RUN = "PVLIB_IRRIG_RUN"  # set in a kernel that no person is at
RUNNER = "PVLIB_IRRIG_RUNNER"  # the id of the process that holds the lock for this kernel
STAGE = "PVLIB_IRRIG_STAGE"  # the notebook that the runner runs in this kernel
_PROGRESS = "PVLIB_IRRIG_PROGRESS"  # a file whose lines the runner shows as they come
_KERNEL = {
    "argv": [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"],
    "display_name": "Python 3",
    "language": "python",
}
_DEAD_KERNEL = 138  # papermill's exit code
_PORT_TAKEN = "ZMQError: Address"  # "... already in use", or "... in use" on Windows
_MOST_STARTS = 3
_forgotten: set[str] = set()  # the variables that `forget` took from this kernel


def run_papermill(
    command: Sequence[str], output: Path, stop: threading.Event, tell: Callable[[str], None]
) -> None:
    """Run the command on this interpreter's kernel, until it ends or `stop` is set.

    `tell` gets each line that the notebook gives to `tell_progress`.
    """
    # Kernels that start at the same moment can be given the same port (issue 487 of
    # jupyter_client). One of them then dies before its first cell, and must start again.
    for _ in range(_MOST_STARTS):
        code, log = _run_once(command, output.stem, stop, tell)
        if code == 0:
            return
        if _PORT_TAKEN not in log:
            break
    raise _failure(code, output, log)


def _run_once(
    command: Sequence[str], stage: str, stop: threading.Event, tell: Callable[[str], None]
) -> tuple[int | None, str]:
    """papermill's exit code, and all that it printed."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        write_json(Path(scratch, "kernels", "python3", "kernel.json"), _KERNEL)
        progress = Path(scratch, "progress")
        progress.touch()
        environment = _environment(scratch) | {STAGE: stage, _PROGRESS: str(progress)}
        log = Path(scratch, "log")
        with log.open("wb") as stream:
            process = psutil.Popen(command, env=environment, stdout=stream, stderr=stream)
        try:
            with progress.open(encoding="utf-8") as news:
                while process.poll() is None and not stop.is_set():
                    with suppress(subprocess.TimeoutExpired):
                        process.communicate(timeout=0.2)
                    for line in news.readlines():
                        tell(line.strip())
                    if _PORT_TAKEN in log.read_text("utf-8", "replace"):
                        break  # papermill may wait for that kernel for ever
        finally:
            _end(process)
        return process.returncode, log.read_text("utf-8", "replace")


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


def tell_progress(line: str) -> None:
    """Show a line to whoever waits. papermill would keep it until the notebook has ended."""
    if _PROGRESS in os.environ:
        with Path(os.environ[_PROGRESS]).open("a", encoding="utf-8") as stream:
            stream.write(f"{line}\n")
    else:
        print(line, file=sys.stderr, flush=True)


def is_notebook() -> bool:
    """Whether this process is a notebook's kernel."""
    return _shell() is not None


def forget(names: set[str]) -> None:
    """Remove these variables from the kernel. A cell that needs one asks for the cells above."""
    shell = _shell()
    for name in names:
        shell.user_ns.pop(name, None)
    _forgotten.update(names)
    shell.set_custom_exc((_PlannedStop, NameError), _show_stop)


class _PlannedStop(Exception):
    """Ends "Run All" in JupyterLab, and shows no error."""


def stop_notebook(by_hand: bool) -> NoReturn:
    """Run no more cells, and report no failure."""
    shell = _shell()
    if by_hand and shell:
        shell.set_custom_exc((_PlannedStop, NameError), _show_stop)
        raise _PlannedStop
    warnings.filterwarnings("ignore", message="To exit")
    sys.exit(0)  # the one exception that papermill takes for success


def _show_stop(shell: Any, kind: type, error: Exception, *_: Any, **options: Any) -> None:
    """IPython calls this in place of showing a traceback. It keeps only one such function."""
    if isinstance(error, _PlannedStop):
        print("The notebook ends here, as planned. The cells below cannot run.")
    elif isinstance(error, NameError) and error.name in _forgotten:
        print("Run the cells above again first, because the data set or the panel has changed.")
    else:
        shell.showtraceback(**options)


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
