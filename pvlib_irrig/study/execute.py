"""Run a notebook with papermill, on this interpreter, and stamp it as done."""

import json
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from pvlib_irrig._files import write_json, write_text
from pvlib_irrig.errors import InputError, NotebookError
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.stages import NEEDS, notebook_path


def is_current(folders: Folders, stage: str) -> bool:
    """Whether the stage is done, and later than those that it needs. `prepare` checks the rest."""
    stamps = [folders.state(each, "done") for each in (stage, *NEEDS[stage])]
    if not all(stamp.exists() for stamp in stamps):
        return False
    return stamps[0].stat().st_mtime_ns == max(stamp.stat().st_mtime_ns for stamp in stamps)


def execute(folders: Folders, stage: str) -> None:
    """Run the stage with the parameters that `prepare` recorded."""
    started, number = time.monotonic(), f"[{list(NEEDS).index(stage) + 1}/{len(NEEDS)}]"
    print(f"{number} {stage} on {folders.name} ...", file=sys.stderr, flush=True)
    folders.state(stage, "done").unlink(missing_ok=True)
    for old in folders.report, *folders.notebooks.glob(f"{stage}.*"):
        old.unlink(missing_ok=True)
    key = json.loads(folders.state(stage, "key").read_text(encoding="utf-8"))
    notebook = _papermill(stage, key["parameters"], folders.notebooks / f"{stage}.failed.ipynb")
    manifest = Manifest.load(folders, stage)
    if not manifest.finished:
        raise NotebookError(f"{stage}.ipynb ended without calling study.finish()")

    write_json(folders.notebooks / f"{stage}.ipynb", notebook)
    seconds = time.monotonic() - started
    write_json(folders.state(stage, "done"), {"seconds": round(seconds, 1)})
    skipped = f". {manifest.skipped}" if manifest.skipped else ""
    print(f"{number} {stage} took {seconds:.0f} s{skipped}", file=sys.stderr, flush=True)


def _papermill(stage: str, parameters: dict[str, Any], on_failure: Path) -> Any:
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    with tempfile.TemporaryDirectory() as scratch:

        class OwnKernel(AsyncKernelManager):
            """This interpreter, whatever kernels the user has, on sockets that are its alone."""

            def __init__(self, **options: Any) -> None:
                super().__init__(**options)
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                if os.name == "posix" and len(scratch) < 80:  # a socket's path must be short
                    self.transport, self.ip = "ipc", f"{scratch}/kernel"

        os.environ["IPYTHONDIR"] = scratch  # no start-up files of the user's
        os.environ["PVLIB_IRRIG_RUN"] = "1"
        os.environ.pop("MPLBACKEND", None)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        output = Path(scratch) / f"{stage}.ipynb"
        try:
            return papermill.execute_notebook(
                str(notebook_path(stage)),
                str(output),
                parameters,
                kernel_name="python3",
                kernel_manager_class=OwnKernel,
                cwd=scratch,
                extra_arguments=["--log-level=CRITICAL"],  # or it reports its own shutdown
                request_save_on_cell_execute=False,
                progress_bar=sys.stderr.isatty() and {"leave": False, "desc": stage},
            )
        except papermill.PapermillExecutionError as error:
            if error.ename in ("InputError", "UnavailableError"):
                raise InputError(error.evalue) from error
            write_text(on_failure, output.read_text(encoding="utf-8"))
            raise NotebookError(
                f"{stage}.ipynb failed with {error.ename}: {error.evalue}\nSee {on_failure}"
            ) from error
