"""`pvlib-irrig evaluate`: one controller's energy on each day, against a dry panel."""

import argparse
import io
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig._files import refuse_overwrite, write_text
from pvlib_irrig.analysis.metrics import Interval
from pvlib_irrig.analysis.scores import DRY, OPTIMUM, pace_of
from pvlib_irrig.cli import reading
from pvlib_irrig.comparison import compare
from pvlib_irrig.control.adaptive import Adaptive
from pvlib_irrig.control.controllers import Dry, Regime, Thermostat
from pvlib_irrig.control.interface import LOOK_SECONDS, Controller, look_seconds
from pvlib_irrig.control.pulses import Pulses
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.control.water_loop import WaterRun, simulate_water
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.water import CASES, PUBLISHED_WATER, Water, with_site_pressure
from pvlib_irrig.thesis import PAPER, THESIS
from pvlib_irrig.thesis.sources import UIS, UIS_PRESSURE, load_record
from pvlib_irrig.weather.days import Weather, clock
from pvlib_irrig.weather.record import Record

_PROTOCOLS = {protocol.name: protocol for protocol in (PHYSICAL, PAPER, THESIS)}
_CONTROLLERS: dict[str, Controller | None] = {
    "optimal": None,
    "dry": Dry(),
    "continuous": Regime(off=0),
    "regime": Regime(),
    "thermostat": Thermostat(),
    "adaptive": Adaptive(),
}
# The controllers that take numbers: their class, the numbers' type and count, and their form.
_WITH_NUMBERS = {
    "regime": (Regime, int, 2, "regime=ON,OFF in whole minutes, such as regime=10,50"),
    "pulses": (Pulses, float, 3, "pulses=RISE,PULSE,REST in K, s and s, such as pulses=3,25,300"),
}
# Each column's name in CSV, and its heading and format in the table.
_COLUMNS = {
    "energy_dry_wh": ("dry, Wh", "12.2f"),
    "energy_net_wh": ("net, Wh", "12.2f"),
    "gain_pct": ("gain, %", "+z9.3f"),
    "pump_minutes": ("pump, min", "9.0f"),
    "pump_starts": ("starts", "7.0f"),
    "litres_circulated": ("circulated, L", "14.1f"),
    "litres_evaporated": ("evaporated, L", "14.2f"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the source, the controller, the water, the outputs and the reading flags."""
    parser.add_argument("source", metavar="SOURCE", help="uis, demo, a weather file or a folder")
    parser.add_argument(
        "--controller",
        default="optimal",
        metavar="NAME",
        help="optimal (the default); dry; continuous (09:00 to "
        "15:00); regime (1 min on and 9 off in those hours) or regime=ON,OFF (minutes; multiples "
        f"of 10 under the thesis protocol); thermostat ({Thermostat.threshold} K above the air); "
        "pulses=RISE,PULSE,REST (PULSE seconds when the panel is RISE K above the air, after REST "
        "seconds of rest); adaptive (learns what the water does); or RULES.json",
    )
    parser.add_argument(
        "--water",
        choices=CASES,
        help="ideal, as published; or water that warms, takes 10 s to arrive, and then drains, "
        "leaves a patchy film, or leaves a whole film. By default, [water] in the settings",
    )
    parser.add_argument(
        "--protocol",
        choices=_PROTOCOLS,
        default=PHYSICAL.name,
        help="physical (the default), or a publication's own steps: 1 min (paper), 10 min (thesis)",
    )
    parser.add_argument("--days", metavar="LIST", help="like 93,104 or 93-286; by default all")
    parser.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    parser.add_argument("--schedule", metavar="OUT.csv", help="write the pump's state at each step")
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    """Print each day's energies."""
    controller, protocol = controller_named(args.controller), _PROTOCOLS[args.protocol]
    settings = reading.settings_from(args)
    panel, water = settings.panel, _water(args, settings.water)
    in_seconds = look_seconds(controller) < 60 or not water.is_published
    _check_protocol(args, protocol, water, in_seconds)
    if args.schedule:
        refuse_overwrite(args.schedule, args.source, args.controller, args.settings)
    record = load_record(args.source, settings)
    _note_record(record, args.source, protocol)

    with warnings.catch_warnings(action="ignore", category=guards.ModelWarning):  # given below
        shared: dict[str, Any] = {"days": args.days, "protocol": protocol}
        if controller is None:
            name = OPTIMUM
            found = compare(record, {}, panel, water, **shared)
        else:
            name = "controller"
            found = compare(record, {name: controller}, panel, water, optimum=False, **shared)
        if args.schedule:
            result: Any = found.runs[name]
            if controller is not None and in_seconds:
                result = simulate_water(found.weather, controller, panel, water, trace=True)
            write_text(args.schedule, _schedule(result))
    if found.humidity:
        _note(found.humidity)
    if controller is None and in_seconds:
        _note(f"the optimum may start and stop the pump every {LOOK_SECONDS} s")
    guards.warn(found.cautions[name])

    columns = {
        "energy_dry_wh": found.daily[DRY],
        "energy_net_wh": found.daily[name],
        "gain_pct": found.daily_gain[name],
        "pump_minutes": found.totals("pump_minutes")[name],
    }
    if in_seconds or args.water:
        for quantity in "pump_starts", "litres_circulated", "litres_evaporated":
            columns[quantity] = found.totals(quantity)[name]
    if args.csv:
        _note(f"the gain over all the days, in %, is {found.gain(name):+z.3f}")
        print(_as_csv(found.weather, columns))
    else:
        print(_as_table(found.weather, columns, found.gain(name)))
    if args.source != UIS and guards.wind_note(panel):
        sys.stdout.flush()  # the note comes last, so that a long table does not hide it
        _note(guards.wind_note(panel))


def _check_protocol(
    args: argparse.Namespace, protocol: Protocol, water: Water, in_seconds: bool
) -> None:
    """Refuse steps that the protocol does not have, in the words of the flags."""
    if in_seconds and protocol is not PHYSICAL:
        raise InputError(
            f"{_why_seconds(args, water)} needs steps of seconds, which the {args.protocol} "
            "protocol does not have; leave out --protocol"
        )
    if args.controller == "regime" and protocol is THESIS:
        raise InputError(
            "the thesis protocol decides every 10 minutes, so it cannot pump for 1 and rest for 9; "
            "use --protocol paper, or tens of minutes, as in --controller regime=10,50"
        )


def _note_record(record: Record, source: str, protocol: Protocol) -> None:
    """Say what was assumed and dropped on reading, and whether the protocol suits the record."""
    if source != UIS:
        for note in record.notes:
            _note(note)
    if record.dropped:
        _note(f"{len(record.dropped)} days dropped; `pvlib-irrig inspect` says why")
    if protocol is not PHYSICAL and source != UIS:
        _note(
            f"the {protocol.name} protocol repeats a published computation, made for a "
            "panel between 20 and 80 °C; `physical` is what a real panel would do"
        )


def _note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def controller_named(name: str) -> Controller | None:
    """The controller that a user names on the command line. None is the optimum."""
    if name in _CONTROLLERS:
        return _CONTROLLERS[name]
    if Path(name).exists():
        return RuleController.load(name)
    kind, _, text = name.partition("=")
    if kind not in _WITH_NUMBERS:
        raise InputError(
            f"the controller {name!r} is no rule file, and not one of {', '.join(_CONTROLLERS)}, "
            "regime=ON,OFF or pulses=RISE,PULSE,REST"
        )
    make, number, count, form = _WITH_NUMBERS[kind]
    try:
        numbers = [number(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != count:
        raise InputError(f"cannot read the controller {name!r}: write {form}")
    return make(*numbers)


def _water(args: argparse.Namespace, written: Water) -> Water:
    """The settings' water, with the keys that `--water` sets. Notes say what is used."""
    case = CASES.get(args.water, {})
    water = replace(written, **case)
    lost = []
    for key, value in case.items():
        is_set_by_user = getattr(written, key) != getattr(PUBLISHED_WATER, key)
        if is_set_by_user and getattr(written, key) != value:
            lost.append(key)
    if lost:
        _note(f"--water {args.water} replaces {', '.join(lost)} under [water]")
    elif water.is_published and water != PUBLISHED_WATER:
        _note("[water] changes nothing here: cover, humidity and pressure act only on a film")
    if args.source == UIS:
        water = with_site_pressure(water, UIS_PRESSURE)
    if not water.is_published:
        used = {key: value for key, value in vars(water).items() if key != "humidity"}
        values = ", ".join(f"{key} = {value}".lower() for key, value in used.items())
        _note(f"the water is simulated with {values}")
    return water


def _why_seconds(args: argparse.Namespace, water: Water) -> str:
    if water.is_published:
        return f"--controller {args.controller}"
    if args.water in (None, "ideal"):
        return "the settings' [water]"
    return f"--water {args.water}"


def _as_csv(weather: Weather, columns: dict[str, pd.Series]) -> str:
    lines = [",".join(["day", "date", *columns])]
    for day, date in zip(weather.numbers, weather.dates, strict=True):
        cells = [str(day), date]
        for values in columns.values():
            is_count = values.dtype.kind == "i"
            cells.append(format(values[day], "d" if is_count else "z.6f"))
        lines.append(",".join(cells))
    return "\n".join(lines)


def _as_table(weather: Weather, columns: dict[str, pd.Series], gain: Interval) -> str:
    headings, totals = [], []
    for name, values in columns.items():
        heading, form = _COLUMNS[name]
        total = gain.value if name == "gain_pct" else values.sum()
        headings.append(heading.rjust(len(format(0, form))))
        totals.append(format(total, form))

    lines = [_line("day", "date", headings)]
    for day, date in zip(weather.numbers, weather.dates, strict=True):
        cells = [format(values[day], _COLUMNS[name][1]) for name, values in columns.items()]
        lines.append(_line(str(day), date, cells))
    lines.append(_line("total", "", totals))
    text = "\n".join(lines)
    if gain.known:
        text += f"  (95 % interval of the gain: {gain.low:+z.2f} to {gain.high:+z.2f} %)"
    return text


def _line(day: str, date: str, cells: list[str]) -> str:
    return f"{day:>5}  {date:<10} {' '.join(cells)}"


def _schedule(result: Run | WaterRun) -> str:
    """The pump's state as CSV: every 5 s if it can change within a minute, or else every step."""
    if isinstance(result, WaterRun):
        seconds = result.seconds
    else:
        seconds = 60 * result.minutes
    if pace_of(result) < 60:
        kept = np.arange(len(seconds))
        times = [f"{clock(second // 60)}:{second % 60:02d}" for second in seconds.tolist()]
    else:
        kept = np.flatnonzero(seconds % 60 == 0)
        times = [clock(second // 60) for second in seconds[kept].tolist()]

    text = io.StringIO()
    text.write("day,time,pump\n")
    for day, pump in zip(result.days, result.pump, strict=True):
        for time, on in zip(times, pump[kept].tolist(), strict=True):
            text.write(f"{day},{time},{on:g}\n")
    return text.getvalue()
