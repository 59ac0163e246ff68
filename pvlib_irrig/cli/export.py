"""`pvlib-irrig export`: rules for a microcontroller."""

import argparse

from pvlib_irrig._files import refuse_overwrite, write_text
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.roof import c_header


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the rule file and where the header goes."""
    parser.add_argument("rules", metavar="RULES.json", help="rules that read a panel sensor")
    parser.add_argument("--out", metavar="FILE.h", help="write here instead of to stdout")


def run(args: argparse.Namespace) -> None:
    """Write the header."""
    header = c_header(RuleController.load(args.rules))
    if args.out:
        refuse_overwrite(args.out, args.rules)
        write_text(args.out, header)
    else:
        print(header, end="")
