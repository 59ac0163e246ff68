"""Which data set a study is of, and where its results go."""

import os
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from pvlib_irrig._layout import home
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.download import UnavailableError
from pvlib_irrig.thesis.sources import DEMO, UIS

AUTO = "auto"


def resolve(dataset: str) -> tuple[str, str]:
    """The source that DATASET stands for, and, if `demo` has to stand in for `uis`, why."""
    if dataset in (UIS, DEMO):
        return dataset, ""
    if dataset and dataset != AUTO:
        return str(find(dataset)), ""
    try:
        Archive.open()
    except UnavailableError as error:
        return DEMO, str(error)
    return UIS, ""


def find(path: str) -> Path:
    """A user's file. Notebooks run in their own folder, so the project's is tried too."""
    given = Path(path).expanduser()
    use_home = not given.exists() and (home() / given).exists()
    return (home() / given if use_home else given).absolute()


def name_of(source: str) -> str:
    """A folder name for a source, safe in a Makefile and distinct from the built-in ones."""
    if source in (UIS, DEMO):
        return source
    letters = unicodedata.normalize("NFKD", Path(source).stem).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", letters).strip("_-")[:80] or "weather"
    return f"{name}_file" if name.lower() in (UIS, DEMO) else name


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

    @property
    def processed(self) -> Path:
        return self.root / "data" / "processed" / self.name

    @property
    def figures(self) -> Path:
        return self.root / "figures" / self.name

    @property
    def notebooks(self) -> Path:
        """The executed notebooks, and each as a web page."""
        return self.processed / "notebooks"

    @property
    def report(self) -> Path:
        return self.processed / "report.html"

    def state(self, stage: str, kind: str) -> Path:
        """A stage's bookkeeping: its `json` manifest, the `key` of its inputs, its `done` stamp."""
        return self.processed / "state" / f"{stage}.{kind}"
