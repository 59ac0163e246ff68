"""Bring a notebook up to date with papermill, and do so for several where there is no make."""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from joblib import cpu_count

from pvlib_irrig._files import discard, write_text, writing
from pvlib_irrig._layout import home
from pvlib_irrig.errors import NotebookError
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.kernels import run_papermill
from pvlib_irrig.study.manifest import Manifest, fault
from pvlib_irrig.study.stages import defaults, notebook_path, upstream
from pvlib_irrig.thesis.download import sha256

_OPTIONS = "--kernel", "python3", "--no-request-save-on-cell-execute"  # as in the Makefile


def is_current(folders: Folders, stage: str) -> bool:
    """Whether the stage, and each one before it, answers the request that `prepare` recorded."""
    for each in (*upstream(stage), stage):
        key = folders.request(each)
        if not key or fault(folders, each, key, whole=True):
            return False
    return True


def out_of_date(folders: Folders, keys: Mapping[str, dict[str, Any]], *, whole: bool) -> list[str]:
    """The stages that do not answer their keys, and those that need one of them."""
    faulty = {stage for stage, key in keys.items() if fault(folders, stage, key, whole=whole)}
    return [stage for stage in keys if stage in faulty or faulty.intersection(upstream(stage))]


def execute(folders: Folders, stage: str) -> None:
    """Run one stage for the request that `prepare` recorded, whether or not it is current."""
    with folders.locked():
        discard(folders.executed(stage))
        run_stages(folders, {stage: folders.request(stage)})


def run_stages(
    folders: Folders,
    keys: Mapping[str, dict[str, Any]],
    texts: Mapping[str, str] | None = None,
) -> None:
    """Bring these stages up to these keys. The caller holds the lock, and has saved the request.

    There is one stage for each core, in the order of order.mk. With `texts`, those are run in
    place of the notebooks, and only for their data.
    """
    cores = cpu_count()
    stop = threading.Event()
    waiting = list(keys)
    running: dict[Future[None], str] = {}
    plan = out_of_date(folders, keys, whole=not texts)

    def run(stage: str) -> None:
        notebook = notebook_path(stage)
        text = ""
        with tempfile.TemporaryDirectory() as scratch:
            if texts:
                text = texts[stage]
                notebook = Path(scratch, notebook.name)
                write_text(notebook, text)
            command = [sys.executable, "-m", "papermill", *_OPTIONS, _literal(notebook)]
            update(folders, stage, keys[stage], command, plan, stop, text)

    with ThreadPoolExecutor(cores) as pool:
        try:
            while waiting or running:
                unsettled = {*waiting, *running.values()}
                ready = [stage for stage in waiting if unsettled.isdisjoint(upstream(stage))]
                for stage in ready[: cores - len(running)]:
                    waiting.remove(stage)
                    running[pool.submit(run, stage)] = stage
                for done in wait(running, return_when=FIRST_COMPLETED).done:
                    done.result()
                    del running[done]
        finally:
            stop.set()  # a failure or Ctrl-C ends the other notebooks


def update(
    folders: Folders,
    stage: str,
    key: dict[str, Any],
    papermill: Sequence[str],
    plan: Sequence[str],
    stop: threading.Event | None = None,
    text: str = "",
) -> None:
    """Run a stage unless it answers the key. `papermill` is the command, up to the notebook.

    `plan` lists the stages that this run expects to run, for the line of progress.
    `text` is that of the command's notebook, if it stands in for the stage's own.
    """
    only_data = bool(text)
    why = fault(folders, stage, key, whole=not only_data)
    if not why:
        return
    started = time.monotonic()
    output = folders.executed(stage)
    options = _parameters(folders, defaults(stage, text), key)
    command = [*papermill, _literal(output), *options]
    if not folders.state(stage, "json").exists():
        why = ""  # a first run needs no reason
    tell = partial(_tell, plan, stage)
    tell(f"on {folders.name} ...", why)
    if not only_data:
        sys.stderr.write(f"{_for_a_shell(command)}\n")

    # From here until it has ended, the stage must not look finished.
    replace(Manifest.load(folders, stage), finished=False).save(folders, stage)
    for old in folders.copies(stage):
        discard(old)
    if not only_data:
        discard(folders.report)
    with writing(output):
        output.parent.mkdir(exist_ok=True)
    run_papermill(command, output, stop or threading.Event(), lambda line: tell("...", line))

    manifest = Manifest.load(folders, stage)
    if not manifest.finished:
        raise NotebookError(f"{stage}.ipynb ended without calling study.finish()")
    if only_data:
        discard(output)
    else:
        if manifest.skipped:
            _drop_planned_exit(output)
        manifest.notebook = sha256(output)
        manifest.remove_leftovers(folders, stage)  # only here, so no run by hand deletes a result
    manifest.key = key
    manifest.seconds = round(time.monotonic() - started, 1)
    manifest.save(folders, stage)

    remark = manifest.skipped
    if key["lacking"]:
        remark += f" Skipped: all that needs {', '.join(key['lacking'])}."
    tell(f"took {manifest.seconds:.0f} s", remark.strip())


def _drop_planned_exit(path: Path) -> None:
    """Remove the SystemExit with which `Study.skip_rest` stops papermill. It is no error."""
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        if "outputs" in cell:
            cell["outputs"] = [out for out in cell["outputs"] if out.get("ename") != "SystemExit"]
    write_text(path, json.dumps(notebook, indent=1))


def _parameters(folders: Folders, own: dict[str, Any], key: dict[str, Any]) -> list[str]:
    """papermill's options for the values that are not the notebook's `own`."""
    values = key["parameters"] | {"OUT": _short(folders.root)}
    if "SETTINGS" in own:
        values["SETTINGS"] = _short(folders.state("settings", "toml"))
    if "JOBS" in own and values["JOBS"] == own["JOBS"] and cpu_count() == 1:
        values["JOBS"] = 1
    options = []
    for name, value in values.items():
        if value == own.get(name):
            continue
        if isinstance(value, str):
            options += ["-r", name, value]  # -p would take "007" for a number
        else:
            options += ["-p", name, str(value)]
    return options


def _for_a_shell(command: list[str]) -> str:
    if os.name == "nt":
        return subprocess.list2cmdline(command)
    return shlex.join(command)


def _short(path: Path) -> str:
    """The path from the project's folder, if that is the working folder and holds it."""
    if Path.cwd() == home() and path.is_relative_to(home()):
        return str(path.relative_to(home()))
    return str(path)


def _literal(notebook: Path) -> str:
    """A notebook's path, in which papermill would take braces for a field to fill."""
    return _short(notebook).replace("{", "{{").replace("}", "}}")


def _tell(plan: Sequence[str], stage: str, news: str, remark: str) -> None:
    line = f"{stage} {news}"
    if stage in plan:  # or else one of its files was changed while the others ran
        line = f"[{plan.index(stage) + 1}/{len(plan)}] {line}"
    if remark:
        line += f" ({remark})"
    sys.stderr.write(f"{line}\n")  # in one piece, because several stages write at once
    sys.stderr.flush()
