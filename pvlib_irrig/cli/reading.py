"""The flags that every command shares for reading weather."""

import argparse
from dataclasses import replace

from pvlib_irrig.settings import Settings, load_settings
from pvlib_irrig.weather.reading.options import OPTIONS, flag


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add `--settings` and one flag for each reading option."""
    group = parser.add_argument_group(
        "reading the weather",
        "Each flag overrides the settings key shown in brackets. "
        "Write a negative offset as --timezone=-05:00 or --timezone UTC-5.",
    )
    group.add_argument("--settings", metavar="FILE", help="panel, pump, site and columns, in TOML")
    for name, option in OPTIONS.items():
        about = option.metadata
        text = about["about"]
        if "choices" in about:
            text += ": " + " ".join(about["choices"])
        text += f" [{about['key']}]"
        if about["kind"] is bool:
            group.add_argument(flag(name), action=argparse.BooleanOptionalAction, help=text)
        elif about["kind"] is float:
            group.add_argument(flag(name), type=float, metavar="NUMBER", help=text)
        else:
            last_word = name.split("_")[-1]
            group.add_argument(flag(name), metavar=last_word.upper(), help=text)


def settings_from(args: argparse.Namespace) -> Settings:
    """The settings file's content, overridden by the flags that were given."""
    settings = load_settings(args.settings)
    given = {name: getattr(args, name) for name in OPTIONS if getattr(args, name) is not None}
    return replace(settings, reading=replace(settings.reading, **given))
