"""Which data set a study is of, and where its results go."""

import hashlib
import json
import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvlib_irrig._files import writing
from pvlib_irrig._layout import home
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.download import UnavailableError
from pvlib_irrig.thesis.sources import DEMO, UIS, WEATHER

AUTO = "auto"


def resolve(dataset: str) -> tuple[str, str]:
    """The source that DATASET stands for, and, if `demo` has to stand in for `uis`, why."""
    if dataset in (UIS, DEMO):
        return dataset, ""
    if dataset and dataset != AUTO:
        return str(find(dataset)), ""
    try:
        Archive.open(needs=WEATHER)
    except UnavailableError as error:
        return DEMO, str(error)
    return UIS, ""


def find(path: str) -> Path:
    """A user's file. A relative path leads to the same file from every notebook.

    It starts at the project's folder, or else at `notebooks/` or `notebooks/appendix/`. In any
    other working folder, that folder is tried first.

    Parameters
    ----------
    path : str
        As the user wrote it.

    Returns
    -------
    Path
        An absolute path, whether or not the file exists.

    Examples
    --------
    >>> find("my_station.csv").is_absolute()
    True
    """
    starts = _project_folders()
    if Path.cwd() not in starts:
        starts.insert(0, Path.cwd())
    return _first_found(path, starts)


def find_out(out: str) -> Path:
    """The folder that a notebook's OUT names. It is the same from every folder of the project.

    A new one is made in the project's folder. Earlier releases made it beside the notebook.
    """
    starts = [Path.cwd()]
    if Path.cwd().is_relative_to(home()):
        starts = _project_folders() + starts
    return _first_found(out, starts, holding="data/processed")


def _project_folders() -> list[Path]:
    return [home(), home() / "notebooks", home() / "notebooks" / "appendix"]


def _first_found(path: str, starts: list[Path], holding: str = "") -> Path:
    """The path from the first start at which it exists, with `holding` in it; or from the first."""
    places = [start / Path(path).expanduser() for start in starts]
    found = []
    for place in places:
        if place not in found and (place / holding).exists():
            found.append(place)
    if not found:
        return places[0]
    if len(found) > 1 and not found[0].samefile(found[1]):
        warnings.warn(f"{path} is taken to be {found[0]}, and not {found[1]}", stacklevel=3)
    return found[0]


def name_of(source: str) -> str:
    """A folder name for a source, safe on any system and distinct from the built-in ones."""
    if source in (UIS, DEMO):
        return source
    letters = unicodedata.normalize("NFKD", Path(source).stem).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", letters).strip("_-")[:80] or "weather"
    if name.lower() in (UIS, DEMO):
        return f"{name}_file"
    return name


@dataclass(frozen=True)
class Folders:
    """The results of the data set `name`, under `root`."""

    root: Path
    name: str

    @classmethod
    def of(cls, name: str, out: str = "") -> "Folders":
        """Under `out`, else under PVLIB_IRRIG_OUT, else in the project."""
        root = out or os.environ.get("PVLIB_IRRIG_OUT") or home()
        return cls(Path(root).expanduser().absolute(), name)

    @classmethod
    def for_source(cls, source: str, out: str = "", *, claim: bool = True) -> "Folders":
        """The source's own folders. A name belongs to the first file that claims it.

        Another file of that name gets a suffix, which is made from its path.
        """
        plain = cls.of(name_of(source), out)
        if source in (UIS, DEMO):
            return plain
        identity = plain._identity(source)
        suffix = hashlib.sha256(identity).hexdigest()[:8]
        suffixed = cls(plain.root, f"{plain.name}_{suffix}")
        if suffixed.processed.exists():  # it keeps them, even if the plain name is free again
            return suffixed
        if plain._owner() not in (None, identity):
            return suffixed
        if claim:
            plain._claim(identity)
            if plain._owner() != identity:  # another process was faster
                return suffixed
        return plain

    def _owner(self) -> bytes | None:
        """The identity of the file whose results these are, if there is one."""
        path = self.state("source", "txt")
        with writing(path):
            if path.exists():
                return path.read_bytes()
        # The first release wrote no such file, but its request names the source.
        parameters = self.request("01_ingest").get("parameters", {})
        if "DATASET" in parameters:
            return self._identity(parameters["DATASET"])
        return None

    def _claim(self, identity: bytes) -> None:
        """Name the owner, unless one is named already."""
        path = self.state("source", "txt")
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError), path.open("xb") as stream:
                stream.write(identity)

    def _identity(self, source: str) -> bytes:
        """A file's path; from the root if it is inside, so that the whole can be moved."""
        path = Path(source).resolve()
        root = self.root.resolve()
        if path.is_relative_to(root):
            path = path.relative_to(root)
        return os.fsencode(path)

    def relative(self, path: Path) -> str:
        """The name under which a manifest lists one of these files."""
        return path.relative_to(self.root).as_posix()

    @property
    def processed(self) -> Path:
        return self.root / "data" / "processed" / self.name

    @property
    def figures(self) -> Path:
        return self.root / "figures" / self.name

    @property
    def notebooks(self) -> Path:
        """The executed notebooks."""
        return self.processed / "notebooks"

    @property
    def report(self) -> Path:
        return self.processed / "report.html"

    def executed(self, stage: str) -> Path:
        """The stage's notebook, with the outputs of its last run."""
        return self.notebooks / f"{stage}.ipynb"

    def copies(self, stage: str) -> list[Path]:
        """The executed notebook, what a failed run leaves, and an earlier release's page."""
        return [self.notebooks / f"{stage}.{end}" for end in ("ipynb", "html", "failed.ipynb")]

    def state(self, stage: str, kind: str) -> Path:
        """A stage's bookkeeping: the `key` that was last requested, and its `json` manifest."""
        return self.processed / "state" / f"{stage}.{kind}"

    def request(self, stage: str) -> dict[str, Any]:
        """The stage's key: all that its results depend on. It is empty if none is recorded."""
        try:
            return json.loads(self.state(stage, "key").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other processes from writing here. The system frees the lock if this one dies."""
        from filelock import FileLock, Timeout

        path = self.state("folder", "lock")
        lock = FileLock(path, is_singleton=True)
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0.5)
            except Timeout:
                print(f"Waiting for another run in {self.processed}", file=sys.stderr, flush=True)
                lock.acquire()
        try:
            yield
        finally:
            lock.release()
