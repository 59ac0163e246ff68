"""What the Makefile and `pvlib-irrig run` can be asked for. Each returns what to print."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from pvlib_irrig._files import discard
from pvlib_irrig._layout import NOTEBOOKS
from pvlib_irrig.errors import InputError
from pvlib_irrig.settings import Settings
from pvlib_irrig.study.execute import is_current, run_stages
from pvlib_irrig.study.folders import Folders, resolve
from pvlib_irrig.study.manifest import Manifest, check_no_file_is_shared, remove
from pvlib_irrig.study.prepare import checked, parse
from pvlib_irrig.study.stages import NEEDS
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.sources import UIS, WEATHER

_THESIS = "thesis"  # the manifest of `make_thesis`, so that `clean` knows its files
_STATE_KINDS = ("json", "key", "done")  # a stage's files in `state`; `done` is an earlier release's


def make_all(
    dataset: str,
    settings: Settings,
    out: str,
    given: Iterable[str],
    goal: str = "",
    run: Callable[[Folders, dict[str, dict[str, Any]]], None] = run_stages,
) -> str:
    """Let `run` bring the notebooks up to date, under the lock, and then write the report.

    With a `goal`, only that notebook and those that it needs are run, and there is no report.
    """
    request = checked(dataset, settings, out, given, goal)
    folders = request.folders
    with folders.locked():
        request.save()
        run(folders, request.keys)
        check_no_file_is_shared(folders, request.keys)
        if goal:
            return f"{goal} is up to date: {folders.executed(goal)}"
        from pvlib_irrig.study.report import summary, write_report
        from pvlib_irrig.study.rerun import verdict

        write_report(folders)
        return "\n".join([summary(folders), *verdict(folders)])


def make_thesis(dataset: str, settings: Settings, out: str, given: Iterable[str]) -> str:
    """Draw the publications' figures from the archive, into the files that the notebooks write.

    Where that changes a figure of a finished study, its checksum outdates its notebook.
    """
    os.environ["MPLBACKEND"] = "agg"  # or pyplot would load a desktop's toolkit
    from pvlib_irrig.plots.export import pictures
    from pvlib_irrig.plots.published import published_figures

    if dataset not in ("", UIS):
        raise InputError(f"the publications' figures are of the data set uis, not {dataset}")
    defaults: dict[str, Any] = {"LABELS": "en", "PDF": False, "JOBS": 1}
    values = defaults | parse(given, defaults)
    kinds = ["png"]
    if values["PDF"]:
        kinds.append("pdf")
    archive = Archive.open(needs=(*WEATHER, "rules.txt", "labels.txt"))
    folders = Folders.of(UIS, out)
    with folders.locked():
        manifest = Manifest.load(folders, _THESIS)
        try:
            for stage, drawings in published_figures(archive, settings.panel).items():
                origin = f"{UIS} · {stage}.ipynb"
                drawn = pictures(drawings, origin, values["LABELS"], kinds, values["JOBS"])
                for drawing, files in zip(drawings, drawn, strict=True):
                    manifest.add_figure(folders, drawing.name, files)
                if not is_current(folders, stage):
                    discard(folders.report)
        finally:
            manifest.save(folders, _THESIS)
    return f"The thesis's figures 6 to 33 and the paper's 4 to 9 are in {folders.figures}"


def clean(dataset: str = "", out: str = "") -> str:
    """Remove the files that studies wrote, of one data set or of all, and no others."""
    processed = Folders.of("", out).processed
    studies = [Folders.of(state.parent.name, out) for state in sorted(processed.glob("*/state"))]
    if dataset:
        chosen = Folders.for_source(resolve(dataset)[0], out, claim=False)
        studies = [each for each in studies if each == chosen]
    removed = []
    for folders in studies:
        if _is_study(folders):
            _clean(folders)
            removed.append(folders.name)
    return f"Removed the results of {', '.join(removed) or 'no study'}."


def _is_study(folders: Folders) -> bool:
    """Whether a run wrote here. A user's own folder may have a `state` folder too."""
    if folders.state("folder", "lock").exists():
        return True
    for stage in (*NEEDS, _THESIS):
        if any(folders.state(stage, kind).exists() for kind in _STATE_KINDS):
            return True
    return False


def _clean(folders: Folders) -> None:
    """Remove a study's files. Its folders go too, if nothing else is in them."""
    lock = folders.state("folder", "lock")
    manual = folders.processed / "docs"  # an earlier release put the manual's pages there
    with folders.locked():
        discard(folders.report)
        for stage in (*NEEDS, _THESIS):
            _clean_stage(folders, stage)
        for page in NOTEBOOKS.parent.glob("docs/*.md"):
            discard(manual / f"{page.stem}.html")
        for name in "settings.toml", "fallback.txt", "source.txt":
            discard(lock.with_name(name))
        # A run that was killed may have left a file that it was writing.
        for path in [*folders.processed.rglob(".*.partial"), *folders.figures.glob(".*.partial")]:
            discard(path)
    discard(lock)
    for folder in folders.notebooks, manual, lock.parent, folders.processed, folders.figures:
        with suppress(OSError):  # it is not empty
            folder.rmdir()


def _clean_stage(folders: Folders, stage: str) -> None:
    manifest = Manifest.load(folders, stage)
    remove(folders, {*manifest.leftovers, *manifest.files(folders)})
    for path in folders.copies(stage):
        discard(path)
    for kind in _STATE_KINDS:
        discard(folders.state(stage, kind))
