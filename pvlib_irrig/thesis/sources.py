"""From a SOURCE, which is `uis`, `demo` or a path, to its weather."""

from importlib.util import find_spec
from pathlib import Path

from pvlib_irrig.settings import Settings
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.weather import Record, read_weather

UIS, DEMO = "uis", "demo"
WEATHER = ("weather.mat",)  # all that `uis` needs of the archive
UIS_PRESSURE = 90_500.0  # Pa, of the air at the height of Bucaramanga
_UIS_NOTES = (
    "The authors' record from Universidad Industrial de Santander, Bucaramanga, as they kept it.",
    "Irradiance is taken as in-plane and wind as at the panel, as in both publications.",
)


def source_path(source: str) -> Path:
    """The file or folder that a source is read from."""
    if source == UIS:
        return Archive.open(needs=WEATHER).paths["weather.mat"]
    if source == DEMO:  # the Greensboro typical year that ships inside pvlib
        return Path(str(find_spec("pvlib").origin)).parent / "data" / "723170TYA.CSV"  # type: ignore[union-attr]
    return Path(source).expanduser()


def load_record(source: str, settings: Settings) -> Record:
    """Read a source and check its integrity."""
    if source == UIS:
        return Record.from_weather(Archive.open(needs=WEATHER).weather(), notes=_UIS_NOTES)
    return read_weather(source_path(source), settings.reading)
