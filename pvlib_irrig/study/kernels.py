"""Run notebooks with papermill, on this interpreter whatever kernels the user has."""

import os
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil

from pvlib_irrig._files import write_text
from pvlib_irrig._layout import HOME, home
from pvlib_irrig.errors import InputError, NotebookError
from pvlib_irrig.study.folders import Folders

RUN = "PVLIB_IRRIG_RUN"  # set in a kernel that no person is at; RUNNER if the runner started it
RUNNER = "runner"

# Whatever imports nbformat would spend seconds on this optional checker of web addresses.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


class Kernels(ExitStack):
    """The kernels of one run, which write to `folders`. Leaving the context ends them all."""

    def __init__(self, folders: Folders) -> None:
        super().__init__()
        self.folders, self._scratch, self._ended = folders, "", False
        self._started: dict[str, psutil.Process] = {}
        self._turn = threading.Lock()

    def open(self) -> None:
        """Get ready for `run`, which threads may then call. A run with no work never pays this."""
        if self._scratch:
            return
        # Windows refuses to remove a folder while a joblib worker is still in it.
        self._scratch = self.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # no advice from an unused debugger
        self._environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ} | {
            RUN: RUNNER,
            HOME: str(home()),
            "PVLIB_IRRIG_OUT": str(self.folders.root),
            "IPYTHONDIR": self._scratch,  # no start-up files of the user's
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }
        if data := os.environ.get("PVLIB_IRRIG_DATA"):  # the kernels work in another folder
            self._environment["PVLIB_IRRIG_DATA"] = str(Path(data).expanduser().absolute())
        self.callback(self._end)
        import papermill  # once, before the threads need it

        papermill.log.logger.setLevel("CRITICAL")  # `run` reports a failure itself

    def run(self, stage: str, text: str, parameters: dict[str, Any], aside: bool) -> Any:
        """The executed notebook of that text. If it is run `aside`, it has a low priority."""
        import papermill
        from nbclient.exceptions import DeadKernelError

        source, output = (Path(self._scratch, f"{stage}{end}.ipynb") for end in ("", ".out"))
        write_text(source, text)
        try:
            return papermill.execute_notebook(
                str(source),
                str(output),
                parameters,
                kernel_name="python3",
                kernel_manager_class=self._manager(stage, aside),
                extra_arguments=["--log-level=CRITICAL"],  # or it reports its own shutdown
                request_save_on_cell_execute=False,
                progress_bar=False,
                start_timeout=600,
            )
        except DeadKernelError as error:
            raise NotebookError(f"{stage}.ipynb was killed; was memory short?") from error
        except papermill.PapermillExecutionError as error:
            if error.ename in ("InputError", "UnavailableError"):
                raise InputError(error.evalue) from error
            failed = self.folders.copies(stage)[-1]
            write_text(failed, output.read_text(encoding="utf-8"))
            raise NotebookError(
                f"{stage}.ipynb failed with {error.ename}: {error.evalue}\nSee {failed}"
            ) from error

    def _manager(self, stage: str, aside: bool) -> type:
        from jupyter_client.kernelspec import KernelSpecManager
        from jupyter_client.manager import AsyncKernelManager
        from jupyter_client.provisioning import LocalProvisioner

        kernels, scratch = self, self._scratch

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
                with kernels._turn:
                    if kernels._ended:
                        raise NotebookError("the run has ended")
                    place = {"cwd": scratch, "env": kernels._environment}
                    await super().launch_kernel(cmd, **options | place)
                    kernels._started[stage] = kernel = psutil.Process(self.pid)
                    if aside and os.name == "posix":
                        kernel.nice(kernel.nice() + 10)
                return self.connection_info

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options)
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.provisioner = Provisioner(kernel_spec=self.kernel_spec, parent=self)
                self.connection_file = f"{scratch}/{stage}.json"
                if os.name == "posix" and len(scratch) < 75:  # a socket's path must be short
                    self.transport, self.ip = "ipc", f"{scratch}/{stage}"

            async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
                _terminate(kernels._started[stage])  # an orderly end waits for joblib's workers

        return Manager

    def _end(self) -> None:
        with self._turn:
            self._ended = True
        for kernel in self._started.values():
            _terminate(kernel)


def _terminate(kernel: psutil.Process) -> None:
    """End a kernel and its workers. joblib's tracker outlives this, and frees shared memory."""
    with suppress(psutil.Error):
        for process in (kernel, *kernel.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        kernel.wait(10)
