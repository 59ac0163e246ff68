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
        choices = ": " + " ".join(about["choices"]) if "choices" in about else ""
        text = f"{about['about']}{choices} [{about['key']}]"
        if about["kind"] is bool:
            group.add_argument(flag(name), action=argparse.BooleanOptionalAction, help=text)
        else:
            metavar = "NUMBER" if about["kind"] is float else name.split("_")[-1].upper()
            group.add_argument(flag(name), type=about["kind"], metavar=metavar, help=text)


def settings_from(args: argparse.Namespace) -> Settings:
    """The settings file's content, overridden by the flags that were given."""
    settings = load_settings(args.settings)
    given = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    return replace(settings, reading=replace(settings.reading, **given))
