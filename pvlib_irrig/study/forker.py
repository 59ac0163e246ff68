"""A process that imports the libraries once, and forks a kernel for each line of its input.

It answers with the kernel's process number. At the end of its input, which also comes if the
runner is killed, it ends the kernels that are left, and their workers.
"""

import gc
import json
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module

_IMPORTS = (
    *("ipykernel.ipkernel", "ipykernel.debugger", "matplotlib.pyplot", "scipy.io", "pvlib"),
    *("pvlib_irrig.learning", "pvlib_irrig.plots.export", "pvlib_irrig.roof"),
)


def _serve() -> None:
    from ipykernel.kernelapp import IPKernelApp

    for name in _IMPORTS:
        with suppress(Exception):  # the notebook that needs it will show the error
            import_module(name)
    gc.freeze()
    kernels = []
    for line in sys.stdin:
        if pid := os.fork():
            kernels.append(pid)
            print(pid, flush=True)
            continue
        arguments, aside = json.loads(line)
        os.setsid()
        os.nice(10 * aside)
        for stream in (0, 1):
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        IPKernelApp.launch_instance(arguments, parent_handle=os.getppid())
        return
    for pid in kernels:  # none has been waited for, so no other process can have its number
        with suppress(ProcessLookupError):
            os.killpg(pid, signal.SIGTERM)
        os.waitpid(pid, 0)


if __name__ == "__main__":
    _serve()
