"""The three ways in which a notebook runs. Each function finds what its `Study` works with.

| who runs it | its results go to | the earlier results |
|---|---|---|
| the runner | the study's folders | are there already |
| anyone else, given OUT | that folder | are made there if they are missing |
| a person, with no OUT | the playground | are copied or made, apart from the experiments |
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvlib_irrig._layout import home
from pvlib_irrig.errors import InputError
from pvlib_irrig.settings import Settings, load_settings
from pvlib_irrig.study import inputs, kernels
from pvlib_irrig.study.choice import Choice
from pvlib_irrig.study.folders import Folders, find, find_out, resolve
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.prepare import checksums, download
from pvlib_irrig.study.stages import FIRST, upstream


@dataclass(frozen=True)
class Setup:
    """What one run of a notebook works with.

    Attributes
    ----------
    source : "uis", "demo" or the path of a weather file
    fallback : why `demo` stands in for `uis`, if it does
    settings : those to use, unless an earlier notebook has stored its own
    labels : the figures' language
    outputs : the folders that get this notebook's results
    inputs : the folders that hold the earlier results
    key : the part of a request that this run is known to answer
    needs_lock : whether the notebook must lock `outputs` itself, to write there
    notes : what the person at the notebook should know, in sentences
    """

    source: str
    fallback: str
    settings: Settings
    labels: str
    outputs: Folders
    inputs: Folders
    key: dict[str, Any]
    needs_lock: bool = True
    notes: tuple[str, ...] = ()


def set_up(stage: str, own: Choice, out: str, by_hand: bool) -> Setup:
    """Choose the way. `own` and `out` are the notebook's own parameters."""
    out = out or os.environ.get("PVLIB_IRRIG_OUT", "")
    if by_hand and not out:
        return _in_playground(stage, own)
    root = find_out(out or str(home()))
    if kernels.has_runner():
        return _under_runner(stage, own, root)
    return _in_folder(stage, own, root, by_hand)


def _under_runner(stage: str, own: Choice, root: Path) -> Setup:
    """The runner holds the lock, has supplied the earlier results, and records the key."""
    running = os.environ.get(kernels.STAGE, stage)
    if running != stage:  # a copy of another notebook, which would overwrite that one's results
        raise InputError(f'in {running}.ipynb, write Study("{running}", ...), and not "{stage}"')
    kernels.follow_runner()
    source, fallback = resolve(own.dataset)
    folders = Folders.for_source(source, str(root))
    if own.settings:
        settings = load_settings(find(own.settings))
    elif stage == FIRST:
        settings = Settings()
    else:
        settings = inputs.stored_settings(folders) or Settings()
    return Setup(
        source,
        fallback,
        settings,
        own.labels,
        outputs=folders,
        inputs=folders,
        key={},
        needs_lock=False,
    )


def _in_folder(stage: str, own: Choice, root: Path, by_hand: bool) -> Setup:
    """Read and write in one folder, so that each notebook passes its results on."""
    # A choice is kept beside a person's results, and never beside the study's.
    choice_folders = []
    if root != home():
        choice_folders.append(root)
    if by_hand:
        choice_folders.append(inputs.playground())
    choice = _choice(stage, own, choice_folders)

    source, fallback = resolve(choice.dataset_for(own.dataset))
    key = {"data": checksums(source)}
    folders = Folders.for_source(source, str(root))
    notes = []
    if own.settings:
        settings = load_settings(find(own.settings))
    elif stage == FIRST:
        settings = Settings()
    else:
        stored = inputs.stored_settings(folders)
        chosen = choice.settings_for(source, stored or Settings())
        settings = stored or chosen  # the results that are here were made with the stored ones
        if chosen != settings:
            notes.append(
                f"Note: the results in {folders.processed} were not made with {choice.settings} "
                f"as it is now. To use that file, run {FIRST} again with this OUT."
            )

    download(source, [*upstream(stage), stage])
    inputs.complete(folders, stage, source, settings)

    # Only the runner notes how long a notebook took.
    own_runs = [each for each in upstream(stage) if not Manifest.load(folders, each).seconds]
    if by_hand and own_runs:
        notes.append(f"Note: the results of {', '.join(own_runs)} are from runs of your own.")
    return Setup(
        source,
        fallback,
        settings,
        choice.labels_for(own.labels),
        outputs=folders,
        inputs=folders,
        key=key,
        notes=tuple(notes),
    )


def _in_playground(stage: str, own: Choice) -> Setup:
    """Write where no other notebook reads, and only read the study's results."""
    choice = _choice(stage, own, [inputs.playground()])
    source, fallback = resolve(choice.dataset_for(own.dataset))
    key = {"data": checksums(source)}
    outputs = Folders.for_source(source, str(inputs.playground()))
    study = Folders.for_source(source, str(home()), claim=False)
    if own.settings:
        settings = load_settings(find(own.settings))
    else:
        settings = choice.settings_for(source, inputs.stored_settings(study) or Settings())

    download(source, [*upstream(stage), stage])
    earlier = inputs.for_playground(study, stage, source, settings)

    note = (
        "This is a playground: the study's results stay as they are. Set your weather file, "
        f"your panel and your language in {FIRST}, and every notebook follows. To pass other "
        "changes on, set OUT to the same folder in each."
    )
    return Setup(
        source,
        fallback,
        settings,
        choice.labels_for(own.labels),
        outputs=outputs,
        inputs=earlier,
        key=key,
        notes=(note,),
    )


def _choice(stage: str, own: Choice, folders: list[Path]) -> Choice:
    """The choice to follow. The first notebook makes it, and so follows none."""
    if stage == FIRST:
        own.save(folders)
        return Choice()
    return Choice.load(folders)
