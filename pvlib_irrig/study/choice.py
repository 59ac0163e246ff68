"""What a person sets in notebook 01, and the others follow: weather, panel and language."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from pvlib_irrig._files import write_json
from pvlib_irrig.errors import InputError
from pvlib_irrig.settings import Settings, load_settings
from pvlib_irrig.study.folders import AUTO, find, resolve
from pvlib_irrig.thesis.sources import DEMO, UIS

FILE = "choice.json"


@dataclass(frozen=True)
class Choice:
    """DATASET, SETTINGS and LABELS, as they were written in notebook 01."""

    dataset: str = AUTO
    settings: str = ""
    labels: str = "en"

    def save(self, roots: list[Path]) -> None:
        for root in roots:
            write_json(root / FILE, asdict(self))

    @classmethod
    def load(cls, roots: list[Path]) -> "Choice":
        """That of the first folder that has one."""
        for root in roots:
            with suppress(OSError, ValueError, TypeError):
                return cls(**json.loads((root / FILE).read_bytes()))
        return cls()

    def dataset_for(self, own: str) -> str:
        """The data set of a notebook whose own DATASET is `own`."""
        if own not in ("", AUTO):
            return own
        if self.dataset not in ("", AUTO, UIS, DEMO):
            _existing(self.dataset)
        return self.dataset

    def labels_for(self, own: str) -> str:
        """The language of a notebook whose own LABELS is `own`. The default follows."""
        if own != "en":
            return own
        return self.labels

    def settings_for(self, source: str, otherwise: Settings) -> Settings:
        """The chosen settings. Their site and their columns hold for the chosen file alone."""
        if not self.settings:
            return otherwise
        chosen = load_settings(_existing(self.settings))
        if Path(resolve(self.dataset)[0]).resolve() == Path(source).resolve():
            return chosen
        return replace(otherwise, panel=chosen.panel, water=chosen.water)


def _existing(name: str) -> Path:
    path = find(name)
    if not path.exists():
        raise InputError(
            f"there is no file {path}, which was set in 01_ingest. Correct DATASET or SETTINGS "
            "there, and run its first two cells"
        )
    return path
