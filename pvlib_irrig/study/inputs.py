"""Supply the earlier results to a notebook that the runner did not start."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pvlib_irrig._files import write_bytes
from pvlib_irrig._layout import home
from pvlib_irrig.settings import Settings, load_settings
from pvlib_irrig.study.execute import out_of_date, run_stages
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest, fault
from pvlib_irrig.study.prepare import Request, checksums, keys_for
from pvlib_irrig.study.stages import committed, defaults, upstream


def playground() -> Path:
    """The folder that gets the results of a notebook that is run by hand with no OUT."""
    return home() / "playground"


def stored_settings(folders: Folders) -> Settings | None:
    """The settings of the results in these folders, if there are any."""
    for path in folders.processed / "settings.toml", folders.state("settings", "toml"):
        if path.exists():
            return load_settings(path)
    return None


def for_playground(study: Folders, stage: str, source: str, settings: Settings) -> Folders:
    """Folders with the earlier results: copies of the study's where those are current, or new.

    The study's folders are only read. No experiment is ever written to the ones returned.
    """
    inputs = Folders.for_source(source, str(playground() / "inputs"))
    if not upstream(stage):
        return inputs
    keys, texts = _wanted(study, stage, source, settings)
    with inputs.locked():
        stale = out_of_date(study, keys, whole=False)
        for earlier in keys:
            if earlier not in stale:
                _copy(study, inputs, earlier)
        _build(Request(inputs, keys), texts)
    return inputs


def complete(folders: Folders, stage: str, source: str, settings: Settings) -> None:
    """In folders that the user named, build the earlier results that are missing or do not fit.

    The others stand, however they were made: that is how one notebook is fed from another.
    """
    fitting = {"data": checksums(source)}
    if not any(fault(folders, earlier, fitting) for earlier in upstream(stage)):
        return
    with folders.locked():
        keys, texts = _wanted(folders, stage, source, settings)
        # The stages before the first that does not fit are left as they are.
        for earlier in upstream(stage):
            if fault(folders, earlier, fitting):
                break
            del keys[earlier]
        _build(Request(folders, keys), texts)


def _wanted(
    study: Folders, stage: str, source: str, settings: Settings
) -> tuple[dict[str, Any], dict[str, str]]:
    """The key and the text of each earlier stage, with the study's parameters."""
    texts, given, own = {}, {}, {}
    for earlier in upstream(stage):
        texts[earlier] = json.dumps(committed(earlier))
        given[earlier] = study.request(earlier).get("parameters", {})
        own[earlier] = defaults(earlier, texts[earlier])
    keys = keys_for(source, settings, given, own)
    for key in keys.values():
        del key["notebook"]  # an experiment that was saved in it outdates nothing here
    return keys, texts


def _copy(study: Folders, inputs: Folders, stage: str) -> None:
    """Copy a stage's data, unless the copy is there already."""
    manifest = Manifest.load(study, stage)
    is_same = Manifest.load(inputs, stage).data == manifest.data
    if is_same and not fault(inputs, stage, manifest.key):
        return
    for name in manifest.data:
        write_bytes(inputs.processed / name, (study.processed / name).read_bytes())
    replace(manifest, figures={}, leftovers=[], notebook="").save(inputs, stage)


def _build(request: Request, texts: dict[str, str]) -> None:
    if not out_of_date(request.folders, request.keys, whole=False):
        return
    print(
        "This notebook needs results that are missing or out of date. They are now made, "
        f"once, in {request.folders.processed}. The earlier notebooks are run as they were "
        "last committed or, without git, as they are saved.",
        file=sys.stderr,
    )
    request.save()
    run_stages(request.folders, request.keys, texts)
