"""`pvlib-irrig inspect`: show what was understood of a weather source, and what was assumed."""

import argparse
import json

from pvlib_irrig.cli import reading
from pvlib_irrig.thesis.sources import load_record


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the source, `--json` and the reading flags."""
    parser.add_argument("source", metavar="SOURCE", help="uis, demo, a weather file or a folder")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    """Print the account of the source."""
    record = load_record(args.source, reading.settings_from(args))
    print(json.dumps(record.summary(), indent=1) if args.json else record.describe())
