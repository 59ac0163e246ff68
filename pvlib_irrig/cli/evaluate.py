"""`pvlib-irrig evaluate`: one controller's energy on each day, against a dry panel."""

import argparse
import sys
from pathlib import Path

from pvlib_irrig._files import refuse_overwrite, write_text
from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.cli import reading
from pvlib_irrig.control.controllers import Dry, Regime, Thermostat
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Controller, Run, simulate
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.protocols import PHYSICAL
from pvlib_irrig.thesis import PAPER, THESIS
from pvlib_irrig.thesis.sources import UIS, load_record
from pvlib_irrig.weather.days import Weather, clock

_PROTOCOLS = {protocol.name: protocol for protocol in (PHYSICAL, PAPER, THESIS)}
_CONTROLLERS: dict[str, Controller | None] = {
    "optimal": None,
    "dry": Dry(),
    "continuous": Regime(off=0),
    "regime": Regime(),
    "thermostat": Thermostat(),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the source, the controller, the outputs and the reading flags."""
    parser.add_argument("source", metavar="SOURCE", help="uis, demo, a weather file or a folder")
    parser.add_argument(
        "--controller",
        default="optimal",
        metavar="NAME",
        help="optimal (the default); dry; continuous (09:00 to 15:00); regime (1 min on and 9 off "
        f"in those hours); thermostat ({Thermostat.threshold} K above the air); or RULES.json",
    )
    parser.add_argument("--protocol", choices=_PROTOCOLS, default=PHYSICAL.name)
    parser.add_argument("--days", metavar="LIST", help="like 93,104 or 93-286; by default all")
    parser.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    parser.add_argument("--schedule", metavar="OUT.csv", help="write the pump's state at each step")
    reading.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    """Print each day's energies."""
    controller, protocol = _controller(args.controller), _PROTOCOLS[args.protocol]
    settings = reading.settings_from(args)
    if args.schedule:
        refuse_overwrite(args.schedule, args.source, args.controller, args.settings)
    record = load_record(args.source, settings)
    weather = record.weather if args.days is None else record.weather.select(args.days)
    for note in record.notes if args.source != UIS else ():
        print(f"note: {note}", file=sys.stderr)
    if record.dropped:
        count = len(record.dropped)
        print(f"note: {count} days dropped; `pvlib-irrig inspect` says why", file=sys.stderr)
    if protocol is not PHYSICAL and args.source != UIS:
        print(
            f"note: the {protocol.name} protocol repeats a published computation, made for a "
            "panel between 20 and 80 °C; `physical` is what a real panel would do",
            file=sys.stderr,
        )

    dry = simulate(weather, Dry(), settings.panel, protocol)
    if controller is None:
        result = optimize(weather, settings.panel, protocol)
    else:
        result = simulate(weather, controller, settings.panel, protocol)
    if args.schedule:
        write_text(args.schedule, _schedule(result))
    rows = _rows(weather, dry, result)
    print(_as_csv(rows) if args.csv else _as_table(rows, dry, result))


def _controller(name: str) -> Controller | None:
    if name in _CONTROLLERS:
        return _CONTROLLERS[name]
    if not Path(name).exists():
        raise InputError(
            f"the controller {name!r} is no rule file, and not one of {', '.join(_CONTROLLERS)}"
        )
    return RuleController.load(name)


def _rows(weather: Weather, dry: Run, result: Run) -> list[tuple]:
    without, net = dry.energy, result.energy
    columns = weather.numbers, weather.dates, without, net, gain_pct(net, without)
    return list(zip(*columns, result.pump_minutes, strict=True))


def _as_csv(rows: list[tuple]) -> str:
    lines = ["{},{},{:.6f},{:.6f},{:z.6f},{}".format(*row) for row in rows]
    return "\n".join(["day,date,energy_dry_wh,energy_net_wh,gain_pct,pump_minutes", *lines])


def _as_table(rows: list[tuple], dry: Run, result: Run) -> str:
    without, net = dry.energy.sum(), result.energy.sum()
    total = "total", "", without, net, gain_pct(net, without), result.pump_minutes.sum()
    lines = [
        "{:>5}  {:<10} {:12.2f} {:12.2f} {:+z9.3f} {:9}".format(*row) for row in [*rows, total]
    ]
    header = f"{'day':>5}  {'date':<10} {'dry, Wh':>12} {'net, Wh':>12} {'gain, %':>9} pump, min"
    return "\n".join([header, *lines])


def _schedule(result: Run) -> str:
    times = [clock(minute) for minute in result.minutes]
    lines = (
        f"{day},{time},{on:d}\n"
        for day, pump in zip(result.days, result.pump.tolist(), strict=True)
        for time, on in zip(times, pump, strict=True)
    )
    return "day,time,pump\n" + "".join(lines)
