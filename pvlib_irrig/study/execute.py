"""Run the stages that are out of date, side by side where they do not need each other."""

import sys
import time
from collections.abc import Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from joblib import cpu_count

from pvlib_irrig._files import discard, write_json
from pvlib_irrig.errors import NotebookError
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.kernels import Kernels
from pvlib_irrig.study.manifest import Manifest, fault
from pvlib_irrig.study.stages import NEEDS, defaults, notebook_path, upstream


def is_current(folders: Folders, stage: str) -> bool:
    """Whether the stage, and each one before it, answers the request that `prepare` recorded."""
    keys = {each: folders.request(each) for each in (*upstream(stage), stage)}
    return all(key and not fault(folders, each, key, whole=True) for each, key in keys.items())


def execute(folders: Folders, stage: str) -> None:
    """Run one stage for the request that `prepare` recorded, whether or not it is current."""
    with folders.locked(), Kernels(folders) as kernels:
        kernels.open()
        _run(kernels, stage, folders.request(stage))


def run_stages(
    folders: Folders,
    keys: Mapping[str, dict[str, Any]],
    texts: Mapping[str, str] | None = None,
) -> None:
    """Bring these stages up to these keys. The caller holds the lock, and has saved the request.

    There is one stage for each core, and the head of the longest chain goes first. With `texts`,
    those are run in place of the notebooks, and only for their data.
    """
    waiting, cores = sorted(keys, key=_chain, reverse=True), cpu_count()
    running: dict[Future[None], str] = {}
    # `Kernels` closes first, so that a failure or Ctrl-C ends the threads.
    with ThreadPoolExecutor(cores) as pool, Kernels(folders) as kernels:
        while waiting or running:
            unsettled = {*waiting, *running.values()}
            ready = [stage for stage in waiting if unsettled.isdisjoint(upstream(stage))]
            if ready and len(running) < cores:
                waiting.remove(stage := ready[0])
                if why := fault(folders, stage, keys[stage], whole=not texts):
                    kernels.open()
                    aside = any(_chain(other) > _chain(stage) for other in running.values())
                    is_first = not folders.state(stage, "json").exists()
                    _tell(stage, f"on {folders.name} ...", "" if is_first else why)
                    task = stage, keys[stage], texts[stage] if texts else None, aside, cores
                    running[pool.submit(_run, kernels, *task)] = stage
                continue
            for done in wait(running, return_when=FIRST_COMPLETED).done:
                done.result()
                del running[done]


def _chain(stage: str) -> int:
    """How many stages there are in the longest chain that starts with this one."""
    return 1 + max((_chain(later) for later in NEEDS if stage in NEEDS[later]), default=0)


def _run(
    kernels: Kernels,
    stage: str,
    key: dict[str, Any],
    text: str | None = None,
    aside: bool = False,
    cores: int = 2,
) -> None:
    """Run a notebook. One that stands `aside` from a longer chain yields the cores to that."""
    started, folders = time.monotonic(), kernels.folders
    replace(Manifest.load(folders, stage), finished=False).save(folders, stage)
    for old in folders.report, *folders.copies(stage):
        discard(old)
    source = text or notebook_path(stage).read_text(encoding="utf-8")
    own, parameters = defaults(stage, source), dict(key["parameters"])
    if "SETTINGS" in own:
        parameters["SETTINGS"] = str(folders.state("settings", "toml"))
    if "JOBS" in own and parameters["JOBS"] == own["JOBS"] and cores < (4 if aside else 2):
        parameters["JOBS"] = 1  # workers take time to start, and would have no core
    notebook = kernels.run(stage, source, parameters | {"OUT": ""}, aside)
    manifest = Manifest.load(folders, stage)
    if not manifest.finished:
        raise NotebookError(f"{stage}.ipynb ended without calling study.finish()")
    if not text:
        write_json(folders.notebooks / f"{stage}.ipynb", notebook)
    manifest.key, manifest.seconds = key, round(time.monotonic() - started, 1)
    manifest.save(folders, stage)
    lacking = key["lacking"] and f"Skipped: all that needs {', '.join(key['lacking'])}."
    _tell(stage, f"took {manifest.seconds:.0f} s", f"{manifest.skipped} {lacking or ''}".strip())


def _tell(stage: str, news: str, remark: str) -> None:
    line = f"[{list(NEEDS).index(stage) + 1}/{len(NEEDS)}] {stage} {news}"
    sys.stderr.write(f"{line} ({remark})\n" if remark else f"{line}\n")
    sys.stderr.flush()
