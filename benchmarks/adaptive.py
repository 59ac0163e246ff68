"""How much of the optimum's gain the `adaptive` controller captures, with 0.3 K of noise.

It is scored on some of the held-out days, and then on the two-layered panel of tests/two_layers.py.
`--fit` instead fits the controller's constants again, on training days alone, and prints them.
"""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig import Dry, Panel, Pulses, Weather, compare, simulate
from pvlib_irrig.analysis.water_cases import tune_pulses
from pvlib_irrig.control.adaptive import Adaptive, Tuning
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.learning.split import at_most, split_days
from pvlib_irrig.physics.guards import ModelWarning
from pvlib_irrig.physics.water import CASES, Water
from pvlib_irrig.roof import StepController
from pvlib_irrig.settings import Settings
from pvlib_irrig.thesis.sources import UIS_PRESSURE, load_record

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from two_layers import Laminate, clear_day

SPLIT = Path(__file__).parents[1] / "data/published/split.csv"
NOISE = 0.3  # K
UIS = Panel()
CALM = Panel(convection_still=4, convection_linear=0.95, convection_quadratic=0)
FIT_SEED, FINAL_SEED = 1, 5000
FOR_BARE_GLASS = Pulses(12.5, 85, 60)
FIXED = ("longest_pulse", "least_rest", "smoothing", "following", "sure_pulse")
FIXED += ("settling", "faint_film", "patience")  # these serve two layers, which the fit lacks

Cases = dict[str, tuple[Panel, Water]]


def named(label: str, panel: Panel, pressure: float = UIS_PRESSURE) -> Cases:
    """The four named waters on one panel."""
    return {f"{label}, {name}": (panel, Water.preset(name, pressure=pressure)) for name in CASES}


def between(count: int, seed: int, thinness: float = 1) -> Cases:
    """Cases drawn evenly between the eight. A `thinness` above 1 favours thin films."""
    rng, cases = np.random.default_rng(seed), {}
    for _ in range(count):
        calm, warms, priming, film, cover = rng.random(5)
        terms = "convection_still", "convection_linear", "convection_quadratic"
        panel = Panel(**{k: (1 - calm) * vars(UIS)[k] + calm * vars(CALM)[k] for k in terms})
        water = Water(
            warms=bool(warms > 0.5),
            priming_seconds=10 * priming,
            film_mm=0.1 * film**thinness,
            cover=0.3 + 0.7 * cover,
            pressure=UIS_PRESSURE,
        )
        label = f"calm {calm:.2f}, warms {water.warms:d}, {water.priming_seconds:.1f} s, "
        cases[label + f"{water.film_mm:.3f} mm on {water.cover:.2f}"] = panel, water
    return cases


def thin() -> Cases:
    """The hardest corner: so thin a film, and so quick a pump, that the best rests are seconds."""
    return {
        f"{label}, {film} mm": (
            panel,
            Water(warms=film > 0.004, priming_seconds=1, film_mm=film, pressure=UIS_PRESSURE),
        )
        for label, panel in (("uis", UIS), ("calm", CALM))
        for film in (0.003, 0.005, 0.01)
    }


def split(source: str) -> tuple[Weather, Weather]:
    """Training days and held-out days. On `uis` they are the study's."""
    weather = load_record(source, Settings()).weather
    training, held_out = split_days(weather.numbers)
    if source == "uis":
        held = pd.read_csv(SPLIT, index_col="day")["held_out"] == 1
        training, held_out = held.index[~held], held.index[held]
    return weather.select(training), weather.select(held_out)


def score(title: str, cases: Cases, weather: Weather) -> None:
    """Print a row for each case."""
    rows = {}
    for label, (panel, water) in cases.items():
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            table = compare(weather, {"adaptive": Adaptive()}, panel, water, noise=NOISE).table
        rows[label] = {
            "optimum, %": table.gain_pct["optimum"],
            "adaptive, %": table.gain_pct["adaptive"],
            "capture, %": table.capture_pct["adaptive"],
            "starts a day": table.pump_starts["adaptive"],
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    least, median, most = table["capture, %"].quantile([0, 0.5, 1])
    print(f"\n{title}, on {len(weather)} days\n{table.round(2).to_string()}")
    print(f"capture: {least:.0f} to {most:.0f} %, median {median:.0f} %")


def score_two_layers(count: int, seed: int) -> None:
    """Print the gain and the starts on a clear day, on bare glass with random layers and sensor."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(count):
        laminate = Laminate(
            conductance=rng.uniform(120, 350),
            priming=rng.uniform(2, 15),
            lag=rng.uniform(1, 15),
            glass_resistance=rng.uniform(0.002, 0.007),
        )
        dry, _ = clear_day(replace(laminate))
        ours, starts = clear_day(replace(laminate), StepController(Adaptive()))
        fixed, usual = clear_day(replace(laminate), StepController(FOR_BARE_GLASS))
        rows.append((ours - dry, fixed - dry, starts, usual))
    columns = ["adaptive, Wh", "pulses, Wh", "adaptive, starts", "pulses, starts"]
    table = pd.DataFrame(rows, columns=columns).agg(["min", "median", "max"])
    print(f"\nOn {count} panels of two layers, beside {FOR_BARE_GLASS}\n{table.round(1)}")


def fit(training: Weather, generations: int, days: int = 16, tries: int = 16) -> Tuning:
    """An evolution strategy that raises the worst captures, on some training days for each case."""
    eight = named("uis", UIS) | named("calm", CALM)
    pumps = named("4 W", replace(UIS, pump_power=4)) | named("30 W", replace(CALM, pump_power=30))
    windy = replace(training, wind_speed=training.wind_speed + 2)
    aims = [  # the capture to aim at [%], the cases and their days
        (91, eight, training),
        (86, between(16, FIT_SEED, thinness=2.5), training),
        (85, thin(), training),
        (78, pumps, training),
        (82, named("windy", UIS), windy),
    ]
    rng, trials = np.random.default_rng(FIT_SEED), []
    for aim, cases, weather in aims:
        for panel, water in cases.values():
            some = weather.take(rng.permutation(len(weather))[:days])
            dry, rig = simulate(some, Dry(), panel).energy, Rig(some, panel)
            best = rig.run(tune_pulses(rig, water), water).energy
            # Where little can be gained, a shortfall counts against a gain of 0.5 %.
            scale = max((best - dry).sum(), 0.005 * dry.sum())
            trials.append((aim, rig, water, best, scale))

    def constants(logs: np.ndarray) -> Tuning:
        return Tuning(*(float(f"{value:.3g}") for value in np.array(Tuning()) * np.exp(logs)))

    def loss(logs: np.ndarray) -> float:
        controller = Adaptive(constants=constants(logs))
        short = [
            aim - 100 + 100 * (best - rig.run(controller, water, noise=NOISE).energy).sum() / scale
            for aim, rig, water, best, scale in trials
        ]
        return 4 * np.log(np.mean(np.exp(np.divide(short, 4)))) + 0.3 * np.mean(short)

    spread = dict.fromkeys(Tuning._fields, 0.25) | dict.fromkeys(FIXED, 0.0)
    spread |= dict.fromkeys(("start_bare", "stop_bare", "warming", "life_factor"), 0.05)
    centre, sigma = np.zeros(len(spread)), np.array(list(spread.values()))
    for generation in range(generations):
        leaps = sigma * 0.96**generation * rng.standard_normal((tries // 2, len(centre)))
        leaps = np.concatenate([leaps, -leaps])
        losses = [loss(centre + leap) for leap in leaps]
        centre += leaps[np.argsort(losses)[: tries // 4]].mean(axis=0)
        print(f"generation {generation + 1}: loss {loss(centre):.2f}", flush=True)
    return constants(centre)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", type=int, metavar="GENERATIONS", help="about 3 s for each")
    parser.add_argument("--between", type=int, default=30, metavar="CASES")
    parser.add_argument("--days", type=int, default=28, help="the most held-out days to use")
    parser.add_argument("--seed", type=int, default=FINAL_SEED, help="of the random cases")
    args = parser.parse_args()
    training, held_out = split("uis")
    if args.fit:
        print(fit(training, args.fit))
        return
    uis, demo = (
        each.select(at_most(each.numbers, args.days)) for each in (held_out, split("demo")[1])
    )
    rack, sea = Panel.preset("open_rack"), Water.pressure
    large = replace(rack, rated_power=550, area=2.6, temp_coefficient=-0.0035)
    score("The eight cases", named("uis", UIS) | named("open_rack", rack), uis)
    score("Cases between them", between(args.between, args.seed), uis)
    score("Very thin films", thin(), uis)
    score("550 W on 2.6 m²", named("open_rack", large), uis)
    score("A 4 W pump", named("open_rack", replace(rack, pump_power=4)), uis)
    score("A 40 W pump", named("open_rack", replace(rack, pump_power=40)), uis)
    score("Demo", named("uis", UIS, sea) | named("open_rack", rack, sea), demo)
    score_two_layers(10, args.seed)


if __name__ == "__main__":
    main()
