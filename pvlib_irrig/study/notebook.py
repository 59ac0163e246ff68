"""A notebook's link to the study: the results before it, and those that it adds."""

from __future__ import annotations

import textwrap
import warnings
from collections.abc import Container, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pvlib_irrig._checks import switch
from pvlib_irrig._files import atomic, discard
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.guards import ModelWarning, show_plainly
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import Water, with_site_pressure
from pvlib_irrig.settings import load_settings
from pvlib_irrig.study import heading, kernels, stages, stale, storage
from pvlib_irrig.study.choice import Choice
from pvlib_irrig.study.folders import AUTO
from pvlib_irrig.study.manifest import Manifest, current_inputs
from pvlib_irrig.study.ways import set_up
from pvlib_irrig.thesis.archive import PINS, Archive
from pvlib_irrig.thesis.download import sha256
from pvlib_irrig.thesis.sources import UIS, UIS_PRESSURE, WEATHER
from pvlib_irrig.weather.days import Weather

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvlib_irrig.plots.export import Drawing

_FIGURES_PER_LINE = 50  # of progress; a default run draws fewer at a time, and so shows none


class Study:
    """One notebook's run on one data set. It counts as finished only after `finish`.

    Run by hand with no `out` and no PVLIB_IRRIG_OUT, it is a playground: it writes to the folder
    `playground`, from which no other notebook reads. Earlier results that are missing are built.
    It prints one line with the data set, the panel and the pump.

    Parameters
    ----------
    stage : str
        The notebook's name, such as "01_ingest".
    dataset : str
        "uis", "demo" or the path of a weather file. "auto" is the data set that a person last gave
        to 01_ingest, or else "uis" if it can be had, or else "demo".
    out : str
        The folder that gets data/processed and figures. A relative path starts at the project.
    labels : {"en", "es"}
        The figures' language. By hand, "en" follows the language that was set in 01_ingest.
    pdf : bool
        Whether each figure is also stored as PDF.
    settings : str, optional
        The path of a settings file, in a notebook that needs no other. With "", the settings
        follow those of 01_ingest.

    Attributes
    ----------
    source : str
        "uis", "demo" or the path of a weather file.
    label : str
        The data set's name, for people.
    fallback : str
        Why `demo` stands in for `uis`, if it does.
    settings : Settings
        The panel, the pump, the water, and how the weather is read.
    labels : {"en", "es"}
        The figures' language.
    by_hand : bool
        Whether a person runs the notebook, and not papermill or the tests.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as out:
    ...     study = Study("01_ingest", "demo", out, settings="")
    ...     study.save("sums.npz", {"days": 365})
    ...     study.has("sums.npz"), study.arrays("sums.npz")
    ...     study.finding("The year is whole.")
    ...     study.finish()
    Data set: demo. Panel: 250 W, ... m². Pump: 15 W, ... L/min.
    (True, {'days': 365})
    The year is whole.
    """

    def __init__(
        self,
        stage: str,
        dataset: str = AUTO,
        out: str = "",
        labels: str = "en",
        pdf: bool = False,
        settings: str | None = None,
    ) -> None:
        from pvlib_irrig.plots.style import use_style  # the runner does without matplotlib

        _check_parameters(stage, labels)
        self._stage = stage
        self._kinds = _kinds_of_file(pdf)
        self.by_hand = kernels.is_by_hand()

        with warnings.catch_warnings(action="ignore", category=ModelWarning):  # said below, once
            own = Choice(str(dataset), str(settings or ""), labels)
            self._setup = set_up(stage, own, out, self.by_hand)
            self._load()
        self.source = self._setup.source
        self.fallback = self._setup.fallback
        self.labels = self._setup.labels
        self.label = Path(self.source).name

        if self._earlier or settings is not None:  # or else the notebook loads a panel by itself
            print(heading.heading(self.label, self.settings))
            for note in heading.notes(self.settings):
                say(f"Note: {note}")
            heading.do_not_repeat(self.settings.panel)
        if self.by_hand:
            outputs = self._setup.outputs
            print(f"Tables go to {outputs.processed}\nFigures go to {outputs.figures}")
        for note in self._setup.notes:
            say(note)
        if self.by_hand:
            inputs = self.source, self._setup.key, self.settings, self._manifest.inputs
            if stale.forget_if_changed(stage, inputs):
                say("The data set or the panel has changed: run all the cells below again.")
        show_plainly(kernels.cell_number)
        use_style()

    def _load(self) -> None:
        """Read what the earlier notebooks made, and begin this run's manifest."""
        setup = self._setup
        digests = current_inputs(setup.inputs, self._stage)
        self._earlier = [Manifest.load(setup.inputs, stage) for stage in digests]

        self._previous = Manifest.load(setup.outputs, self._stage)
        leftovers = {*self._previous.leftovers, *self._previous.files(setup.outputs)}
        self._manifest = Manifest(inputs=digests, leftovers=sorted(leftovers), key=setup.key)

        if self.has("settings.toml"):
            self.settings = load_settings(self.path("settings.toml"))
        else:
            self.settings = setup.settings

    @cached_property
    def archive(self) -> Archive | None:
        """The authors' archive, if the data set is theirs and this notebook's files are here."""
        if self.source != UIS:
            return None
        archive = Archive.open(download=False, needs=WEATHER)
        wanted = [name for name in stages.pinned_files(self._stage, UIS) if name in PINS]
        lacking = [name for name in wanted if name not in archive.paths]
        if lacking:
            say(f"What needs the archive is skipped, for want of {', '.join(lacking)}.")
            return None
        return archive

    @cached_property
    def weather(self) -> Weather:
        """The days that 01_ingest kept."""
        return Weather(**self._fields("weather.npz"))

    @cached_property
    def panel(self) -> Panel:
        """The panel and the pump that 01_ingest was given."""
        return self.settings.panel

    def water(self, case: str) -> Water:
        """A kind of water, with the humidity and the pressure of this study's site.

        Parameters
        ----------
        case : {"ideal", "drains", "patchy", "film", "yours"}
            A preset of `Water`, or "yours" for the `[water]` of the settings.

        Returns
        -------
        Water
        """
        own = self.settings.water
        if self.source == UIS:
            own = with_site_pressure(own, UIS_PRESSURE)
        if case == "yours":
            return own
        return Water.preset(case, humidity=own.humidity, pressure=own.pressure)

    def has(self, name: str) -> bool:
        """Whether this notebook or an earlier one made that file.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        bool
        """
        return any(name in each.data for each in (self._manifest, *self._earlier))

    def path(self, name: str) -> Path:
        """Where a file of this notebook or an earlier one is.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        Path
        """
        if name in self._manifest.data:
            return self._setup.outputs.processed / name
        made = [each.data[name] for each in self._earlier if name in each.data]
        if not made:
            raise InputError(f"no notebook up to {self._stage} has made {name} for {self.label}")
        path = self._setup.inputs.processed / name
        if not path.is_file() or sha256(path) != made[-1]:
            raise InputError(f"{path} has changed since this notebook began: run it from the top")
        return path

    def arrays(self, name: str) -> dict[str, Any]:
        """The arrays of an npz file.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        dict of str to ndarray
        """
        return storage.unpack(self.path(name))

    def run(self, name: str) -> Run:
        """A stored run.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        Run
        """
        return Run(**self._fields(name))

    def _fields(self, name: str) -> dict[str, Any]:
        """The fields of a stored `Weather` or `Run`. The file holds their tuples as arrays."""
        fields = self.arrays(name)
        for key in "numbers", "days", "dates":
            if key in fields:
                fields[key] = tuple(fields[key].tolist())
        return fields

    def table(self, name: str) -> pd.DataFrame:
        """A stored table, indexed by its first column.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        DataFrame
        """
        return storage.read_table(self.path(name), index_col=0)

    def controller(self, name: str) -> RuleController:
        """Stored rules.

        Parameters
        ----------
        name : str
            The file's name, with its extension.

        Returns
        -------
        RuleController
        """
        return RuleController.load(self.path(name))

    def save(self, name: str, content: Any, decimals: int = 4) -> None:
        """Store text, a table (as CSV), rules, or (as npz) weather, a run or named arrays.

        Parameters
        ----------
        name : str
            The file's name, with its extension.
        content : str, DataFrame, RuleController, Weather, Run or dict of arrays
            What to store.
        decimals : int
            To which a table's numbers are rounded.
        """
        path = self._setup.outputs.processed / name
        with self._writing(), atomic(path) as scratch:
            if isinstance(content, RuleController):
                content.save(scratch)
            elif isinstance(content, pd.DataFrame):
                scratch.write_bytes(storage.as_csv(content, decimals))
            elif isinstance(content, str):
                scratch.write_bytes(content.encode())
            elif isinstance(content, dict):
                scratch.write_bytes(storage.pack(content))
            else:
                scratch.write_bytes(storage.pack(storage.fields_of(content)))
            self._manifest.data[name] = sha256(scratch)

    def figure(
        self,
        figure: Figure,
        name: str,
        title: str,
        caption: str,
        *,
        day: int | None = None,
        show: bool = True,
        source: str = "",
    ) -> None:
        """Title, caption, store, show and close a figure.

        Parameters
        ----------
        figure : Figure
            The drawn figure.
        name : str
            The file's name, with no extension.
        title, caption : str
            In English; they are translated with the figure.
        day : int, optional
            The case day under which the report files it.
        show : bool
            Whether it appears in the notebook.
        source : str
            Whose data it shows, for its footer, if they are not the study's.
        """
        import matplotlib.pyplot as plt

        from pvlib_irrig.plots.export import Drawing, finish, render

        plt.close(figure)
        finish(figure, title, caption, self._origin(source), self.labels)
        files = {kind: render(figure, kind) for kind in self._kinds}
        with self._writing():
            self._keep(Drawing(name, title, caption, lambda: figure, day), files, show)

    def figures(
        self, drawings: Sequence[Drawing], *, shown: Container[str] | None = None, n_jobs: int = 1
    ) -> None:
        """Draw and store many figures.

        Parameters
        ----------
        drawings : sequence of Drawing
            The figures, yet to be drawn.
        shown : container of str, optional
            The names of those that appear in the notebook; all by default.
        n_jobs : int
            The number of joblib workers.
        """
        from pvlib_irrig.plots.export import pictures

        # List the files first, so that a run that is killed halfway leaves no unlisted file.
        outputs = self._setup.outputs
        with self._writing():
            for drawing in drawings:
                for kind in self._kinds:
                    path = outputs.figures / f"{drawing.name}.{kind}"
                    self._manifest.leftovers.append(outputs.relative(path))

        rendered = pictures(drawings, self._origin(), self.labels, self._kinds, n_jobs)
        with self._writing():
            for done, (drawing, files) in enumerate(zip(drawings, rendered, strict=True), start=1):
                self._keep(drawing, files, shown is None or drawing.name in shown)
                if done % _FIGURES_PER_LINE == 0:
                    kernels.tell_progress(f"{done} of {len(drawings)} figures are drawn")

    def _origin(self, source: str = "") -> str:
        """The last line of a figure's footer."""
        return f"{source or self.label} · {self._stage}.ipynb"

    def _keep(self, drawing: Drawing, files: dict[str, bytes], show: bool) -> None:
        from IPython.display import Image, display

        self._manifest.add_figure(
            self._setup.outputs,
            drawing.name,
            files,
            title=drawing.title,
            caption=drawing.caption,
            day=None if drawing.day is None else int(drawing.day),  # JSON takes no NumPy integer
            cell=kernels.cell_number(),
        )
        if show:
            display(Image(files["png"], alt=drawing.title))

    def finding(self, text: str) -> None:
        """Show a conclusion, and keep it for the report.

        Parameters
        ----------
        text : str
            Whole sentences, in English.
        """
        if text not in self._manifest.findings:
            self._manifest.findings.append(text)
        say(text)

    def skip_rest(self, reason: str) -> None:
        """Finish here, saying what is left out and why. The cells below do not run.

        Parameters
        ----------
        reason : str
            Whole sentences, in English.
        """
        self._manifest.skipped = reason
        say(reason)
        self.finish()
        kernels.stop_notebook(self.by_hand)

    def finish(self) -> None:
        """Mark the notebook's results as whole. No file of an earlier run is removed."""
        with self._writing():
            if self.by_hand:  # a person may have run only some of the cells this time
                self._manifest.carry_over(self._previous)
            self._manifest.finished = True

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Change files under the lock, and then record them. Until the first, nothing changes."""
        outputs = self._setup.outputs
        with ExitStack() as stack:
            if self._setup.needs_lock:
                stack.enter_context(outputs.locked())
                if not self.by_hand:  # papermill's command, which has outdated the report
                    discard(outputs.report)
            try:
                yield
            finally:
                self._manifest.save(outputs, self._stage)


def _check_parameters(stage: str, labels: str) -> None:
    stages.check_order(stage)
    injected = kernels.injected_parameters()
    if injected:
        stages.check_names(injected, stages.defaults(stage))
    stages.check_language(labels)


def _kinds_of_file(pdf: bool) -> tuple[str, ...]:
    """The formats in which each figure is stored."""
    if pdf not in (0, 1):  # `-p PDF 1` gives a number, which will do
        pdf = switch(pdf, "PDF")
    if pdf:
        return "png", "pdf"
    return ("png",)


def say(text: str) -> None:
    """Print a paragraph. It is plain text, so that nbval compares it and a file name is inert.

    Parameters
    ----------
    text : str
        It is wrapped at 100 columns.

    Examples
    --------
    >>> say("The pump is off.")
    The pump is off.
    """
    print(textwrap.fill(text, 100, break_on_hyphens=False))
