"""A notebook's link to the study: the results before it, and those that it adds."""

import hashlib
import os
import sys
import textwrap
import warnings
from collections.abc import Container, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pvlib_irrig._files import atomic
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.settings import load_settings
from pvlib_irrig.study import stages, storage
from pvlib_irrig.study.folders import AUTO, Folders, name_of, resolve
from pvlib_irrig.study.manifest import Manifest, current_inputs
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.sources import DEMO, UIS
from pvlib_irrig.weather.days import Weather

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvlib_irrig.plots.export import Drawing


class Study:
    """One notebook's run on one data set. It counts as finished only after `finish`.

    Attributes
    ----------
    source : "uis", "demo" or the path of a weather file
    label : the data set's name, for people
    fallback : why `demo` stands in for `uis`, if it does
    """

    def __init__(
        self,
        stage: str,
        dataset: str = AUTO,
        out: str = "",
        labels: str = "en",
        pdf: bool = False,
    ) -> None:
        from pvlib_irrig.plots.style import use_style  # the runner does without matplotlib

        _check_injected_parameters(stage)
        stages.check_language(labels)
        if pdf not in (True, False):
            raise InputError(f"PDF must be True or False, not {pdf!r}")
        self.source, self.fallback = resolve(str(dataset))
        self.by_hand = not os.environ.get("PVLIB_IRRIG_RUN")
        self.label = self.source if self.source in (UIS, DEMO) else Path(self.source).name
        self._stage, self._labels, self._kinds = stage, labels, ("png", "pdf")[: 1 + pdf]
        self._folders = folders = Folders.of(name_of(self.source), str(out))
        previous = Manifest.load(folders, stage)
        self._manifest = Manifest(
            inputs=current_inputs(folders, stage),
            leftovers=sorted({*previous.leftovers, *previous.files(folders)}),
        )
        folders.state(stage, "done").unlink(missing_ok=True)
        folders.report.unlink(missing_ok=True)
        self._manifest.save(folders, stage)
        use_style()

    @cached_property
    def archive(self) -> Archive | None:
        """The authors' archive, if the data set is theirs."""
        return Archive.open() if self.source == UIS else None

    @cached_property
    def weather(self) -> Weather:
        """The days that 01_ingest kept."""
        stored = self.arrays("weather.npz")
        stored.update({key: tuple(stored[key].tolist()) for key in ("numbers", "dates")})
        return Weather(**stored)

    @cached_property
    def panel(self) -> Panel:
        """The panel that 01_ingest was given."""
        return load_settings(self.path("settings.toml")).panel

    def has(self, name: str) -> bool:
        """Whether this notebook or an earlier one made that file."""
        earlier = [Manifest.load(self._folders, stage) for stage in self._manifest.inputs]
        return any(name in manifest.data for manifest in (self._manifest, *earlier))

    def path(self, name: str) -> Path:
        """Where a file of this notebook or an earlier one is."""
        if not self.has(name):
            raise InputError(f"no notebook up to {self._stage} has made {name} for {self.label}")
        return self._folders.processed / name

    def arrays(self, name: str) -> dict[str, Any]:
        """The arrays of an npz file."""
        return storage.unpack(self.path(name))

    def run(self, name: str) -> Run:
        """A stored run."""
        stored = self.arrays(name)
        return Run(days=tuple(stored.pop("days").tolist()), **stored)

    def table(self, name: str) -> pd.DataFrame:
        """A stored table, indexed by its first column."""
        return pd.read_csv(self.path(name), index_col=0)

    def controller(self, name: str) -> RuleController:
        """Stored rules."""
        return RuleController.load(self.path(name))

    def save(self, name: str, content: Any, decimals: int = 4) -> None:
        """Store text, a table (as CSV), rules, or (as npz) weather, a run or named arrays."""
        path = self._folders.processed / name
        with atomic(path) as scratch:
            if isinstance(content, RuleController):
                content.save(scratch)
            elif isinstance(content, pd.DataFrame):
                scratch.write_bytes(storage.as_csv(content, decimals))
            elif isinstance(content, str):
                scratch.write_bytes(content.encode())
            else:
                arrays = content if isinstance(content, dict) else storage.fields_of(content)
                scratch.write_bytes(storage.pack(arrays))
        self._manifest.data[name] = hashlib.sha256(path.read_bytes()).hexdigest()
        self._manifest.save(self._folders, self._stage)

    def figure(
        self,
        figure: "Figure",
        name: str,
        title: str,
        caption: str,
        *,
        day: int | None = None,
        show: bool = True,
    ) -> None:
        """Title, caption, store, show and close a figure. `day` files it under a case day."""
        import matplotlib.pyplot as plt
        from IPython.display import Image, display

        from pvlib_irrig.plots.export import finish, render

        plt.close(figure)
        finish(figure, title, caption, f"{self.label} · {self._stage}.ipynb", self._labels)
        for kind in self._kinds:
            picture = render(figure, kind)
            with atomic(self._folders.figures / f"{name}.{kind}") as scratch:
                scratch.write_bytes(picture)
            about = {"title": title, "caption": caption, "day": day and int(day)}
            self._manifest.figures[f"{name}.{kind}"] = about
            if show and kind == "png":
                display(Image(picture, alt=title))
        self._manifest.save(self._folders, self._stage)

    def figures(
        self, drawings: Sequence["Drawing"], *, shown: Container[str] | None = None, n_jobs: int = 1
    ) -> None:
        """Draw and store many figures, on `n_jobs` workers. Show those named, or all."""
        from IPython.display import Image, display

        from pvlib_irrig.plots.export import pictures

        origin = f"{self.label} · {self._stage}.ipynb"
        rendered = pictures(drawings, origin, self._labels, self._kinds, n_jobs)
        for each, files in zip(drawings, rendered, strict=True):
            for kind, picture in files.items():
                with atomic(self._folders.figures / f"{each.name}.{kind}") as scratch:
                    scratch.write_bytes(picture)
                day = each.day and int(each.day)
                about = {"title": each.title, "caption": each.caption, "day": day}
                self._manifest.figures[f"{each.name}.{kind}"] = about
            if shown is None or each.name in shown:
                display(Image(files["png"], alt=each.title))
        self._manifest.save(self._folders, self._stage)

    def finding(self, text: str) -> None:
        """Show a conclusion, and keep it for the report."""
        if text not in self._manifest.findings:
            self._manifest.findings.append(text)
        say(text)

    def skip_rest(self, reason: str) -> None:
        """Finish here, saying what is left out and why. The cells below do not run."""
        self._manifest.skipped = reason
        say(reason)
        self.finish()
        warnings.filterwarnings("ignore", message="To exit")
        sys.exit(0)  # papermill takes this for success

    def finish(self) -> None:
        """Mark the notebook's results as whole, and remove those of earlier runs."""
        manifest, folders = self._manifest, self._folders
        for name in set(manifest.leftovers) - set(manifest.files(folders)):
            if (path := folders.root / name).parent in (folders.processed, folders.figures):
                path.unlink(missing_ok=True)
        manifest.finished, manifest.leftovers = True, []
        manifest.save(folders, self._stage)


def say(text: str) -> None:
    """Print a paragraph. It is plain text, so that nbval compares it and a file name is inert."""
    print(textwrap.fill(text, 100, break_on_hyphens=False))


def _check_injected_parameters(stage: str) -> None:
    """Under papermill, refuse names that the notebook's parameters cell does not have."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    for cell in shell.user_ns.get("In", ()) if shell else ():
        if cell.startswith("# Parameters\n"):
            stages.check_names(stages.assignments(cell), stages.defaults(stage))
