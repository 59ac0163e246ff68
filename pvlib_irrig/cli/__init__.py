"""The `pvlib-irrig` command."""

import argparse
from collections.abc import Sequence
from importlib import metadata

from pvlib_irrig.cli import evaluate, export, inspect, pulse, run
from pvlib_irrig.errors import exit_code
from pvlib_irrig.physics import guards

_COMMANDS = {
    "evaluate": (evaluate, "a controller's energy on each day, against a dry panel"),
    "inspect": (inspect, "what was understood of a weather file, and what was assumed"),
    "run": (run, "the whole study: every notebook, then a report"),
    "export": (export, "a pump controller as a C header"),
    "pulse-test": (pulse, "the water's constants from the log of a pulse test, as settings"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Results go to stdout and notes to stderr; bad input returns 2."""
    parser = argparse.ArgumentParser(
        prog="pvlib-irrig", description="When does it pay to cool a solar panel with water?"
    )
    parser.add_argument("--version", action="version", version=metadata.version("pvlib-irrig"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module, about) in _COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=about, description=about))

    def command() -> None:
        args = parser.parse_args(arguments)
        guards.show_plainly()
        _COMMANDS[args.command][0].run(args)

    return exit_code(command)
