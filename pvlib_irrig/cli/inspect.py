"""`pvlib-irrig inspect`: show what was understood of a weather source, and what was assumed."""

import argparse
import json
import sys
from pathlib import Path

import pandas as pd

from pvlib_irrig._files import atomic, refuse_overwrite
from pvlib_irrig.cli import reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.thesis.sources import UIS, load_record, source_path
from pvlib_irrig.weather.reader import survey
from pvlib_irrig.weather.record import Account

_CAPTION = (
    "Above, each row is a day, and white marks a missing reading. Below, the line is the mean of "
    "the days, and the band their range. Times are on the site's clock, and no gap is filled."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the source, `--json`, `--plot` and the reading flags."""
    parser.add_argument("source", metavar="SOURCE", help="uis, demo, a weather file or a folder")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="inspect.png",
        metavar="FILE",
        help="also draw what was read, in a .png or .pdf file (inspect.png)",
    )
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    """Print the account of the source, even if none of its days is usable."""
    settings = reading.settings_from(args)
    if args.plot:
        refuse_overwrite(args.plot, args.source, args.settings)
        if Path(args.plot).suffix.lower() not in (".png", ".pdf"):
            raise InputError(f"--plot needs a file that ends in .png or .pdf, not {args.plot}")
    account: Account
    if args.source == UIS:
        account = record = load_record(UIS, settings)
        frame = record.weather.to_frame()
    else:
        account, frame = survey(source_path(args.source), settings.reading)
    if args.plot:
        _save_plot(frame, account.step_minutes, Path(args.source).name, Path(args.plot))
        print(f"wrote {args.plot}", file=sys.stderr)
    print(json.dumps(account.summary(), indent=1) if args.json else account.describe())


def _save_plot(frame: pd.DataFrame, step_minutes: float, origin: str, path: Path) -> None:
    from pvlib_irrig.plots.export import Drawing, pictures
    from pvlib_irrig.plots.record import plot_readings

    kind = path.suffix[1:].lower()
    drawing = Drawing("", "What was read", _CAPTION, lambda: plot_readings(frame, step_minutes))
    (picture,) = pictures([drawing], origin, kinds=[kind])
    with atomic(path) as scratch:
        scratch.write_bytes(picture[kind])
