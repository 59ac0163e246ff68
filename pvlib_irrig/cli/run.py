"""`pvlib-irrig run`: what `make all` does, with no checkout and no make."""

import argparse

from pvlib_irrig.cli import reading
from pvlib_irrig.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the source, the folder, the notebooks' parameters and the reading flags."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        nargs="?",
        default="",
        help="uis, demo, a weather file or a folder (default: uis if it can be had, else demo)",
    )
    parser.add_argument(
        "--out",
        metavar="DIR",
        help="the folder for the results (default: PVLIB_IRRIG_OUT, else the clone, else here)",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--notebook",
        metavar="NAME",
        default="",
        help="only this notebook, such as 03_optimal_profiles, and those that it needs",
    )
    instead.add_argument(
        "--thesis", action="store_true", help="only draw the publications' figures, in seconds"
    )
    instead.add_argument(
        "--clean", action="store_true", help="only remove what studies wrote to the folder"
    )
    parser.add_argument("--days", metavar="LIST", help="the case days, like 93,104 or 93-286")
    parser.add_argument("--seed", metavar="N", help="of the split and the learning (default 0)")
    parser.add_argument("--labels", metavar="en|es", help="the figures' language")
    parser.add_argument("--pdf", action="store_const", const="1", help="figures as PDF too")
    parser.add_argument(
        "--param",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="any other notebook parameter; may be repeated",
    )
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    """Run the notebooks that are out of date, then print the results."""
    from pvlib_irrig.study.targets import clean, make_all, make_thesis

    if args.out == "":
        raise InputError("--out must name a folder")
    out = args.out or ""
    options = {"DAYS": args.days, "SEED": args.seed, "LABELS": args.labels, "PDF": args.pdf}
    given = list(args.param)
    for name, value in options.items():
        if value is not None:
            given.append(f"{name}={value}")
    if args.clean:
        print(clean(args.source, out))
    elif args.thesis:
        print(make_thesis(args.source, reading.settings_from(args), out, given))
    else:
        print(make_all(args.source, reading.settings_from(args), out, given, args.notebook))
