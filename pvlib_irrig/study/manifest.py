"""What a notebook made and from what, and the one test of whether that still stands."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from pvlib_irrig._checks import version
from pvlib_irrig._files import discard, write_bytes, write_json
from pvlib_irrig.errors import InputError
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.stages import NEEDS, upstream
from pvlib_irrig.thesis.download import sha256

VERSION = 1  # of the manifest, and of the tables that it lists


@dataclass
class Manifest:
    """One run of one notebook.

    Attributes
    ----------
    finished : whether the notebook ran to its end
    skipped : why it stopped early, if it did
    inputs : the `digest` of each earlier stage when this one ran
    data : SHA-256 of each file that it wrote to the processed folder
    figures : the title, caption, day and SHA-256 of each file that it wrote to the figures folder
    findings : its conclusions, in sentences
    leftovers : files of earlier runs, from the root; the runner removes those not made again
    key : the request that it answers; only the part `data`, unless the runner ran it
    seconds : how long the runner took over it
    notebook : SHA-256 of the executed notebook, if the runner kept one
    """

    finished: bool = False
    skipped: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    data: dict[str, str] = field(default_factory=dict)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    leftovers: list[str] = field(default_factory=list)
    key: dict[str, Any] = field(default_factory=dict)
    seconds: float = 0.0
    notebook: str = ""

    @classmethod
    def load(cls, folders: Folders, stage: str) -> "Manifest":
        """The stage's manifest; an unfinished one if it has none that can be read."""
        path = folders.state(stage, "json")
        try:
            content = json.loads(path.read_text(encoding="utf-8"))
            found = content.pop("version")
            if found == VERSION:
                return cls(**content)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return cls()
        version(found, VERSION, f"the version of {path}")
        return cls()

    def save(self, folders: Folders, stage: str) -> None:
        write_json(folders.state(stage, "json"), {"version": VERSION, **asdict(self)})

    @property
    def digest(self) -> str:
        """Changes whenever the data that later notebooks read do."""
        return hashlib.sha256(json.dumps(self.data, sort_keys=True).encode()).hexdigest()

    def files(self, folders: Folders) -> list[str]:
        """Every output, relative to the root."""
        paths = [folders.processed / name for name in self.data]
        paths += [folders.figures / name for name in self.figures]
        return [folders.relative(path) for path in paths]

    def remove_leftovers(self, folders: Folders, stage: str) -> None:
        """Remove the stage's files of earlier runs that no notebook has written again."""
        unwanted = set(self.leftovers) - set(self.files(folders))
        for other in NEEDS:
            if other != stage:
                unwanted -= set(Manifest.load(folders, other).files(folders))
        remove(folders, unwanted)
        self.leftovers = []

    def carry_over(self, previous: "Manifest") -> None:
        """Count the files of the run before as this one's too, if it had the same inputs."""
        has_same_weather = previous.key.get("data") == self.key.get("data")
        if has_same_weather and previous.inputs == self.inputs and not self.skipped:
            self.data = previous.data | self.data
            self.figures = previous.figures | self.figures

    def add_figure(
        self, folders: Folders, name: str, files: dict[str, bytes], **about: Any
    ) -> None:
        """Store a figure's file of each kind, and list it."""
        for kind, picture in files.items():
            file = f"{name}.{kind}"
            write_bytes(folders.figures / file, picture)
            self.figures[file] = about | {"sha256": hashlib.sha256(picture).hexdigest()}


def tables_made(folders: Folders) -> set[str]:
    """The names of the CSV files that the stages wrote."""
    names: set[str] = set()
    for stage in NEEDS:
        names.update(Manifest.load(folders, stage).data)
    return {name for name in names if name.endswith(".csv")}


def check_no_file_is_shared(folders: Folders, stages: Iterable[str]) -> None:
    """Refuse two stages that store one file. Each would outdate the other, on every run."""
    makers: dict[str, str] = {}
    for stage in stages:
        manifest = Manifest.load(folders, stage)
        for name in [*manifest.data, *manifest.figures]:
            if name in makers:
                raise InputError(
                    f"{makers[name]} and {stage} both store {name}: give it another name in your "
                    "own notebook"
                )
            makers[name] = stage


def remove(folders: Folders, names: set[str]) -> None:
    """Remove files that a manifest lists. A name that leads out of the data set is passed over."""
    for name in names:
        path = folders.root / name
        if path.parent in (folders.processed, folders.figures):
            discard(path)


def fault(folders: Folders, stage: str, key: dict[str, Any], *, whole: bool = False) -> str:
    """Why the stage must be run, given that those before it stand; "" if it need not be.

    It stands if it finished, for these parts of a key and for today's results of the earlier
    stages, and its data are as it left them. `whole` asks for its figures and its notebook too.
    """
    manifest = Manifest.load(folders, stage)
    if not manifest.finished:
        return "it has not been run to its end"
    answered = {"data": key.get("data")} | manifest.key  # the first release's manifests have no key
    for part in key:
        if answered.get(part) != key[part]:
            return f"its key has changed, in the part {part!r}"
    if manifest.inputs != _digests(folders, stage):
        return "an earlier notebook's results have changed since it ran"

    checksums = {folders.processed / name: checksum for name, checksum in manifest.data.items()}
    if whole:
        for name, about in manifest.figures.items():
            checksums[folders.figures / name] = about.get("sha256", "")
        checksums[folders.executed(stage)] = manifest.notebook
    for path, checksum in checksums.items():
        if not path.is_file() or sha256(path) != checksum:
            return f"its {path.name} is missing or has been changed"
    return ""


def current_inputs(folders: Folders, stage: str) -> dict[str, str]:
    """The digests of the stages before this one. Names the first that must be run (again)."""
    for earlier in upstream(stage):
        why = fault(folders, earlier, {})
        if why:
            raise InputError(f"run {earlier}.ipynb first, on the data set {folders.name}: {why}")
    return _digests(folders, stage)


def _digests(folders: Folders, stage: str) -> dict[str, str]:
    return {earlier: Manifest.load(folders, earlier).digest for earlier in upstream(stage)}
